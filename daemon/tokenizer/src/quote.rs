//! What completion needs: the word being typed, and the way to write text so that it reads back as one word.

use crate::scan::{Quote, Step, Tokenizer};

/// The word that ends at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WordAtCursor {
    /// The byte at which it starts, opening quote included.
    pub start: usize,
    /// How many words precede it.
    pub index: usize,
    /// What has been typed of it, with quoting removed.
    pub text: String,
    /// The quote that is open at the cursor.
    pub quote: Quote,
    /// The text ends in a backslash that would apply to whatever is added.
    pub escaping: bool,
}

/// Finds the last word of `before_cursor`, which is empty after a separator. Newlines separate words.
pub fn word_at_cursor(before_cursor: &str) -> WordAtCursor {
    let mut tokenizer = Tokenizer::new(None).across_lines();
    let mut start = 0;
    for (offset, character) in before_cursor.char_indices() {
        if tokenizer.step(character) == Step::Separator {
            start = offset + character.len_utf8();
        }
    }
    let (words, text) = tokenizer.progress();
    WordAtCursor {
        start,
        index: words.len(),
        text: text.to_owned(),
        quote: tokenizer.quote,
        escaping: tokenizer.escaping,
    }
}

/// Writes `text` so that the tokenizer, with `quote` open, reads it back unchanged and has the same quote open after.
pub fn escape(text: &str, quote: Quote) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match (quote, character) {
            (Quote::Single, '\'') => escaped.push_str(r"'\''"),
            (Quote::None, '\n') => escaped.push_str("'\n'"),
            (Quote::None, ' ' | '\t' | '\'' | '"' | '\\') | (Quote::Double, '"' | '\\') => {
                escaped.extend(['\\', character]);
            }
            _ => escaped.push(character),
        }
    }
    escaped
}
