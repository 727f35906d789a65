//! Rules out a block, or most of its rows, for some terms, far more quickly than grading each.

use std::cmp::Reverse;

use memchr::memmem::Finder;

use super::Needle;
use super::subsequence::{Subsequences, Tolerance};
use super::term::{Form, Grade, Term};
use super::words::may_be_edited;
use crate::index::{Block, Letters, bare_text, vocabulary};

/// So many of the loose clues, and so much of each, fit in a [`Subsequences`].
const SCATTERED_CLUES: usize = 4;
const SCATTERED_BYTES: usize = 15;
const VOCABULARY_CLUES: usize = 16;

/// Something that every match holds, in any case and with any accents.
#[derive(Clone, PartialEq, Eq)]
pub struct Clue {
    text: String,
    tolerance: Tolerance,
    place: WordPart,
}

/// Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum WordPart {
    Whole,
    Start,
    Any,
}

impl Clue {
    /// The clues to the terms' matches of this grade or better. A long one, which rules out most, is first.
    pub fn all(terms: &[Term], bar: Grade) -> Vec<Self> {
        let clue = |term: &Term| {
            let tolerance = match term.form {
                _ if bar >= Grade::Unbroken || term.text.len() == 1 => Tolerance::Unbroken,
                Form::Loose => Tolerance::Scattered,
                Form::Misspelt if may_be_edited(&term.text) => Tolerance::Edit,
                Form::Misspelt => Tolerance::Swap,
                _ => Tolerance::Unbroken,
            };
            let place = match term.form {
                Form::Word | Form::Line => WordPart::Whole,
                _ if bar == Grade::Word && term.seeks_words() => WordPart::Whole,
                Form::Start => WordPart::Start,
                _ => WordPart::Any,
            };
            Self { text: bare_text(&term.text, false).into_owned(), tolerance, place }
        };
        let mut clues: Vec<_> = terms.iter().filter(|term| !term.negated).map(clue).collect();
        clues.sort_by_key(|clue| Reverse(clue.text.len()));
        clues
    }

    /// The clue to the lines in which a word starts with the term.
    pub fn word_start(term: &Term) -> Self {
        Self { text: bare_text(&term.text, false).into_owned(), tolerance: Tolerance::Unbroken, place: WordPart::Start }
    }

    /// Whether the rows that this leaves are among those that the other does. The place rules out only whole blocks.
    pub fn implies(&self, other: &Self) -> bool {
        self.tolerance <= other.tolerance && self.text.contains(&other.text)
    }

    /// What the vocabulary of a block with a match holds.
    fn in_vocabulary(&self) -> Vec<String> {
        match self.tolerance {
            Tolerance::Unbroken => {
                let words: Vec<_> = vocabulary::words(&self.text).collect();
                let edge = |is_known| if is_known { " " } else { "" };
                let bounded = words.iter().enumerate().map(|(index, word)| {
                    let starts = index > 0 || self.place <= WordPart::Start;
                    let ends = index + 1 < words.len() || self.place == WordPart::Whole;
                    [edge(starts), word, edge(ends)].concat()
                });
                bounded.collect()
            }
            Tolerance::Scattered | Tolerance::Swap => self.text.chars().map(String::from).collect(),
            Tolerance::Edit => Vec::new(),
        }
    }
}

pub struct Prefilter {
    in_vocabulary: Vec<Finder<'static>>,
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
        let in_vocabulary = clues.iter().flat_map(Clue::in_vocabulary).take(VOCABULARY_CLUES);
        Self {
            in_vocabulary: in_vocabulary.map(|text| Finder::new(&text).into_owned()).collect(),
            letters: Letters::of(&strict.iter().map(|clue| clue.text.as_str()).collect::<String>()),
            forgiven: forgiven.iter().map(|clue| Letters::of(&clue.text)).collect(),
            needles: unbroken.iter().map(|clue| Needle::any_case_ascii(&clue.text)).collect(),
            subsequences: Subsequences::new(
                loose.map(|clue| (&clue.text[..clue.text.len().min(SCATTERED_BYTES)], clue.tolerance)),
            ),
        }
    }

    pub fn may_match(&self, block: &Block) -> bool {
        let holds_all = |known: &str| self.in_vocabulary.iter().all(|finder| finder.find(known.as_bytes()).is_some());
        self.in_vocabulary.is_empty() || block.vocabulary().is_none_or(holds_all)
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

#[cfg(test)]
mod tests {
    use editd_protocol::history::NewEntry;
    use proptest::prelude::*;

    use super::*;
    use crate::record::{Place, Record};
    use crate::search::words::may_be_typo_in;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(20_000))]

        #[test]
        fn a_vocabulary_rules_out_no_match(text in "[abcAé日1 -]{1,9}", word in "['^]?[abcAé日1 -]{1,5}['$]?") {
            let entry = NewEntry { text, ..NewEntry::default() };
            let block = Block::of(Record::of(&entry, Place::new(0, 1), 0));
            let Some(mut term) = Term::parse(&word, Form::Loose) else { return Ok(()) };
            let (bare, may_match) = (term.bare(&entry.text), |clues: &[Clue]| Prefilter::new(clues).may_match(&block));
            if term.may_be_misspelt() {
                prop_assert!(!term.starts_word_in(&entry.text) || may_match(&[Clue::word_start(&term)]));
                let grade = term.grade(&bare);
                term.form = Form::Misspelt;
                let is_foreseen = may_be_typo_in(block.vocabulary().unwrap(), &bare_text(&term.text, false));
                prop_assert!(is_foreseen || term.grade(&bare) == grade);
            }
            if let Some(grade) = term.grade(&bare) {
                prop_assert!(may_match(&Clue::all(&[term], grade)));
            }
        }
    }

    #[test]
    fn a_vocabulary_tells_words_from_their_parts() {
        let entry = NewEntry { text: "git Servers-12".into(), ..NewEntry::default() };
        let block = Block::of(Record::of(&entry, Place::new(0, 1), 0));
        let best = |word: &str| {
            let terms = [Term::parse(word, Form::Loose).unwrap()];
            let may_reach = |&bar: &Grade| Prefilter::new(&Clue::all(&terms, bar)).may_match(&block);
            [Grade::Word, Grade::Unbroken, Grade::Scattered].into_iter().find(may_reach)
        };
        let expected = [Some(Grade::Word), Some(Grade::Unbroken), Some(Grade::Scattered), None, None];
        assert_eq!(["servers", "serv", "gsv", "gz", "^erv"].map(best), expected);
        let known = block.vocabulary().unwrap();
        assert_eq!(["sevrers", "gitservers", "stress"].map(|typed| may_be_typo_in(known, typed)), [true, true, false]);
    }
}
