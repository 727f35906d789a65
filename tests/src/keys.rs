//! What a terminal sends for the keys that have no character.

pub const UP: &str = "\x1b[A";
pub const DOWN: &str = "\x1b[B";
pub const RIGHT: &str = "\x1b[C";
pub const LEFT: &str = "\x1b[D";
pub const DELETE: &str = "\x1b[3~";
pub const PAGE_DOWN: &str = "\x1b[6~";
pub const SHIFT_TAB: &str = "\x1b[Z";
