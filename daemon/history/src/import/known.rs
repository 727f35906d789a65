//! What a history already holds. Each of its entries accounts for one line of a file, so a command that ran twice is
//! kept twice, and none is added again.

use std::collections::HashMap;
use std::hash::BuildHasher;

use editd_protocol::history::NewEntry;

use crate::index::{Line, Timeline};

/// Stands for entries by 64 bits. The seed is random, so a clash is a matter of chance and very rare.
#[derive(Clone, Default)]
pub struct Keys(foldhash::quality::RandomState);

impl Keys {
    pub fn of_text(&self, text: &str) -> u64 {
        self.0.hash_one(text)
    }

    /// Shells keep whole seconds.
    fn of_dated(&self, text: &str, time_ms: i64) -> u64 {
        self.0.hash_one((text, time_ms.div_euclid(1000)))
    }
}

pub struct Known {
    keys: Keys,
    history: Timeline,
    /// Undated entries with lower ids are known not to be in the file.
    first_undated_id: u64,
    /// Each is made when first needed; most files need only one.
    by_text: Option<Bag>,
    by_text_and_time: Option<Bag>,
    /// Counts, under both keys, what other imports and machines have added meanwhile.
    learned: HashMap<u64, u32>,
}

impl Known {
    pub fn new(keys: Keys, history: Timeline) -> Self {
        Self { keys, history, first_undated_id: 0, by_text: None, by_text_and_time: None, learned: HashMap::new() }
    }

    pub fn leave_out_undated_before(&mut self, id: Option<u64>) {
        self.first_undated_id = id.unwrap_or(0);
    }

    pub fn learn(&mut self, text: &str, time_ms: Option<i64>) {
        *self.learned.entry(self.key(text, time_ms)).or_default() += 1;
    }

    /// Whether an entry of the history is left to account for this one. A line with no time is known by its text.
    pub fn take(&mut self, entry: &NewEntry) -> bool {
        if self.history.len() == 0 && self.learned.is_empty() {
            return false;
        }
        let key = self.key(&entry.text, entry.time_ms);
        let Self { keys, history, first_undated_id, .. } = self;
        let records = || history.lines().map(Line::record);
        let bag = match entry.time_ms {
            Some(_) => self
                .by_text_and_time
                .get_or_insert_with(|| Bag::new(records().map(|record| keys.of_dated(record.text, record.time_ms)))),
            None => self.by_text.get_or_insert_with(|| {
                let eligible = records().filter(|record| !record.undated || record.place.id >= *first_undated_id);
                Bag::new(eligible.map(|record| keys.of_text(record.text)))
            }),
        };
        bag.take(key) || self.learned.get_mut(&key).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    }

    fn key(&self, text: &str, time_ms: Option<i64>) -> u64 {
        time_ms.map_or_else(|| self.keys.of_text(text), |time| self.keys.of_dated(text, time))
    }
}

const BUCKET_BITS: u32 = 16;

fn bucket_of(key: u64) -> usize {
    (key >> (u64::BITS - BUCKET_BITS)) as usize
}

/// A multiset that only shrinks, in a third of the memory of a hash map.
struct Bag {
    sorted: Vec<u64>,
    /// Where each bucket starts, which saves most of a binary search's cache misses.
    starts: Vec<u32>,
    /// At the first of some equal keys, how many of them have been taken.
    taken: Vec<u32>,
}

impl Bag {
    fn new(keys: impl Iterator<Item = u64>) -> Self {
        let mut sorted: Vec<_> = keys.collect();
        sorted.sort_unstable();
        let mut starts = vec![0; (1 << BUCKET_BITS) + 1];
        sorted.iter().for_each(|&key| starts[bucket_of(key) + 1] += 1);
        (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
        Self { taken: vec![0; sorted.len()], starts, sorted }
    }

    fn take(&mut self, key: u64) -> bool {
        let bucket = self.starts[bucket_of(key)] as usize..self.starts[bucket_of(key) + 1] as usize;
        let first = bucket.start + self.sorted[bucket].partition_point(|&other| other < key);
        let Some(taken) = self.taken.get_mut(first) else { return false };
        let left = self.sorted.get(first + *taken as usize) == Some(&key);
        *taken += u32::from(left);
        left
    }
}
