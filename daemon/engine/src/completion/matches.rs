//! Candidates as readline sees them: sorted, and with what they have in common.

use std::ops::Range;

use editd_protocol::{Candidate, Matching};
use editd_text::floor_boundary;
use editd_text::fuzzy::Pattern;
use unicode_segmentation::UnicodeSegmentation;

use super::word::TypedWord;

/// How two spellings are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folding {
    Exact,
    Case,
    /// `-` and `_` are alike too.
    CaseAndHyphens,
}

impl Folding {
    fn fold(self, text: &str) -> impl Iterator<Item = char> {
        text.chars().map(move |character| match self {
            Self::Exact => character,
            Self::CaseAndHyphens if character == '_' => '-',
            _ => character.to_lowercase().next().unwrap_or(character),
        })
    }

    fn starts_with(self, text: &str, start: &str) -> bool {
        let mut text = self.fold(text);
        self.fold(start).all(|character| text.next() == Some(character))
    }

    /// How many graphemes the two start with alike.
    fn shared(self, one: &str, other: &str) -> usize {
        let pairs = one.graphemes(true).zip(other.graphemes(true));
        pairs.take_while(|(one, other)| self.fold(one).eq(self.fold(other))).count()
    }
}

#[derive(Debug)]
pub struct Match {
    /// Without a folder's final slash.
    pub text: String,
    pub is_folder: bool,
    /// More of the word may follow.
    pub is_partial: bool,
}

#[derive(Debug)]
pub struct Matches {
    word: TypedWord,
    /// At least one.
    pub items: Vec<Match>,
    /// What was typed, if they have no more than that in common.
    pub common: String,
    /// The quote that the word is inside.
    pub quote: Option<char>,
}

impl Matches {
    /// A program that says where the word starts has made its own choice, so its matches may differ in case.
    pub fn new(
        line: &str,
        cursor: usize,
        start: Option<usize>,
        candidates: Vec<Candidate>,
        (matching, folding): (Matching, Folding),
        with_hidden: bool,
    ) -> Option<Self> {
        let word = TypedWord::at(line, floor_boundary(line, cursor), start);
        let filter = if start.is_some() && folding == Folding::Exact { Folding::Case } else { folding };
        let pattern = Pattern::new(&word.typed);
        let is_hidden = |path: &str| last_part(path).starts_with('.');
        let shows_hidden = with_hidden || is_hidden(&word.typed);
        let wanted = candidates.into_iter().filter(|candidate| match matching {
            Matching::Prefix => filter.starts_with(&candidate.text, &word.typed),
            Matching::Fuzzy => pattern.grade(&candidate.text).is_some(),
            Matching::All => true,
        });
        let mut items: Vec<Match> = wanted.filter(|candidate| !candidate.text.is_empty()).map(Match::from).collect();
        items.retain(|item| shows_hidden || !is_hidden(&item.text));
        items.sort_unstable_by(|one, other| one.text.cmp(&other.text));
        items.dedup_by(|one, other| one.text == other.text);
        // The letters that were typed keep their case if any match has it.
        let model = &items.iter().find(|item| item.text.starts_with(&word.typed)).or(items.first())?.text;
        let shared = items.iter().map(|item| folding.shared(model, &item.text)).min()?;
        let is_less =
            items.len() > 1 && (shared < word.typed.graphemes(true).count() || !filter.starts_with(model, &word.typed));
        let common = if is_less { word.typed.clone() } else { model.graphemes(true).take(shared).collect() };
        Some(Self { quote: word.open_quote(line), word, items, common })
    }

    pub fn typed(&self) -> &str {
        &self.word.typed
    }

    /// What to put where, for the word that now ends at `cursor` to read as `text`.
    pub fn edit(&self, text: &str, cursor: usize) -> (Range<usize>, String) {
        let edit = self.word.extend(text, cursor);
        (edit.range.start.min(cursor)..cursor, edit.text)
    }

    /// How many bytes of each match a list leaves out: those of the folder that was typed.
    pub fn folder_length(&self) -> usize {
        let folder = &self.word.typed[..self.word.typed.len() - last_part(&self.word.typed).len()];
        let is_shared = self.items.iter().all(|item| item.text.len() > folder.len() && item.text.starts_with(folder));
        if is_shared { folder.len() } else { 0 }
    }
}

impl From<Candidate> for Match {
    fn from(Candidate { mut text, partial, .. }: Candidate) -> Self {
        let is_folder = text.len() > 1 && text.ends_with('/');
        text.truncate(text.len() - usize::from(is_folder));
        Self { is_partial: partial || text == "/", text, is_folder }
    }
}

fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
