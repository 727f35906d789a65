//! Orders matches by how well they match, how recent they are and how often they were entered.
//!
//! Scoring a million lines would take too long for a key. They are ranked in pools instead: first the newest lines that
//! hold the query's words in one piece, then those in which the letters are scattered.

use frizbee::{Config, Matcher, Pattern, PatternConfig};

use super::fold::Batch;
use super::sequence::{Group, Hit, Sequence};

const POOL: usize = if cfg!(test) { 5 } else { 2048 };
/// No more of a term than this is scored.
const TERM_CHARACTERS: usize = 64;
/// On frizbee's scale, where a matching character is worth 12 and a gap costs 5 or more.
const UNBROKEN_BONUS: f32 = 16.0;
/// What halving a line's distance from the newest is worth, and what doubling its count is.
const RECENCY_WEIGHT: f32 = 2.0;
const FREQUENCY_WEIGHT: f32 = 2.0;

impl<'a> Sequence<'a> {
    /// The pool that starts beyond `from`, best first.
    pub fn ranked(&self, from: Option<u128>, fold: bool) -> Batch<'a> {
        let Batch { mut hits, next } = if fold { self.folded(from, POOL) } else { self.counted(from, POOL) };
        let clipped = |term: &&str| term.chars().take(TERM_CHARACTERS).collect::<String>();
        let terms = self.query.terms.iter().map(clipped).map(|term| Pattern::new(&term, PatternConfig::default()));
        let mut matcher = Matcher::from_patterns(&terms.collect::<Vec<_>>(), &Config::default());
        hits.sort_unstable_by_key(|hit| std::cmp::Reverse(hit.line.place()));
        let mut score = |distance: usize, hit: &Hit<'_>| {
            let quality = matcher.match_one(hit.line.text(), 0).map_or(0.0, |found| f32::from(found.score));
            let unbroken = if Group::of_key(hit.key) == Group::Preferred { UNBROKEN_BONUS } else { 0.0 };
            let (frequency, age) = ((hit.count as f32).log2(), (distance as f32 + 2.0).log2());
            quality + unbroken + FREQUENCY_WEIGHT * frequency - RECENCY_WEIGHT * age
        };
        let mut scored: Vec<_> = hits.iter().enumerate().map(|(distance, hit)| (score(distance, hit), *hit)).collect();
        scored.sort_by(|(left, _), (right, _)| right.total_cmp(left));
        Batch { hits: scored.into_iter().map(|(_, hit)| hit).collect(), next }
    }
}
