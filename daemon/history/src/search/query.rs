//! A request's filters, ready to be applied to blocks.

use std::cmp::Reverse;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use editd_protocol::ErrorKind;
use editd_protocol::history::{Filter, HistoryName};

use super::Needle;
use super::subsequence::Subsequences;
use crate::index::{Block, Direction, Letters, Line, Timeline};
use crate::notice::Refusal;
use crate::record::Place;

/// The most filters in a request, and the most words in a fuzzy query.
const MOST_FILTERS: usize = 256;
/// The most stretches that are highlighted for one needle.
const MOST_STRETCHES: usize = 256;
/// About how many rows a search of a whole block covers in the time that one row takes alone.
const SWEEP_GAIN: usize = 6;

pub struct Asked {
    pub filters: Vec<Filter>,
    /// The caller's terminal session.
    pub terminal: Option<String>,
    /// The greatest id when the request came.
    pub as_of: u64,
}

enum Condition<'a> {
    Terminal(&'a str),
    Directory(&'a str),
    Since(i64),
    Before(i64),
    Exit(i32),
    Failed,
    NotFailed,
    Directories(&'a [String]),
    Below(&'a [String]),
    /// In order.
    Ids(Vec<u64>),
    Never,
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
    /// What was typed, for ranking.
    pub terms: Vec<&'a str>,
    as_of: u64,
    cancelled: &'a AtomicBool,
}

impl<'a> Query<'a> {
    /// Once `cancelled` is set, it matches nothing more.
    pub fn new(asked: &'a Asked, cancelled: &'a AtomicBool) -> Result<Self, Refusal> {
        let (history, conditions, needles, words, subsequences, letters, terms) = Default::default();
        let mut query =
            Self { history, conditions, needles, words, subsequences, letters, terms, as_of: asked.as_of, cancelled };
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
                        query.terms.push(word);
                    }
                }
                Filter::ThisTerminal => {
                    query.conditions.push(asked.terminal.as_deref().map_or(Condition::Never, Condition::Terminal));
                }
                Filter::Terminal(terminal) => query.conditions.push(Condition::Terminal(terminal)),
                Filter::Directory(directory) => query.conditions.push(Condition::Directory(directory)),
                Filter::Since(time) => query.conditions.push(Condition::Since(*time)),
                Filter::Before(time) => query.conditions.push(Condition::Before(*time)),
                Filter::Exit(status) => query.conditions.push(Condition::Exit(*status)),
                Filter::Failed => query.conditions.push(Condition::Failed),
                Filter::NotFailed => query.conditions.push(Condition::NotFailed),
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
        query.subsequences = Subsequences::new(query.words.iter().map(|word| word.text));
        // Beyond ASCII, another case of a letter may be a different one, as the Kelvin sign is of `k`.
        query.letters = Letters::of(&query.terms.iter().copied().filter(|term| term.is_ascii()).collect::<String>());
        Ok(query)
    }

    fn look_for(&mut self, text: &'a str, needle: Needle<'a>) {
        if !text.is_empty() {
            self.needles.push(needle);
            self.terms.push(text);
        }
    }

    /// None for all of them.
    pub fn history(&self) -> Option<&'a HistoryName> {
        self.history
    }

    pub fn is_fuzzy(&self) -> bool {
        !self.words.is_empty()
    }

    pub fn check_cancelled(&self) -> Result<(), Refusal> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Refusal::failed("the search was cancelled")) } else { Ok(()) }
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
        let stretches = timeline.stretches(from, direction).take_while(|_| !self.cancelled.load(Ordering::Relaxed));
        let lines = stretches
            .filter(|(block, _)| self.may_admit(block))
            .flat_map(move |(block, rows)| direction.order(select(block, rows).into_iter()).map(|row| block.line(row)));
        lines.filter(|&line| self.admits(line))
    }

    /// The rows whose texts match. With `unbroken`, only those that have, or do not have, every fuzzy word in one piece.
    pub fn select(&self, block: &Block, rows: Range<usize>, unbroken: Option<bool>) -> Vec<usize> {
        if self.needles.is_empty() && self.words.is_empty() {
            return rows.collect();
        }
        let mut selected = block.with_letters(rows.clone(), self.letters);
        let whole_words = self.words.iter().filter(|_| unbroken == Some(true)).map(|word| &word.unbroken);
        for needle in self.needles.iter().chain(whole_words) {
            if needle.sweeps() && selected.len() * SWEEP_GAIN > rows.len() {
                let mut swept = needle.select(block, rows.clone()).into_iter().peekable();
                selected.retain(|&row| {
                    while swept.next_if(|&other| other < row).is_some() {}
                    swept.peek() == Some(&row)
                });
            } else {
                selected.retain(|&row| needle.is_in(block.line(row).text()));
            }
        }
        match &self.subsequences {
            _ if unbroken == Some(true) => {}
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

    fn may_admit(&self, block: &Block) -> bool {
        self.conditions.iter().all(|condition| match condition {
            Condition::Terminal(label) | Condition::Directory(label) => block.has_label(label),
            Condition::Never => false,
            _ => true,
        })
    }

    fn admits(&self, line: Line<'_>) -> bool {
        let meets = |condition: &Condition<'_>| match condition {
            Condition::Terminal(terminal) => line.record().terminal == Some(terminal),
            Condition::Directory(directory) => line.record().cwd == Some(directory),
            Condition::Since(time) => line.record().time_ms >= *time,
            Condition::Before(time) => line.record().time_ms < *time,
            Condition::Exit(status) => line.record().exit == Some(*status),
            Condition::Failed => line.record().failed(),
            Condition::NotFailed => !line.record().failed(),
            Condition::Directories(paths) => line.record().cwd.is_some_and(|cwd| paths.iter().any(|path| path == cwd)),
            Condition::Below(paths) => {
                line.record().cwd.is_some_and(|cwd| paths.iter().any(|path| Path::new(cwd).starts_with(path)))
            }
            Condition::Ids(ids) => ids.binary_search(&line.place().id).is_ok(),
            Condition::Never => false,
        };
        line.place().id <= self.as_of && self.conditions.iter().all(meets)
    }

    /// The stretches of a matching text to highlight: in order, and none touching another.
    pub fn highlights(&self, text: &str) -> Vec<(u32, u32)> {
        let words =
            self.words.iter().map(|word| if word.unbroken.is_in(text) { &word.unbroken } else { &word.scattered });
        let stretches = self.needles.iter().chain(words).flat_map(|needle| needle.stretches(text, MOST_STRETCHES));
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
