//! One word of a picker's query, with fzf's operators, and how well a text matches it.

use std::borrow::Cow;
use std::ops::Range;

use memchr::memmem::Finder;

use super::words::{end_of_typo, is_boundary, word_starts};
use crate::index::bare_text;

/// A shorter term is too often the start of a word still being typed for whole words to be sought out.
const SHORTEST_WORD: usize = 3;
/// In a shorter term, one typo would leave too little.
const SHORTEST_MISSPELT: usize = 3;

/// How well a text matches, worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    /// The letters are there in order.
    Scattered,
    /// They start words, or are a word with a typo.
    Close,
    /// They are together.
    Unbroken,
    /// They are a whole word.
    Word,
}

/// What a term accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `a`: its letters in order.
    Loose,
    /// The same, or a word that differs by one typo.
    Misspelt,
    /// `'a`
    Unbroken,
    /// `'a'`
    Word,
    /// `^a`
    Start,
    /// `a$`
    End,
    /// `^a$`
    Line,
}

#[derive(Clone)]
pub struct Term {
    /// With no accents, and never empty.
    pub text: String,
    pub form: Form,
    /// `!a`
    pub negated: bool,
    /// It has a capital, so case matters.
    pub cased: bool,
    finder: Finder<'static>,
}

impl Term {
    /// None if the text has no letter.
    pub fn new(text: &str, form: Form) -> Option<Self> {
        let cased = text.chars().any(char::is_uppercase);
        let text = bare_text(text, cased).into_owned();
        let finder = Finder::new(&text).into_owned();
        (!text.is_empty()).then_some(Self { text, form, negated: false, cased, finder })
    }

    /// Without an operator it has the `plain` form. An operator with nothing to act on is text.
    pub fn parse(word: &str, plain: Form) -> Option<Self> {
        let (negated, word) = take(word, word.strip_prefix('!'));
        let (quoted, word) = take(word, word.strip_prefix('\''));
        let (form, word) = if quoted {
            let (closed, word) = take(word, word.strip_suffix('\''));
            (if closed { Form::Word } else { Form::Unbroken }, word)
        } else {
            let (start, word) = take(word, word.strip_prefix('^'));
            let (end, word) = take(word, word.strip_suffix('$'));
            match (start, end) {
                (true, true) => (Form::Line, word),
                (true, false) => (Form::Start, word),
                (false, true) => (Form::End, word),
                (false, false) => (if negated { Form::Unbroken } else { plain }, word),
            }
        };
        Self::new(word, form).map(|term| Self { negated, ..term })
    }

    pub fn is_loose(&self) -> bool {
        matches!(self.form, Form::Loose | Form::Misspelt)
    }

    /// Whether a whole word is a better match than any other in one piece.
    pub fn seeks_words(&self) -> bool {
        self.text.len() >= SHORTEST_WORD
    }

    pub fn may_be_misspelt(&self) -> bool {
        self.form == Form::Loose && self.text.chars().count() >= SHORTEST_MISSPELT
    }

    pub fn starts_word_in(&self, text: &str) -> bool {
        let bare = self.bare(text);
        self.occurrences(&bare).any(|found| is_boundary(&bare, found.start))
    }

    /// An entry's text as the other methods take it.
    pub fn bare<'t>(&self, text: &'t str) -> Cow<'t, str> {
        bare_text(text, self.cased)
    }

    /// None if it does not match.
    pub fn grade(&self, bare: &str) -> Option<Grade> {
        let mut grade = None;
        for found in self.occurrences(bare) {
            grade = Some(Grade::Unbroken);
            if !self.seeks_words() || is_word(bare, &found) {
                grade = Some(Grade::Word);
                break;
            }
        }
        match grade {
            _ if self.negated => grade.is_none().then_some(Grade::Word),
            None if self.is_loose() => self.loose_grade(bare),
            grade => grade,
        }
    }

    fn loose_grade(&self, bare: &str) -> Option<Grade> {
        let initials = word_starts(bare).filter_map(|start| bare[start..].chars().next());
        if self.is_among(initials) || self.typos(bare).next().is_some() {
            Some(Grade::Close)
        } else {
            self.is_among(bare.chars()).then_some(Grade::Scattered)
        }
    }

    fn is_among(&self, mut letters: impl Iterator<Item = char>) -> bool {
        self.text.chars().all(|wanted| letters.any(|letter| letter == wanted))
    }

    /// Where it stands in one piece, as its form demands.
    pub fn occurrences<'t>(&'t self, bare: &'t str) -> impl Iterator<Item = Range<usize>> + 't {
        let from = if self.form == Form::End { bare.len().saturating_sub(self.text.len()) } else { 0 };
        let found = self.finder.find_iter(&bare.as_bytes()[from..]);
        found.map(move |start| from + start..from + start + self.text.len()).filter(|found| match self.form {
            Form::Word => is_word(bare, found),
            Form::Start => found.start == 0,
            Form::Line => found.len() == bare.len(),
            _ => true,
        })
    }

    /// The words, or their starts, that it could be a typo of.
    pub fn typos<'t>(&'t self, bare: &'t str) -> impl Iterator<Item = Range<usize>> + 't {
        let starts = (self.form == Form::Misspelt).then(|| word_starts(bare)).into_iter().flatten();
        starts.filter_map(|start| Some(start..start + end_of_typo(&self.text, &bare[start..])?))
    }
}

/// The worst of the terms' grades.
pub fn grade(terms: &[Term], text: &str) -> Option<Grade> {
    terms.iter().try_fold(Grade::Word, |worst, term| Some(worst.min(term.grade(&term.bare(text))?)))
}

/// The words of a query. A backslash keeps a space in a word.
pub fn split(query: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    for character in query.chars() {
        match words.last_mut() {
            Some(word) if character == ' ' && word.ends_with('\\') => word.replace_range(word.len() - 1.., " "),
            Some(word) if !character.is_whitespace() => word.push(character),
            _ => words.push(String::new()),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Whether there was an operator, and the word without it.
fn take<'w>(word: &'w str, rest: Option<&'w str>) -> (bool, &'w str) {
    rest.filter(|rest| !rest.is_empty()).map_or((false, word), |rest| (true, rest))
}

fn is_word(text: &str, range: &Range<usize>) -> bool {
    is_boundary(text, range.start) && is_boundary(text, range.end)
}
