//! The word that is being completed, and how a candidate is written in its place.

use editd_protocol::Candidate;
use editd_text::floor_boundary;
use editd_tokenizer::{DEFAULT_SEPARATORS, Quote, escape, word_at_cursor};

use super::Edit;

#[derive(Debug)]
pub struct TypedWord {
    pub start: usize,
    /// The cursor.
    pub end: usize,
    /// As it stands in the line.
    pub source: String,
    /// With quoting removed.
    pub typed: String,
    /// The quote that is open; `None` when candidates go in as they are.
    quote: Option<Quote>,
    /// The word ends in a backslash that would apply to what is added.
    escaping: bool,
    /// The first characters after the cursor.
    following: String,
}

pub fn is_separator(character: char) -> bool {
    DEFAULT_SEPARATORS.contains(character)
}

impl TypedWord {
    pub fn at(line: &str, cursor: usize, start: Option<usize>) -> Self {
        let (before, after) = line.split_at(cursor);
        let (start, typed, quote, escaping) = match start.map(|start| floor_boundary(before, start)) {
            Some(start) => (start, before[start..].to_owned(), None, false),
            None => {
                let word = word_at_cursor(before);
                (word.start, word.text, Some(word.quote), word.escaping)
            }
        };
        let (source, following) = (before[start..].to_owned(), after.chars().take(2).collect());
        Self { start, end: cursor, source, typed, quote, escaping, following }
    }

    /// The quote that the word is inside: its own, or an open one just before it.
    pub fn open_quote(&self, line: &str) -> Option<char> {
        let before = &line[..self.start];
        let is_open = |&last: &char| matches!(last, '"' | '\'') && before.matches(last).count() % 2 == 1;
        self.quote.map_or_else(|| before.chars().next_back().filter(is_open), |quote| quote.mark().chars().next())
    }

    /// Makes the word, which now ends at `end`, read as `text`. An open quote stays open.
    pub fn extend(&self, text: &str, end: usize) -> Edit {
        let text = match (self.quote, text.strip_prefix(&self.typed)) {
            (None, _) => text.to_owned(),
            // What is typed keeps the quoting that the user gave it.
            (Some(quote), Some(rest)) if !self.escaping => format!("{}{}", self.source, escape(rest, quote)),
            (Some(quote), _) => format!("{}{}", quote.mark(), escape(text, quote)),
        };
        Edit { range: self.start..end, text }
    }

    /// Like `extend`; unless more of the word may follow, it also closes the quote and moves on to the next word.
    pub fn finish(&self, candidate: &Candidate, end: usize) -> Edit {
        let mut edit = self.extend(&candidate.text, end);
        if candidate.partial || candidate.text.ends_with('/') {
            return edit;
        }
        // A quote or space that is already there is stepped over.
        let mut following = self.following.as_str();
        let has_space = self.quote.is_none() && candidate.text.ends_with(' ');
        for closer in [self.quote.map_or("", Quote::mark), if has_space { "" } else { " " }] {
            edit.text.push_str(closer);
            if let Some(rest) = following.strip_prefix(closer) {
                edit.range.end += closer.len();
                following = rest;
            }
        }
        edit
    }
}
