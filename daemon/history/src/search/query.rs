//! A request's filters, ready to be applied to blocks.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use editd_protocol::ErrorKind;
use editd_protocol::history::{Filter, HistoryName};
use editd_text::floor_boundary;

use super::Needle;
use super::conditions::Condition;
use super::placement;
use super::prefilter::{Clue, Prefilter};
use super::subsequence::{Subsequences, Tolerance};
use super::term::{self, Form, Grade, Term};
use crate::index::{Block, Direction, Letters, Line, Timeline};
use crate::notice::Refusal;
use crate::record::Place;

/// The most filters in a request, and the most words in a fuzzy query.
const MOST_FILTERS: usize = 256;
/// The most stretches that are highlighted for one needle.
const MOST_STRETCHES: usize = 256;
/// The longest term of a picker's query.
const TERM_BYTES: usize = 4096;
/// No more of another filter's text than this is scored.
const RANKED_BYTES: usize = 64;

pub struct Asked {
    pub filters: Vec<Filter>,
    /// The caller's terminal session.
    pub terminal: Option<String>,
    pub host: Option<String>,
    /// The greatest id when the request came.
    pub as_of: u64,
}

/// A word of a fuzzy query.
struct Word<'a> {
    text: &'a str,
    scattered: Needle<'a>,
    unbroken: Needle<'a>,
}

pub struct Query<'a> {
    history: Option<&'a HistoryName>,
    conditions: Vec<Condition<'a>>,
    needles: Vec<Needle<'a>>,
    words: Vec<Word<'a>>,
    /// A quicker test for all the scattered words.
    subsequences: Option<Subsequences>,
    /// Those that every match has.
    letters: Letters,
    /// The texts of the needles and words, for ranking.
    typed: Vec<&'a str>,
    /// Those of a picker's query, and a quicker test for them.
    terms: Vec<Term>,
    prefilter: Option<Prefilter>,
    pub as_of: u64,
    cancelled: &'a AtomicBool,
}

impl<'a> Query<'a> {
    /// Once `cancelled` is set, it matches nothing more.
    pub fn new(asked: &'a Asked, cancelled: &'a AtomicBool) -> Result<Self, Refusal> {
        let (history, conditions, needles, words, subsequences, letters, typed, terms, prefilter) = Default::default();
        let as_of = asked.as_of;
        let mut query = Self {
            history,
            conditions,
            needles,
            words,
            subsequences,
            letters,
            typed,
            terms,
            prefilter,
            as_of,
            cancelled,
        };
        within_limit("filters", asked.filters.len())?;
        for filter in &asked.filters {
            match filter {
                Filter::History(name) if query.history.is_some_and(|other| other != name) => {
                    query.conditions.push(Condition::Never)
                }
                Filter::History(name) => query.history = Some(name),
                Filter::Substring(text) => query.look_for(text, Needle::substring(text)?),
                Filter::Containing(text) => query.look_for(text, Needle::containing(text)),
                Filter::Prefix(text) => query.look_for(text, Needle::prefix(text)),
                Filter::Exact(text) => query.needles.push(Needle::Exact(text)),
                Filter::Fuzzy(text) => {
                    within_limit("words", query.words.len() + text.split_whitespace().count())?;
                    for word in text.split_whitespace() {
                        query.words.push(Word {
                            text: word,
                            scattered: Needle::scattered(word),
                            unbroken: Needle::substring(word)?,
                        });
                        query.typed.push(word);
                    }
                }
                Filter::Query(text) => query.add_terms(&term::split(text), Form::Loose)?,
                Filter::Words(words) => query.add_terms(words, Form::Unbroken)?,
                Filter::ThisHost => query.conditions.extend(asked.host.as_deref().map(Condition::Host)),
                Filter::ThisTerminal => {
                    query.conditions.push(asked.terminal.as_deref().map_or(Condition::Never, Condition::Terminal));
                }
                Filter::Terminal(terminal) => query.conditions.push(Condition::Terminal(terminal)),
                Filter::Directory(directory) => {
                    query.conditions.push(Condition::Directories(std::slice::from_ref(directory)))
                }
                Filter::Since(time) => query.conditions.push(Condition::Since(*time)),
                Filter::Before(time) => query.conditions.push(Condition::Before(*time)),
                Filter::Exit(status) => query.conditions.push(Condition::Exit(*status)),
                Filter::Failed => query.conditions.push(Condition::Failed(true)),
                Filter::NotFailed => query.conditions.push(Condition::Failed(false)),
                Filter::UpToId(id) => query.as_of = query.as_of.min(*id),
                Filter::Directories(paths) => query.conditions.push(Condition::Directories(paths)),
                Filter::Below(paths) => query.conditions.push(Condition::Below(paths)),
                Filter::Ids(ids) => {
                    let mut ids = ids.clone();
                    ids.sort_unstable();
                    query.conditions.push(Condition::Ids(ids));
                }
            }
        }
        // A long word rules out most.
        query.words.sort_by_key(|word| Reverse(word.text.len()));
        query.subsequences = Subsequences::new(query.words.iter().map(|word| (word.text, Tolerance::Scattered)));
        // Beyond ASCII, another case of a letter may be a different one, as the Kelvin sign is of `k`.
        query.letters = Letters::of(&query.typed.iter().copied().filter(|term| term.is_ascii()).collect::<String>());
        query.forgive(&[]);
        Ok(query)
    }

    fn add_terms(&mut self, words: &[String], plain: Form) -> Result<(), Refusal> {
        within_limit("words", self.terms.len() + words.len())?;
        if words.iter().any(|word| word.len() > TERM_BYTES) {
            let message = format!("a word of the query is over the limit of {TERM_BYTES} bytes: use part of it");
            return Err(Refusal::new(ErrorKind::TooLarge, message));
        }
        self.terms.extend(words.iter().filter_map(|word| Term::parse(word, plain)));
        Ok(())
    }

    /// Lets the terms with these indices have a typo.
    pub fn forgive(&mut self, misspelt: &[usize]) {
        misspelt.iter().for_each(|&index| self.terms[index].form = Form::Misspelt);
        self.prefilter = (!self.terms.is_empty()).then(|| Prefilter::new(&Clue::all(&self.terms, Grade::Scattered)));
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Whether it has terms, and asks nothing else of a text.
    pub fn has_only_terms(&self) -> bool {
        !self.terms.is_empty() && self.needles.is_empty() && self.words.is_empty()
    }

    /// All that was asked of a text, as terms.
    pub fn ranking_terms(&self) -> Vec<Term> {
        let typed =
            self.typed.iter().filter_map(|text| Term::new(&text[..floor_boundary(text, RANKED_BYTES)], Form::Loose));
        self.terms.iter().cloned().chain(typed).collect()
    }

    fn look_for(&mut self, text: &'a str, needle: Needle<'a>) {
        if !text.is_empty() {
            self.needles.push(needle);
            self.typed.push(text);
        }
    }

    /// None for all of them.
    pub fn history(&self) -> Option<&'a HistoryName> {
        self.history
    }

    pub fn is_fuzzy(&self) -> bool {
        !self.words.is_empty()
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub fn check_cancelled(&self) -> Result<(), Refusal> {
        if self.is_cancelled() { Err(Refusal::failed("the search was cancelled")) } else { Ok(()) }
    }

    /// The matches strictly beyond `from`.
    pub fn matches<'t>(
        &self,
        timeline: &'t Timeline,
        from: Option<Place>,
        direction: Direction,
    ) -> impl Iterator<Item = Line<'t>> {
        self.scan(timeline, from, direction, |block, rows| self.select(block, rows, None))
    }

    /// The lines that `select` picks and that meet the conditions.
    pub fn scan<'t>(
        &self,
        timeline: &'t Timeline,
        from: Option<Place>,
        direction: Direction,
        select: impl Fn(&Block, Range<usize>) -> Vec<usize>,
    ) -> impl Iterator<Item = Line<'t>> {
        let stretches = timeline.stretches(from, direction).take_while(|_| !self.is_cancelled());
        let lines = stretches
            .filter(|(block, _)| self.may_admit(block))
            .flat_map(move |(block, rows)| direction.order(select(block, rows).into_iter()).map(|row| block.line(row)));
        lines.filter(|&line| self.admits(line))
    }

    /// The rows whose texts match. With `unbroken`, only those that have, or do not have, every fuzzy word in one piece.
    pub fn select(&self, block: &Block, rows: Range<usize>, unbroken: Option<bool>) -> Vec<usize> {
        if self.prefilter.as_ref().is_some_and(|prefilter| !prefilter.may_match(block)) {
            return Vec::new();
        }
        let mut selected = block.with_letters(rows, self.letters);
        if let Some(prefilter) = &self.prefilter {
            prefilter.sift(block, &mut selected);
            selected.retain(|&row| term::grade(&self.terms, block.line(row).text()).is_some());
        }
        let whole_words = self.words.iter().filter(|_| unbroken == Some(true)).map(|word| &word.unbroken);
        self.needles.iter().chain(whole_words).for_each(|needle| needle.sift(block, &mut selected));
        match &self.subsequences {
            _ if unbroken == Some(true) || self.words.is_empty() => {}
            Some(subsequences) => selected.retain(|&row| subsequences.is_in(block.line(row).bytes())),
            None => selected.retain(|&row| self.words.iter().all(|word| word.scattered.is_in(block.line(row).text()))),
        }
        if unbroken == Some(false) {
            selected.retain(|&row| !self.is_unbroken(block.line(row).text()));
        }
        selected
    }

    fn is_unbroken(&self, text: &str) -> bool {
        self.words.iter().all(|word| word.unbroken.is_in(text))
    }

    pub fn may_admit(&self, block: &Block) -> bool {
        self.conditions.iter().all(|condition| condition.may_admit(block))
    }

    pub fn admits(&self, line: Line<'_>) -> bool {
        line.place().id <= self.as_of && self.conditions.iter().all(|condition| condition.admits(line))
    }

    /// The stretches of a matching text to highlight: in order, and none touching another.
    pub fn highlights(&self, text: &str) -> Vec<(u32, u32)> {
        let words =
            self.words.iter().map(|word| if word.unbroken.is_in(text) { &word.unbroken } else { &word.scattered });
        let stretches = self.needles.iter().chain(words).flat_map(|needle| needle.stretches(text, MOST_STRETCHES));
        let stretches = stretches.chain(placement::stretches(&self.terms, text));
        let mut stretches: Vec<_> = stretches.map(|range| (range.start as u32, range.end as u32)).collect();
        stretches.sort_unstable();
        stretches.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        stretches
    }
}

fn within_limit(what: &str, count: usize) -> Result<(), Refusal> {
    let message = || format!("the search has {count} {what}, over the limit of {MOST_FILTERS}");
    if count > MOST_FILTERS { Err(Refusal::new(ErrorKind::TooLarge, message())) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use editd_protocol::history::NewEntry;

    use super::*;
    use crate::record::Record;

    #[test]
    fn a_search_that_is_cancelled_stops_within_a_block() {
        let (entry, mut timeline) = (NewEntry { text: "make".into(), ..NewEntry::default() }, Timeline::default());
        (1..=100).for_each(|id| timeline.insert(Record::of(&entry, Place::new(0, id), 0)));
        let asked = Asked { filters: vec![Filter::Query("mk".into())], terminal: None, host: None, as_of: u64::MAX };
        let cancelled = AtomicBool::new(false);
        let query = Query::new(&asked, &cancelled).unwrap();
        assert_eq!(query.matches(&timeline, None, Direction::Older).count(), 100);
        let seen =
            query.matches(&timeline, None, Direction::Older).inspect(|_| cancelled.store(true, Ordering::Relaxed));
        assert!(seen.count() <= Block::ROWS && query.check_cancelled().is_err());
    }
}
