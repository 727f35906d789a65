//! The ways in which a text can match.

use std::borrow::Cow;
use std::ops::Range;

use editd_protocol::ErrorKind;
use memchr::memmem::Finder;
use regex::{Regex, RegexBuilder};

use crate::index::Block;
use crate::notice::Refusal;

/// About how many rows a search of a whole block covers in the time that one row takes alone.
const SWEEP_GAIN: usize = 6;

pub enum Needle<'a> {
    Exact(&'a str),
    Prefix(&'a str),
    Containing(Box<Finder<'a>>),
    /// Lower-case ASCII that matches in either case.
    AnyCaseAscii(Box<Finder<'a>>),
    /// The same for other scripts.
    AnyCase(Regex),
    /// The characters in order, with anything between them.
    Scattered {
        word: &'a str,
        any_case: bool,
    },
    Regex(&'a Regex),
}

impl<'a> Needle<'a> {
    pub fn prefix(text: &'a str) -> Self {
        Self::Prefix(text)
    }

    pub fn containing(text: &'a str) -> Self {
        if text.is_empty() { Self::Prefix("") } else { Self::Containing(Box::new(Finder::new(text))) }
    }

    /// Case matters only if the text has a capital letter.
    pub fn substring(text: &'a str) -> Result<Self, Refusal> {
        if has_capital(text) || !text.chars().any(char::is_lowercase) {
            Ok(Self::containing(text))
        } else if text.is_ascii() {
            Ok(Self::any_case_ascii(text))
        } else {
            RegexBuilder::new(&regex::escape(text)).case_insensitive(true).build().map(Self::AnyCase).map_err(|_| {
                Refusal::new(
                    ErrorKind::TooLarge,
                    format!("the query is too long ({} bytes): use part of it", text.len()),
                )
            })
        }
    }

    pub fn any_case_ascii(lower_case: &str) -> Self {
        Self::AnyCaseAscii(Box::new(Finder::new(lower_case).into_owned()))
    }

    pub fn scattered(word: &'a str) -> Self {
        Self::Scattered { word, any_case: !has_capital(word) }
    }

    /// Keeps those of the rows, which are in order, that match.
    pub fn sift(&self, block: &Block, rows: &mut Vec<usize>) {
        let sweeps = matches!(self, Self::Containing(_) | Self::AnyCaseAscii(_) | Self::AnyCase(_));
        let span = rows.first().zip(rows.last()).map_or(0..0, |(&first, &last)| first..last + 1);
        if sweeps && rows.len() * SWEEP_GAIN > span.end {
            let (mut swept, mut kept) = (self.select(block, span), rows.iter().peekable());
            swept.retain(|row| {
                while kept.next_if(|&other| other < row).is_some() {}
                kept.peek() == Some(&row)
            });
            *rows = swept;
        } else {
            rows.retain(|&row| self.is_in(block.line(row).text()));
        }
    }

    /// The rows that match, in order.
    pub fn select(&self, block: &Block, rows: Range<usize>) -> Vec<usize> {
        let text = &block.text()[..block.offset(rows.end)];
        let in_bytes =
            |finder: &Finder<'_>, bytes: &[u8], rows| sweep(block, rows, |from| find_from(finder, bytes, from));
        match self {
            Self::Prefix("") => rows.collect(),
            Self::Prefix(prefix) => rows.filter(|&row| starts_with(block.line(row).bytes(), prefix)).collect(),
            Self::Containing(finder) => in_bytes(finder, text.as_bytes(), rows),
            Self::AnyCaseAscii(finder) => in_bytes(finder, &lowered(text.as_bytes()), rows),
            Self::AnyCase(regex) => sweep(block, rows, |from| regex.find_at(text, from).map(|found| found.range())),
            _ => rows.filter(|&row| self.is_in(block.line(row).text())).collect(),
        }
    }

    pub fn is_in(&self, text: &str) -> bool {
        match self {
            Self::Exact(whole) => text == *whole,
            Self::Prefix(prefix) => text.starts_with(prefix),
            Self::Containing(finder) => finder.find(text.as_bytes()).is_some(),
            Self::AnyCaseAscii(finder) => finder.find(&lowered(text.as_bytes())).is_some(),
            Self::AnyCase(regex) => regex.is_match(text),
            Self::Scattered { word, any_case } => end_of_scattered(word, *any_case, text).is_some(),
            Self::Regex(regex) => regex.is_match(text),
        }
    }

    /// The stretches of the text to highlight, up to `limit` of them.
    pub fn stretches(&self, text: &str, limit: usize) -> Vec<Range<usize>> {
        let occurrences = |finder: &Finder<'_>, bytes: &[u8]| {
            finder.find_iter(bytes).take(limit).map(|start| start..start + finder.needle().len()).collect()
        };
        match self {
            Self::Exact(start) | Self::Prefix(start) => std::iter::once(0..start.len()).collect(),
            Self::Containing(finder) => occurrences(finder, text.as_bytes()),
            Self::AnyCaseAscii(finder) => occurrences(finder, &lowered(text.as_bytes())),
            Self::AnyCase(regex) => regex.find_iter(text).take(limit).map(|found| found.range()).collect(),
            Self::Scattered { word, any_case } => {
                // Going back from where the first match ends gives the tightest one.
                let end = end_of_scattered(word, *any_case, text).unwrap_or(0);
                let mut characters = text[..end].char_indices().rev();
                let found =
                    word.chars().rev().filter_map(|wanted| characters.find(|&(_, had)| same(wanted, had, *any_case)));
                found.take(limit).map(|(start, character)| start..start + character.len_utf8()).collect()
            }
            Self::Regex(_) => Vec::new(),
        }
    }
}

/// Most texts differ in the first byte, which saves a call.
fn starts_with(text: &[u8], prefix: &str) -> bool {
    text.first() == prefix.as_bytes().first() && text.starts_with(prefix.as_bytes())
}

fn has_capital(text: &str) -> bool {
    text.chars().any(char::is_uppercase)
}

fn lowered(bytes: &[u8]) -> Cow<'_, [u8]> {
    // Unlike `any`, this does not stop early, so it is compiled to vector instructions.
    let capitals = bytes.iter().fold(false, |seen, byte| seen | byte.is_ascii_uppercase());
    if capitals { Cow::Owned(bytes.iter().map(u8::to_ascii_lowercase).collect()) } else { Cow::Borrowed(bytes) }
}

fn find_from(finder: &Finder<'_>, bytes: &[u8], from: usize) -> Option<Range<usize>> {
    finder.find(&bytes[from..]).map(|found| from + found..from + found + finder.needle().len())
}

/// Searches the rows' texts as one, and keeps the matches that lie within a row.
fn sweep(block: &Block, rows: Range<usize>, find: impl Fn(usize) -> Option<Range<usize>>) -> Vec<usize> {
    let (mut row, mut selected) = (rows.start, Vec::new());
    while row < rows.end
        && let Some(found) = find(block.offset(row))
    {
        while block.offset(row + 1) <= found.start {
            row += 1;
        }
        if found.end <= block.offset(row + 1) {
            selected.push(row);
        }
        row += 1;
    }
    selected
}

fn same(wanted: char, had: char, any_case: bool) -> bool {
    let folded =
        || if wanted.is_ascii() { had.to_ascii_lowercase() == wanted } else { had.to_lowercase().eq([wanted]) };
    had == wanted || any_case && folded()
}

fn end_of_scattered(word: &str, any_case: bool, text: &str) -> Option<usize> {
    word.chars().try_fold(0, |from, wanted| {
        let length = if wanted.is_ascii() {
            let other = if any_case { wanted.to_ascii_uppercase() } else { wanted };
            memchr::memchr2(wanted as u8, other as u8, &text.as_bytes()[from..])? + 1
        } else {
            let (start, had) = text[from..].char_indices().find(|&(_, had)| same(wanted, had, any_case))?;
            start + had.len_utf8()
        };
        Some(from + length)
    })
}
