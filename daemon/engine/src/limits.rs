//! What the editor refuses, and how long it waits.

use std::time::Duration;

pub use editd_protocol::limits::LINE_BYTES;

/// A longer line is not completed, since the question holds it three times over.
pub const COMPLETED_LINE_BYTES: usize = 1 << 20;
/// A longer line gets no suggestion and no decoration, which cost its whole length for each key.
pub const DECORATED_LINE_BYTES: usize = 64 << 10;
/// How deep macros may call macros.
pub const MACRO_DEPTH: u8 = 10;
/// The text of macros, and from `push`, that waits to be run.
pub const PUSHED_BYTES: usize = 4 << 20;
/// A count before a command.
pub const REPEAT_COUNT: usize = 1_000_000;
/// A search pattern, or the `prog` of an editrc line.
pub const PATTERN_BYTES: usize = 4096;
/// A compiled regular expression. A pattern that needs more is searched for as plain text.
pub const REGEX_BYTES: usize = 1 << 20;
/// The entries of the kill ring. The oldest goes first.
pub const KILL_RING_ENTRIES: usize = 64;
/// The text in the kill ring. The newest entry is always kept.
pub const KILL_RING_BYTES: usize = 16 << 20;
/// The steps that undo remembers. The oldest goes first, and the newest is always kept.
pub const UNDO_BYTES: usize = 64 << 20;
/// One key sequence in `bind`.
pub const KEY_BYTES: usize = 128;
/// All keys and macros of one keymap.
pub const KEYMAP_BYTES: usize = 4 << 20;
/// The names and help texts of a client's functions.
pub const FUNCTION_BYTES: usize = 1 << 20;
/// How deep inputrc files may include each other.
pub const INCLUDE_DEPTH: usize = 16;
/// History entries whose edits readline's keys remember. The oldest goes first.
pub const EDITED_ENTRIES: usize = 256;
/// What one editrc file prints.
pub const REPORT_BYTES: usize = 1 << 20;
/// The mistakes reported for one editrc file. The rest are counted.
pub const REPORTED_ERRORS: usize = 100;

/// An Esc that nothing follows for this long is a key of its own, where it means something.
pub const ESCAPE_WAIT: Duration = Duration::from_millis(25);
/// Half an escape sequence is dropped after this long.
pub const SEQUENCE_WAIT: Duration = Duration::from_secs(1);
/// Keys that have been held for a completer this long go on without it.
pub const HELD_KEY_WAIT: Duration = Duration::from_secs(1);
/// A program that takes this long to say whether the input is whole can be interrupted.
pub const VALIDATOR_WAIT: Duration = Duration::from_millis(500);
/// A paste with no end marker ends after this much silence.
pub const PASTE_WAIT: Duration = Duration::from_secs(2);
