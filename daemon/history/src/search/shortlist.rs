//! Finds the lines most worth ranking for a picker's query, in one pass from the newest.
//!
//! The pass has a bar, which starts at the worst grade and rises each time that enough lines have met it. So a common
//! query ends early, and an old line still gets in if it matches better than the newer ones.

use std::cmp::Reverse;
use std::sync::Arc;

use editd_protocol::HistoryName;

use super::Query;
use super::fold::{Tally, note};
use super::narrowing::Narrowing;
use super::prefilter::Clue;
use super::rank::rank;
use super::sequence::{Group, Hit, Sequence};
use super::term::{Grade, Term, grade};
use crate::index::{Block, Timeline};

/// The bar rises after this many distinct lines; or after so many runs, if they are of enough lines to fill a window.
const ENOUGH_LINES: usize = if cfg!(test) { 3 } else { 512 };
const ENOUGH_RUNS: usize = 16 << 10;
const WINDOW_LINES: usize = 64;
/// It also rises when this many matches have fallen short of it.
const MOST_IN_VAIN: usize = 24 << 10;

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
        lines >= ENOUGH_LINES || self.runs >= ENOUGH_RUNS && lines >= WINDOW_LINES || self.in_vain >= MOST_IN_VAIN
    }
}

impl<'a> Sequence<'a> {
    pub fn shortlist(&self, narrowing: &Narrowing) -> Shortlist<'a> {
        let terms = self.query.terms();
        let (mut tally, mut seen, mut bar) = (Tally::default(), Progress::default(), Grade::Scattered);
        let mut pass = narrowing.begin(Clue::all(terms, false));
        'blocks: for (history, block) in
            blocks(self.query, self.snapshots).filter(|(_, block)| self.query.may_admit(block))
        {
            let lines = pass.rows(block).into_iter().rev().map(|row| block.line(row));
            for line in lines.filter(|&line| self.query.admits(line)) {
                match grade(terms, line.text()) {
                    None => continue,
                    Some(grade) if grade < bar => seen.in_vain += 1,
                    Some(grade) => {
                        let (before, key) = (tally.len(), Group::Rest.key(line.place()));
                        seen.lines[grade as usize] += note(&mut tally, Hit { key, history, line, count: 1 }) - before;
                        seen.runs += 1;
                    }
                }
                while seen.has_met(bar) {
                    (seen.runs, seen.in_vain) = (0, 0);
                    bar = match bar {
                        Grade::Scattered => Grade::Close,
                        Grade::Close => {
                            pass = narrowing.begin(Clue::all(terms, true));
                            Grade::Unbroken
                        }
                        Grade::Unbroken => Grade::Word,
                        Grade::Word => break 'blocks,
                    };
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
    let is_known = |term: &Term| {
        let mut pass = narrowing.begin(Clue::all(std::slice::from_ref(term), true));
        let rows = |(_, block)| pass.rows(block).into_iter().map(move |row| Block::line(block, row));
        let mut lines = blocks(query, snapshots).flat_map(rows);
        lines.any(|line| term.starts_word_in(line.text()) && line.place().id <= query.as_of && !line.record().failed())
    };
    let terms = query.terms().iter().enumerate();
    terms.filter(|(_, term)| term.may_be_misspelt() && !is_known(term)).map(|(index, _)| index).collect()
}

/// Newest first, until the search is cancelled.
fn blocks<'a>(
    query: &'a Query<'_>,
    snapshots: &'a [(HistoryName, Timeline)],
) -> impl Iterator<Item = (&'a HistoryName, &'a Arc<Block>)> {
    let each =
        snapshots.iter().flat_map(|(name, timeline)| timeline.blocks().iter().rev().map(move |block| (name, block)));
    let mut blocks: Vec<_> = each.collect();
    if snapshots.len() > 1 {
        blocks.sort_by_key(|(_, block)| Reverse(block.last()));
    }
    blocks.into_iter().take_while(|_| !query.is_cancelled())
}
