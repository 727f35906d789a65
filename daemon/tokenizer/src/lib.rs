//! Splits a line into words by the quoting rules of libedit, which are close to those of `sh`.
//!
//! This crate is internal to editd: its interface can change in any release.
//!
//! ```
//! let tokens = editd_tokenizer::tokenize(r#"cp "my file" it\'s"#, None, None);
//! assert_eq!(tokens.argv, ["cp", "my file", "it's"]);
//! ```

mod quote;
mod scan;

pub use quote::{WordAtCursor, escape, word_at_cursor};
pub use scan::{Quote, Tokenizer};

/// The characters that separate words unless the caller names others.
pub const DEFAULT_SEPARATORS: &str = "\t \n";

/// Whether a line is whole, and if not, what it still lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Complete,
    OpenSingleQuote,
    OpenDoubleQuote,
    /// The text ends in a backslash and a newline.
    Continued,
}

impl Status {
    /// The name that `edclient tokenize` prints.
    pub fn name(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::OpenSingleQuote => "open-single-quote",
            Self::OpenDoubleQuote => "open-double-quote",
            Self::Continued => "continued",
        }
    }
}

/// The words of a line. When it is incomplete, the last word is what has been read of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tokens {
    pub status: Status,
    pub argv: Vec<String>,
    /// The index of the word that holds the cursor; `argv.len()` when it is past the last one.
    pub cursor_word: usize,
    /// How many characters of that word, with quoting removed, precede the cursor.
    pub cursor_offset: usize,
}

/// Splits `text` as libedit's `tok_line` does: an unquoted newline ends the line.
///
/// `cursor` counts characters, and is the end of the text when `None`.
pub fn tokenize(text: &str, separators: Option<&str>, cursor: Option<usize>) -> Tokens {
    Tokenizer::new(separators).feed(text, cursor)
}

/// Splits a buffer that was ended with Enter. An unquoted newline only separates words, so no row is dropped, and a
/// final backslash asks for another line.
pub fn split_entered(text: &str) -> Tokens {
    let mut tokenizer = Tokenizer::new(None).across_lines();
    tokenizer.feed(&format!("{text}\n"), None)
}
