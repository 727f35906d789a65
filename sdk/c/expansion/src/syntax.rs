//! What an expansion is given, what it keeps for the next, and how it fails.

/// Each `!#` doubles the line, so a short one could otherwise fill the memory.
pub const RESULT_BYTES: usize = 16 << 20;

/// The characters that have a meaning. 0 turns one off.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub expansion: u8,
    pub substitution: u8,
    pub comment: u8,
    pub word_delimiters: &'a [u8],
    /// These also end the text of `!text`.
    pub search_delimiters: &'a [u8],
    /// The expansion character is plain text before these.
    pub no_expand: &'a [u8],
    /// Nothing is expanded between single quotes.
    pub quotes_inhibit: bool,
    /// The quote that is open where the line starts.
    pub open_quote: u8,
    /// Whether the expansion character at this offset of the line is plain text.
    pub is_inhibited: &'a dyn Fn(&[u8], usize) -> bool,
}

impl Default for Syntax<'_> {
    fn default() -> Self {
        Self {
            expansion: b'!',
            substitution: b'^',
            comment: 0,
            word_delimiters: b" \t\n;&()|<>",
            search_delimiters: b"",
            no_expand: b" \t\n\r=",
            quotes_inhibit: false,
            open_quote: 0,
            is_inhibited: &|_, _| false,
        }
    }
}

/// What later expansions can refer to.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// The text of the last `!?text?`, and the word that it was found in.
    pub(crate) search: Vec<u8>,
    pub(crate) found_word: Vec<u8>,
    /// The two sides of the last substitution.
    pub(crate) old: Vec<u8>,
    pub(crate) new: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("event not found")]
    NoEvent,
    #[error("bad word specifier")]
    NoWord,
    #[error("substitution failed")]
    NoMatch,
    #[error("no previous substitution")]
    NoSubstitution,
    #[error("unrecognized history modifier")]
    UnknownModifier,
    #[error("the expanded line is too long")]
    TooLong,
}
