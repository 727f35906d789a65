//! What the daemon and its clients both know of a terminal without its terminfo entry.

use std::ffi::OsStr;

/// Whether a terminal with this `TERM` takes no escape sequences.
pub fn is_dumb(name: impl AsRef<OsStr>) -> bool {
    name.as_ref().is_empty() || name.as_ref() == "dumb"
}

/// Leaves a drawing that was cut short: styles and bracketed paste off, and the cursor on a new row.
pub fn rescue_sequence(is_dumb: bool) -> &'static [u8] {
    if is_dumb { b"\r\n" } else { b"\x1b[m\x1b[?2004l\r\n" }
}
