//! The sizes above which the daemon refuses a message. `docs/limits.md` lists them for users.

/// One line, typed or piped.
pub const LINE_BYTES: usize = 64 << 20;
/// The body of one frame: room for the longest line and what travels with it.
pub const FRAME_BYTES: usize = LINE_BYTES + (1 << 20);
/// A prompt, with its escape sequences.
pub const PROMPT_BYTES: usize = 64 << 10;
/// One editrc file.
pub const EDITRC_BYTES: usize = 1 << 20;
/// A compiled terminfo entry.
pub const TERMINFO_BYTES: usize = 64 << 10;
/// The items of any list in a message, such as completion candidates.
pub const LIST_ITEMS: usize = 1 << 20;
/// The text of a client's own history list.
pub const LOCAL_HISTORY_BYTES: usize = 256 << 20;
/// Clients connected at once.
pub const CONNECTIONS: usize = 8192;
/// The text of one `Tokenize` or `Split` request.
pub const TOKENIZE_BYTES: usize = 8 << 20;
/// The separators of a `Tokenize` request.
pub const SEPARATOR_BYTES: usize = 256;
