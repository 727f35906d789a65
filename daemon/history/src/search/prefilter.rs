//! Rules out most of a block's rows for some terms, far more quickly than grading each.

use std::cmp::Reverse;

use super::Needle;
use super::subsequence::{Subsequences, Tolerance};
use super::term::{Form, Term};
use super::words::may_be_edited;
use crate::index::{Block, Letters, bare_text};

/// So many of the loose clues, and so much of each, fit in a [`Subsequences`].
const SCATTERED_CLUES: usize = 4;
const SCATTERED_BYTES: usize = 15;

/// Something that every match holds, in any case and with any accents.
#[derive(Clone, PartialEq, Eq)]
pub struct Clue {
    text: String,
    tolerance: Tolerance,
}

impl Clue {
    /// The clues to the terms' matches, or only to those that are `unbroken`. A long one, which rules out most, is first.
    pub fn all(terms: &[Term], unbroken: bool) -> Vec<Self> {
        let clue = |term: &Term| {
            let tolerance = match term.form {
                _ if unbroken || term.text.len() == 1 => Tolerance::Unbroken,
                Form::Loose => Tolerance::Scattered,
                Form::Misspelt if may_be_edited(&term.text) => Tolerance::Edit,
                Form::Misspelt => Tolerance::Swap,
                _ => Tolerance::Unbroken,
            };
            Self { text: bare_text(&term.text, false).into_owned(), tolerance }
        };
        let mut clues: Vec<_> = terms.iter().filter(|term| !term.negated).map(clue).collect();
        clues.sort_by_key(|clue| Reverse(clue.text.len()));
        clues
    }

    /// Whether a text that holds this holds the other too.
    pub fn implies(&self, other: &Self) -> bool {
        self.tolerance <= other.tolerance && self.text.contains(&other.text)
    }
}

pub struct Prefilter {
    /// Those that every match has, and the sets of which it may lack one.
    letters: Letters,
    forgiven: Vec<Letters>,
    /// These two can judge only rows that are ASCII.
    needles: Vec<Needle<'static>>,
    subsequences: Option<Subsequences>,
}

impl Prefilter {
    pub fn new(clues: &[Clue]) -> Self {
        let (forgiven, strict): (Vec<_>, Vec<_>) = clues.iter().partition(|clue| clue.tolerance == Tolerance::Edit);
        let (unbroken, loose): (Vec<_>, Vec<_>) =
            clues.iter().filter(|clue| clue.text.is_ascii()).partition(|clue| clue.tolerance == Tolerance::Unbroken);
        let loose = loose.iter().take(SCATTERED_CLUES);
        Self {
            letters: Letters::of(&strict.iter().map(|clue| clue.text.as_str()).collect::<String>()),
            forgiven: forgiven.iter().map(|clue| Letters::of(&clue.text)).collect(),
            needles: unbroken.iter().map(|clue| Needle::any_case_ascii(&clue.text)).collect(),
            subsequences: Subsequences::new(
                loose.map(|clue| (&clue.text[..clue.text.len().min(SCATTERED_BYTES)], clue.tolerance)),
            ),
        }
    }

    /// Keeps the rows, which are in order, that may match.
    pub fn sift(&self, block: &Block, rows: &mut Vec<usize>) {
        let letters = block.letters();
        keep(rows, |row| letters[row].include(self.letters));
        for &wanted in &self.forgiven {
            keep(rows, |row| letters[row].include_all_but_one(wanted));
        }
        if rows.is_empty() {
            return;
        }
        let mut beyond_ascii = Vec::new();
        if !letters.iter().fold(true, |all, letters| all & letters.are_ascii()) {
            beyond_ascii.extend(rows.extract_if(.., |&mut row| !letters[row].are_ascii()));
        }
        self.needles.iter().for_each(|needle| needle.sift(block, rows));
        if let Some(subsequences) = &self.subsequences {
            keep(rows, |row| subsequences.is_in(block.line(row).bytes()));
        }
        if !beyond_ascii.is_empty() {
            rows.extend(beyond_ascii);
            rows.sort();
        }
    }
}

/// `retain` without a branch, since which rows pass cannot be predicted.
fn keep(rows: &mut Vec<usize>, passes: impl Fn(usize) -> bool) {
    let mut kept = 0;
    for index in 0..rows.len() {
        let row = rows[index];
        rows[kept] = row;
        kept += usize::from(passes(row));
    }
    rows.truncate(kept);
}
