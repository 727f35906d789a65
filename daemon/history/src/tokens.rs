//! The entries that were added with a token, so that a repeated `Add` and a `Finish` can find them.

use std::collections::{BTreeMap, VecDeque};

use editd_protocol::HistoryName;

use crate::record::Place;

#[derive(Default)]
pub struct Tokens {
    entries: BTreeMap<u64, (HistoryName, Place)>,
    /// Oldest first.
    order: VecDeque<u64>,
}

impl Tokens {
    pub const REMEMBERED: usize = 5000;

    pub fn get(&self, token: u64) -> Option<&(HistoryName, Place)> {
        self.entries.get(&token)
    }

    pub fn insert(&mut self, token: u64, history: HistoryName, place: Place) {
        if self.entries.insert(token, (history, place)).is_none() {
            self.order.push_back(token);
        }
        if self.order.len() > Self::REMEMBERED
            && let Some(oldest) = self.order.pop_front()
        {
            self.entries.remove(&oldest);
        }
    }
}
