//! Tab completion: what to ask the client, and what to do with its candidates.

mod grid;
mod matches;
mod menu;
#[cfg(test)]
mod tests;
mod word;

use std::collections::HashSet;
use std::ops::Range;

use editd_protocol::{Candidate, Matching, Question};
use editd_text::floor_boundary;
use editd_text::fuzzy::Pattern;
use editd_tokenizer::{Tokenizer, word_at_cursor};
use unicode_segmentation::UnicodeSegmentation;

pub use matches::{Folding, Match, Matches};
pub use menu::{Menu, Move};
use word::TypedWord;

/// Replaces a range of the line. The cursor goes after the new text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

#[derive(Debug)]
pub enum Completion {
    Nothing,
    Insert(Edit),
    Menu(Menu),
}

pub fn question(line: &str, cursor: usize) -> Question {
    let cursor = floor_boundary(line, cursor);
    let word = word_at_cursor(&line[..cursor]);
    let mut words = Tokenizer::new(None).across_lines().feed(line, None).argv;
    // Between words, the one that is being completed is still empty.
    let is_between = word.start == cursor && line[cursor..].chars().next().is_none_or(word::is_separator);
    if is_between || words.len() <= word.index {
        words.insert(word.index.min(words.len()), String::new());
    }
    Question::Complete {
        line: line.to_owned(),
        cursor: cursor as u32,
        words,
        word_index: word.index as u32,
        word_start: word.start as u32,
        word: word.text,
    }
}

/// Takes the only match, else adds what the matches have in common, else opens a menu. `start` is as in
/// [`Answer::Candidates`](editd_protocol::Answer::Candidates).
pub fn resolve(
    line: &str,
    cursor: usize,
    start: Option<usize>,
    candidates: Vec<Candidate>,
    matching: Matching,
) -> Completion {
    let word = TypedWord::at(line, floor_boundary(line, cursor), start);
    let matches = select(candidates, &word.typed, matching);
    match matches.as_slice() {
        [] => Completion::Nothing,
        [only] => Completion::Insert(word.finish(only, word.end)),
        [first, others @ ..] => {
            let common = others.iter().fold(first.text.as_str(), |common, other| common_prefix(common, &other.text));
            let goes_on = matching == Matching::Prefix || common.starts_with(&word.typed);
            if goes_on && common.chars().count() > word.typed.chars().count() {
                Completion::Insert(word.extend(common, word.end))
            } else {
                Completion::Menu(Menu::new(word, matches))
            }
        }
    }
}

/// The menu to show while the word is being typed, unless it has nothing to add.
pub fn preview(
    line: &str,
    cursor: usize,
    start: Option<usize>,
    candidates: Vec<Candidate>,
    matching: Matching,
) -> Option<Menu> {
    let word = TypedWord::at(line, floor_boundary(line, cursor), start);
    let matches = select(candidates, &word.typed, matching);
    matches.iter().any(|candidate| candidate.text != word.typed).then(|| Menu::new(word, matches))
}

/// The candidates to offer, each once. For a prefix, case is ignored when nothing matches otherwise and no capital is
/// typed.
fn select(mut candidates: Vec<Candidate>, typed: &str, matching: Matching) -> Vec<Candidate> {
    let pattern = Pattern::new(typed);
    if matching == Matching::Fuzzy {
        candidates.sort_by_cached_key(|candidate| pattern.grade(&candidate.text));
    }
    let exact = |candidate: &Candidate| candidate.text.starts_with(typed);
    let folded = |candidate: &Candidate| {
        let mut lower = candidate.text.chars().flat_map(char::to_lowercase);
        typed.chars().all(|character| lower.next() == Some(character))
    };
    let any_exact = candidates.iter().any(exact);
    let mut seen = HashSet::new();
    let kept: Vec<bool> = candidates
        .iter()
        .map(|candidate| {
            let matches = match matching {
                Matching::Prefix if any_exact => exact(candidate),
                Matching::Prefix => folded(candidate),
                Matching::Fuzzy => pattern.grade(&candidate.text).is_some(),
                Matching::All => true,
            };
            matches && !candidate.text.is_empty() && seen.insert(candidate.text.as_str())
        })
        .collect();
    candidates.into_iter().zip(kept).filter_map(|(candidate, kept)| kept.then_some(candidate)).collect()
}

/// Never ends inside a grapheme.
fn common_prefix<'a>(one: &'a str, other: &str) -> &'a str {
    if other.strip_prefix(one).is_some_and(|rest| rest.bytes().next().is_none_or(|next| next.is_ascii())) {
        return one;
    }
    let same = one.graphemes(true).zip(other.graphemes(true)).take_while(|(one, other)| one == other);
    &one[..same.map(|(grapheme, _)| grapheme.len()).sum()]
}
