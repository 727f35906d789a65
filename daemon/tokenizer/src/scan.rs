//! The scanner: one pass over the characters, able to go on with the next line.

use crate::{DEFAULT_SEPARATORS, Status, Tokens};

/// The kind of quote that is open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quote {
    #[default]
    None,
    Single,
    Double,
}

impl Quote {
    /// What opens and closes it.
    pub fn mark(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Single => "'",
            Self::Double => "\"",
        }
    }
}

/// Splits a line that may arrive in pieces. Words accumulate until [`Tokenizer::reset`].
#[derive(Clone, Debug)]
pub struct Tokenizer {
    separators: String,
    newline_ends_line: bool,
    words: Vec<String>,
    word: String,
    pub(crate) quote: Quote,
    /// The last character was a backslash that applies to the next one.
    pub(crate) escaping: bool,
    /// The word had quoting, so it counts even when it is empty.
    quoted: bool,
    /// The last character was a newline that a backslash removed.
    joined: bool,
}

/// What a character meant.
#[derive(PartialEq, Eq)]
pub(crate) enum Step {
    InWord,
    Separator,
    EndOfLine,
}

impl Tokenizer {
    /// `separators` replaces [`DEFAULT_SEPARATORS`].
    pub fn new(separators: Option<&str>) -> Self {
        Self {
            separators: separators.unwrap_or(DEFAULT_SEPARATORS).to_owned(),
            newline_ends_line: true,
            words: Vec::new(),
            word: String::new(),
            quote: Quote::None,
            escaping: false,
            quoted: false,
            joined: false,
        }
    }

    /// Makes an unquoted newline separate words instead of ending the line.
    pub fn across_lines(mut self) -> Self {
        self.newline_ends_line = false;
        self
    }

    /// Forgets the words and any open quote.
    pub fn reset(&mut self) {
        *self = Self { newline_ends_line: self.newline_ends_line, ..Self::new(Some(&self.separators)) };
    }

    /// Reads one more piece, and returns all the words so far. `cursor` counts characters of this piece.
    pub fn feed(&mut self, text: &str, cursor: Option<usize>) -> Tokens {
        let mut place = None;
        for (index, character) in text.chars().enumerate() {
            if cursor == Some(index) {
                place = Some(self.place());
            }
            if self.step(character) == Step::EndOfLine {
                break;
            }
        }
        // libedit drops a final backslash, but counts it in the offset of a cursor that is after it.
        let dangling = std::mem::take(&mut self.escaping);
        let (cursor_word, cursor_offset) = place.unwrap_or_else(|| {
            let (word, offset) = self.place();
            (word, offset + usize::from(dangling))
        });
        let status = match self.quote {
            Quote::Single => Status::OpenSingleQuote,
            Quote::Double => Status::OpenDoubleQuote,
            Quote::None if std::mem::take(&mut self.joined) => Status::Continued,
            Quote::None => Status::Complete,
        };
        if status == Status::Complete {
            self.end_word();
        }
        let mut argv = self.words.clone();
        if !self.word.is_empty() || self.quote != Quote::None {
            argv.push(self.word.clone());
        }
        Tokens { status, argv, cursor_word, cursor_offset }
    }

    /// The words that have ended, and what has been read of the next.
    pub(crate) fn progress(&self) -> (&[String], &str) {
        (&self.words, &self.word)
    }

    fn place(&self) -> (usize, usize) {
        (self.words.len(), self.word.chars().count())
    }

    pub(crate) fn step(&mut self, character: char) -> Step {
        self.joined = false;
        if std::mem::take(&mut self.escaping) {
            self.take_escaped(character);
            return Step::InWord;
        }
        match (self.quote, character) {
            (Quote::Single, '\'') | (Quote::Double, '"') => self.quote = Quote::None,
            (Quote::None, '\'') => (self.quote, self.quoted) = (Quote::Single, true),
            (Quote::None, '"') => (self.quote, self.quoted) = (Quote::Double, true),
            (Quote::None | Quote::Double, '\\') => {
                self.escaping = true;
                // libedit keeps an empty word for a backslash that only joins two lines; a shell does not.
                self.quoted |= self.newline_ends_line;
            }
            (Quote::None, '\n') if self.newline_ends_line => return Step::EndOfLine,
            (Quote::None, _) if character == '\n' || self.separators.contains(character) => {
                self.end_word();
                return Step::Separator;
            }
            _ => self.word.push(character),
        }
        Step::InWord
    }

    fn take_escaped(&mut self, character: char) {
        if character == '\n' {
            self.joined = true;
            return;
        }
        if self.quote == Quote::Double && !matches!(character, '\'' | '"' | '\\') {
            self.word.push('\\');
        }
        self.word.push(character);
    }

    fn end_word(&mut self) {
        if std::mem::take(&mut self.quoted) || !self.word.is_empty() {
            self.words.push(std::mem::take(&mut self.word));
        }
    }
}
