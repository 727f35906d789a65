//! Finds twins: entries that are the same line of the same file, imported or recorded on different machines.
//!
//! Twins have the same history, second, text and occurrence. An index on that would cost every row, and scatter each
//! transaction's writes, so the entries of one second are read when they are needed. Undated ones count as one second.

use std::hash::BuildHasher;

use editd_protocol::HistoryName;
use editd_protocol::sync::SyncEntry;
use foldhash::HashMap;
use foldhash::quality::RandomState;
use rusqlite::{Connection, params};

/// A second with more entries than this is too costly to read for each segment.
const CROWD: usize = 256;

#[derive(Default)]
pub struct Twins {
    histories: HashMap<HistoryName, HashMap<Option<i64>, Second>>,
}

/// A hint: it may still name entries that have been removed.
#[derive(Default)]
pub struct Second {
    hasher: RandomState,
    /// By a hash of the text and the occurrence.
    tags: HashMap<u64, u64>,
    /// For a text that has been repeated, the occurrence below which none is free.
    next: HashMap<u64, u32>,
}

fn second_of(entry: &SyncEntry) -> Option<i64> {
    (!entry.undated).then(|| entry.uid.time_ms.div_euclid(1000))
}

pub fn are_twins(one: &SyncEntry, other: &SyncEntry) -> bool {
    (one.occurrence, second_of(one), &one.text, &one.history)
        == (other.occurrence, second_of(other), &other.text, &other.history)
}

impl Twins {
    /// The numbered entries of the history and the second that `entry` belongs to.
    pub fn around(&mut self, connection: &Connection, entry: &SyncEntry) -> rusqlite::Result<&mut Second> {
        use std::collections::hash_map::Entry::{Occupied, Vacant};
        let second = second_of(entry);
        match self.histories.entry(entry.history.clone()).or_default().entry(second) {
            Occupied(known) => Ok(known.into_mut()),
            Vacant(unknown) => Ok(unknown.insert(Second::read(connection, &entry.history, second)?)),
        }
    }

    /// Forgets what is quick to read again.
    pub fn trim(&mut self) {
        self.histories
            .values_mut()
            .for_each(|seconds| seconds.retain(|at, second| at.is_none() || second.tags.len() > CROWD));
    }
}

impl Second {
    fn read(connection: &Connection, history: &HistoryName, second: Option<i64>) -> rusqlite::Result<Self> {
        let sql = "SELECT text, occurrence, tag FROM entries
                   WHERE history = ? AND position BETWEEN ? AND ? AND undated = ? AND occurrence IS NOT NULL";
        let start = second.map(|second| second.saturating_mul(1000));
        let (first, last) = start.map_or((i64::MIN, i64::MAX), |start| (start, start.saturating_add(999)));
        let mut select = connection.prepare_cached(sql)?;
        let mut found = select.query(params![history.as_str(), first, last, second.is_none()])?;
        let mut read = Self::default();
        while let Some(row) = found.next()? {
            read.insert(row.get_ref(0)?.as_str()?, row.get(1)?, row.get::<_, i64>(2)? as u64);
        }
        Ok(read)
    }

    pub fn tag(&self, text: &str, occurrence: u32) -> Option<u64> {
        self.tags.get(&self.hasher.hash_one((text, occurrence))).copied()
    }

    pub fn insert(&mut self, text: &str, occurrence: u32, tag: u64) {
        self.tags.insert(self.hasher.hash_one((text, occurrence)), tag);
    }

    /// Takes the lowest occurrence that is free for this text.
    pub fn number(&mut self, text: &str, tag: u64) -> u32 {
        let key = self.hasher.hash_one(text);
        let mut occurrence = self.next.get(&key).copied().unwrap_or(0);
        while self.tag(text, occurrence).is_some() {
            occurrence += 1;
        }
        if occurrence > 0 {
            self.next.insert(key, occurrence + 1);
        }
        self.insert(text, occurrence, tag);
        occurrence
    }
}
