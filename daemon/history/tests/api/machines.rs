//! Plays the syncer between stores, with segments in memory.

use editd_protocol::history::*;
use editd_protocol::sync::*;

use crate::rig::Rig;

impl Rig {
    pub fn segments(&mut self) -> Vec<KnownSegment> {
        let SyncReply::Segments(segments) = self.sync(SyncRequest::Segments) else { panic!() };
        segments
    }

    pub fn unsent(&mut self) -> Batch {
        let SyncReply::Unsent(batch) = self.sync(SyncRequest::Unsent) else { panic!() };
        batch
    }

    pub fn apply(&mut self, name: &str, batch: &Batch) -> SyncReply {
        self.sync(SyncRequest::Apply { name: name.to_owned(), bytes: 1, batch: batch.clone() })
    }

    pub fn delete_text(&mut self, text: &str) {
        assert!(self.delete(&[Filter::Exact(text.into())], false) > 0);
    }
}

pub fn texts_of(batch: &Batch) -> Vec<&str> {
    batch.entries.iter().map(|entry| &*entry.text).collect()
}

/// A segment's name is its index. None is ever rewritten.
#[derive(Default)]
pub struct Store(pub Vec<Batch>);

impl Store {
    pub fn round(&mut self, rig: &mut Rig) {
        let known = rig.segments();
        for (name, batch) in self.0.iter().enumerate().map(|(index, batch)| (index.to_string(), batch)) {
            if !known.iter().any(|segment| segment.name == name && !segment.reread) {
                rig.apply(&name, batch);
            }
        }
        while let Some(batch) = Some(rig.unsent()).filter(|batch| !batch.is_empty()) {
            assert_ne!(self.0.last(), Some(&batch), "it is still unsent");
            rig.apply(&self.0.len().to_string(), &batch);
            self.0.push(batch);
        }
    }

    /// Until a round of each sends nothing.
    pub fn settle<const N: usize>(&mut self, mut rigs: [&mut Rig; N]) {
        for _ in 0..5 {
            let before = self.0.len();
            rigs.iter_mut().for_each(|rig| self.round(rig));
            if self.0.len() == before {
                return;
            }
        }
        panic!("the machines keep sending");
    }
}
