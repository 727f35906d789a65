//! Takes matches a batch at a time, and finds for each distinct text how often it matches and which match is newest.
//!
//! Nothing is remembered between pages. A text stands at its newest match, wherever that is, so it is given exactly once.

use foldhash::{HashMap, HashMapExt};

use super::sequence::{Group, Hit, Sequence};
use crate::index::Direction;

pub struct Batch<'a> {
    /// In the sequence's order, with their counts.
    pub hits: Vec<Hit<'a>>,
    /// The key to go on from, unless the sequence has ended.
    pub next: Option<u128>,
}

/// For each text, its newest match and the count.
pub type Tally<'a> = HashMap<&'a [u8], Hit<'a>>;

impl<'a> Sequence<'a> {
    /// Goes through the matches beyond `from` until it has seen `size` distinct texts. Gives those whose newest match
    /// was on the way.
    pub fn folded(&self, from: Option<u128>, size: usize) -> Batch<'a> {
        let mut tally = Tally::new();
        let mut hits = self.hits(from);
        let next = hits.find(|&hit| note(&mut tally, hit) >= size).map(|hit| hit.key);
        // From the newest end, the first match of a text is its newest.
        let needs_count = !self.rough_counts || self.direction == Direction::Newer;
        if from.is_some() || next.is_some() && needs_count {
            self.recount(&mut tally);
        }
        // Flipping the bits makes keys grow in the direction of travel.
        let along = |key: u128| if self.direction == Direction::Older { !key } else { key };
        let on_the_way = |hit: &Hit<'_>| {
            from.is_none_or(|from| along(hit.key) > along(from))
                && next.is_none_or(|next| along(hit.key) <= along(next))
        };
        let mut hits: Vec<_> = tally.into_values().filter(on_the_way).collect();
        hits.sort_unstable_by_key(|hit| along(hit.key));
        Batch { hits, next }
    }

    /// The next `size` matches, each with the count of its text.
    pub fn counted(&self, from: Option<u128>, size: usize) -> Batch<'a> {
        let mut hits: Vec<_> = self.hits(from).take(size).collect();
        let next = hits.get(size - 1).map(|hit| hit.key);
        let mut tally = Tally::new();
        for &hit in &hits {
            note(&mut tally, hit);
        }
        if from.is_some() || next.is_some() {
            self.recount(&mut tally);
        }
        for hit in &mut hits {
            hit.count = tally.get(hit.line.bytes()).map_or(1, |newest| newest.count);
        }
        Batch { hits, next }
    }

    /// Counts the tally's texts over the whole of the histories. An equal text needs no matching again.
    pub fn recount(&self, tally: &mut Tally<'a>) {
        let mut sieve = Sieve::default();
        for (text, newest) in tally.iter_mut() {
            sieve.insert(text);
            newest.count = 0;
        }
        let own = self.own_terminal();
        for (history, timeline) in self.snapshots.iter().filter(|_| !sieve.is_empty()) {
            let candidates = self.query.scan(timeline, None, Direction::Older, |block, rows| {
                rows.filter(|&row| sieve.may_hold(block.line(row).bytes())).collect()
            });
            for line in candidates {
                if let Some(newest) = tally.get_mut(line.bytes()) {
                    let group = if own.is_some() { Group::by_terminal(line, own) } else { Group::of_key(newest.key) };
                    absorb(newest, Hit { key: group.key(line.place()), history, line, count: 1 });
                }
            }
        }
    }
}

/// Gives the number of distinct texts so far.
pub fn note<'a>(tally: &mut Tally<'a>, hit: Hit<'a>) -> usize {
    tally.entry(hit.line.bytes()).and_modify(|newest| absorb(newest, hit)).or_insert(hit);
    tally.len()
}

fn absorb<'a>(newest: &mut Hit<'a>, hit: Hit<'a>) {
    newest.count = newest.count.saturating_add(1);
    if hit.key > newest.key {
        *newest = Hit { count: newest.count, ..hit };
    }
}

/// Rules out most texts by their length and last bytes, which costs less than hashing them whole.
#[derive(Default)]
struct Sieve(Vec<u64>);

impl Sieve {
    const BITS: u32 = 17;

    fn bit(text: &[u8]) -> usize {
        let short = || text.iter().fold(0, |bytes, &byte| bytes << 8 | u64::from(byte));
        let end = text.last_chunk().map_or_else(short, |end| u64::from_be_bytes(*end));
        ((end ^ (text.len() as u64) << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::BITS)) as usize
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn insert(&mut self, text: &[u8]) {
        self.0.resize(1 << Self::BITS >> 6, 0);
        let bit = Self::bit(text);
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    fn may_hold(&self, text: &[u8]) -> bool {
        let bit = Self::bit(text);
        self.0[bit / 64] >> (bit % 64) & 1 == 1
    }
}
