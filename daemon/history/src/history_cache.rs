//! One history in memory: its entries, how far they are loaded, and their prefix index.

use std::sync::Arc;

use crate::index::{PrefixIndex, Timeline};
use crate::record::Place;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Load {
    /// Nobody has asked for the stored entries yet.
    Stored,
    /// Every entry from this place on is in memory.
    From(Place),
    #[default]
    Whole,
}

impl Load {
    pub const STARTED: Self = Self::From(Place::LAST);

    pub fn has_newest(self) -> bool {
        self != Self::Stored && self != Self::STARTED
    }
}

#[derive(Default)]
pub struct HistoryCache {
    pub timeline: Timeline,
    pub load: Load,
    /// Why some stored entries are missing here, which rules out deleting and importing.
    pub unread: Option<String>,
    /// The undated entries from this id on are, in order, the undated lines of the file that was imported last.
    pub last_import: Option<u64>,
    pub indexed: Option<Coverage<Arc<PrefixIndex>>>,
    /// For an index that is being built. Its value is false once a deletion has made it useless.
    pub indexing: Option<Coverage<bool>>,
}

#[derive(Clone)]
pub struct Coverage<T> {
    pub value: T,
    /// The lowest place that has been added since the index's snapshot.
    pub lacks_from: Place,
}

impl HistoryCache {
    pub fn note_added(&mut self, place: Place) {
        let indexed = self.indexed.as_mut().map(|coverage| &mut coverage.lacks_from);
        let indexing = self.indexing.as_mut().map(|coverage| &mut coverage.lacks_from);
        for lacks_from in indexed.into_iter().chain(indexing) {
            *lacks_from = place.min(*lacks_from);
        }
    }

    /// Gives the old index, to be dropped with no lock held.
    pub fn note_removal(&mut self) -> Option<Coverage<Arc<PrefixIndex>>> {
        if let Some(indexing) = &mut self.indexing {
            indexing.value = false;
        }
        self.indexed.take()
    }
}
