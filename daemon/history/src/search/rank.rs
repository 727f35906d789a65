//! Orders matches by how well they match, how recent they are and how often they were entered.

use std::cmp::Reverse;

use super::Query;
use super::fold::Batch;
use super::placement::place_all;
use super::sequence::{Hit, Sequence};
use super::term::Term;

/// Scoring a million lines would take too long, so they are ranked this many at a time.
const POOL: usize = if cfg!(test) { 5 } else { 2048 };
/// More runs than this add nothing, so that habit cannot outweigh a whole word.
const MOST_RUNS: u32 = 128;
/// On the scale of a placement's points: for a query that spells out the whole line, and against a mistyped command.
const COVERAGE: usize = 16;
const NOT_FOUND: i32 = 20;

impl<'a> Sequence<'a> {
    /// The pool that starts beyond `from`, best first.
    pub fn ranked(&self, from: Option<u128>, fold: bool) -> Batch<'a> {
        let Batch { hits, next } = if fold { self.folded(from, POOL) } else { self.counted(from, POOL) };
        Batch { hits: rank(hits, self.query), next }
    }
}

pub fn rank<'a>(mut hits: Vec<Hit<'a>>, query: &Query<'_>) -> Vec<Hit<'a>> {
    let terms = query.ranking_terms();
    hits.sort_unstable_by_key(|hit| Reverse(hit.line.place()));
    let hits = hits.into_iter().take_while(|_| !query.is_cancelled());
    let mut scored: Vec<_> = hits.enumerate().map(|(distance, hit)| (score(&hit, distance, &terms), hit)).collect();
    scored.sort_by_key(|&(score, _)| Reverse(score));
    scored.into_iter().map(|(_, hit)| hit).collect()
}

/// In half points. `distance` is how many of the hits are newer.
fn score(hit: &Hit<'_>, distance: usize, terms: &[Term]) -> i32 {
    let record = hit.line.record();
    let each = place_all(terms, record.text).map(|(term, placement)| {
        2 * placement.points + (2 * COVERAGE * (term.text.len() + 1) / (record.text.len() + 1)) as i32
    });
    let habit = doublings(hit.count.clamp(1, MOST_RUNS) as usize) - doublings(distance + 2);
    each.sum::<i32>() + habit - if record.was_not_found() { 2 * NOT_FOUND } else { 0 }
}

/// Two points, in half points, for each time that the number doubles.
fn doublings(number: usize) -> i32 {
    (number as u128).pow(4).ilog2() as i32
}
