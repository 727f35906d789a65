//! Finds the lines most worth ranking for a picker's query, in one pass from the newest.
//!
//! The pass has a bar, which starts at the worst grade and rises each time that enough lines have met it. So a common
//! query ends early, and an old line still gets in if it matches better than the newer ones.

use std::cmp::Reverse;
use std::sync::Arc;

use editd_protocol::HistoryName;

use super::Query;
use super::fold::{Tally, note};
use super::narrowing::{Narrowing, Pass};
use super::prefilter::Clue;
use super::rank::rank;
use super::sequence::{Group, Hit, Sequence};
use super::term::{Grade, Term, grade};
use super::words::may_be_typo_in;
use crate::index::{Block, Timeline, bare_text};

/// The bar rises after this many distinct lines; or after so many runs, if they are of enough lines to fill a window.
const ENOUGH_LINES: usize = if cfg!(test) { 3 } else { 512 };
const ENOUGH_RUNS: usize = 8000;
const WINDOW_LINES: usize = 64;
/// It also rises when this many matches have fallen short of it. A whole word is the quicker to look for.
const MOST_NOT_CLOSE: usize = 4000;
const MOST_NOT_WORDS: usize = 24_000;
/// The most blocks that are sifted at a time.
const MOST_BATCH: usize = 128;

#[derive(Default)]
pub struct Shortlist<'a> {
    /// Best first, each text once.
    pub hits: Vec<Hit<'a>>,
    /// Whether there is no other match.
    pub is_complete: bool,
}

/// What the pass has seen. Runs are counted afresh when the bar rises.
#[derive(Default)]
struct Progress {
    /// Per grade, how many distinct lines were taken.
    lines: [usize; 4],
    runs: usize,
    in_vain: usize,
}

impl Progress {
    fn has_met(&self, bar: Grade) -> bool {
        let lines: usize = self.lines[bar as usize..].iter().sum();
        let most_in_vain = if bar == Grade::Word { MOST_NOT_WORDS } else { MOST_NOT_CLOSE };
        lines >= ENOUGH_LINES || self.runs >= ENOUGH_RUNS && lines >= WINDOW_LINES || self.in_vain >= most_in_vain
    }
}

impl<'a> Sequence<'a> {
    pub fn shortlist(&self, narrowing: &Narrowing) -> Shortlist<'a> {
        let terms = self.query.terms();
        let (mut tally, mut seen, mut bar) = (Tally::default(), Progress::default(), Grade::Scattered);
        let mut blocks = newest_first(self.snapshots);
        blocks.retain(|(_, block)| self.query.may_admit(block));
        let (mut pass, mut rest) = (narrowing.begin(Clue::all(terms, bar)), Batches::new(&blocks, self.query));
        'pass: while let Some(hits) = rest.next(&mut pass) {
            for hit in hits.filter(|hit| self.query.admits(hit.line)) {
                // A line that was taken needs no grade again.
                if tally.contains_key(hit.line.bytes()) {
                    note(&mut tally, hit);
                    seen.runs += 1;
                } else if let Some(grade) = grade(terms, hit.line.text()) {
                    if grade >= bar {
                        note(&mut tally, hit);
                        seen.lines[grade as usize] += 1;
                    } else if bar != Grade::Unbroken {
                        seen.in_vain += 1;
                    }
                }
                while seen.has_met(bar) {
                    (seen.runs, seen.in_vain) = (0, 0);
                    bar = match bar {
                        Grade::Scattered => Grade::Close,
                        Grade::Close => Grade::Unbroken,
                        Grade::Unbroken => Grade::Word,
                        Grade::Word => break 'pass,
                    };
                    if bar >= Grade::Unbroken {
                        pass = narrowing.begin(Clue::all(terms, bar));
                    }
                }
            }
        }
        // Ranking goes by the counts as far as the pass went, so that the order is the same however they are wanted.
        let (mut hits, is_complete) = (rank(tally.values().copied().collect(), self.query), bar == Grade::Scattered);
        if !is_complete && !self.rough_counts {
            self.recount(&mut tally);
            hits.iter_mut().for_each(|hit| *hit = tally[hit.line.bytes()]);
        }
        Shortlist { hits, is_complete }
    }
}

/// The indices of the terms that may have a typo: no word starts so, unless in a command that failed.
pub fn misspelt(query: &Query<'_>, snapshots: &[(HistoryName, Timeline)], narrowing: &Narrowing) -> Vec<usize> {
    let blocks = newest_first(snapshots);
    let is_known = |term: &Term| {
        let mut pass = narrowing.begin(vec![Clue::word_start(term)]);
        let mut rest = Batches::new(&blocks, query);
        let mut lines = std::iter::from_fn(|| rest.next(&mut pass)).flatten().map(|hit| hit.line);
        lines.any(|line| term.starts_word_in(line.text()) && line.place().id <= query.as_of && !line.record().failed())
    };
    let may_be_typo = |term: &Term| {
        let typed = bare_text(&term.text, false);
        blocks.iter().any(|(_, block)| block.vocabulary().is_none_or(|known| may_be_typo_in(known, &typed)))
    };
    let terms = query.terms().iter().enumerate().filter(|(_, term)| term.may_be_misspelt());
    terms.filter(|(_, term)| !is_known(term) && may_be_typo(term)).map(|(index, _)| index).collect()
}

type NamedBlock<'a> = (&'a HistoryName, &'a Arc<Block>);

fn newest_first(snapshots: &[(HistoryName, Timeline)]) -> Vec<NamedBlock<'_>> {
    let each =
        snapshots.iter().flat_map(|(name, timeline)| timeline.blocks().iter().rev().map(move |block| (name, block)));
    let mut blocks: Vec<_> = each.collect();
    if snapshots.len() > 1 {
        blocks.sort_by_key(|(_, block)| Reverse(block.last()));
    }
    blocks
}

/// Goes through blocks in batches that grow, so that a pass which ends early has sifted little in vain.
struct Batches<'a, 'b> {
    blocks: &'b [NamedBlock<'a>],
    done: usize,
    query: &'b Query<'a>,
}

impl<'a, 'b> Batches<'a, 'b> {
    fn new(blocks: &'b [NamedBlock<'a>], query: &'b Query<'a>) -> Self {
        Self { blocks, done: 0, query }
    }

    /// The next lines that may match, newest first. None at the end, and once the search is cancelled.
    fn next(&mut self, pass: &mut Pass<'_>) -> Option<impl Iterator<Item = Hit<'a>> + use<'a, 'b>> {
        let (query, size) = (self.query, (self.done / 2).clamp(1, MOST_BATCH));
        let rest = self.blocks[self.done..].iter().inspect(|_| self.done += 1).take_while(|_| !query.is_cancelled());
        let batch: Vec<_> = rest.filter(|(_, block)| pass.may_match(block)).take(size).collect();
        if batch.is_empty() {
            return None;
        }
        let sifted = pass.rows(&batch.iter().map(|&&(_, block)| block).collect::<Vec<_>>());
        let each = batch.into_iter().zip(sifted).take_while(move |_| !query.is_cancelled());
        Some(each.flat_map(|(&(history, block), rows)| {
            let lines = rows.into_iter().rev().map(|row| block.line(row));
            lines.map(move |line| Hit { key: Group::Rest.key(line.place()), history, line, count: 1 })
        }))
    }
}
