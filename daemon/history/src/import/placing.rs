//! Gives imported entries their places, and hands them to the index and the writer.
//!
//! An entry with a time goes by that time. One without follows the entry before it in the file. At the head of a file
//! there is none, so it follows the undated entries of earlier imports, or else goes before everything.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use editd_protocol::history::{HistoryName, NewEntry};

use crate::index::{Block, Line, Timeline};
use crate::notice::Refusal;
use crate::queue::Change;
use crate::record::{Place, Record, Tags, now_ms};
use crate::shared::Shared;

/// An undated head must come before the file's first time, so this much of it waits to learn that time.
const HELD_ENTRIES: usize = 100_000;
/// The blocks that may be on their way to the disk. Another caller's `Add` waits behind them.
const UNSAVED_BLOCKS: usize = 4;

pub struct Placing {
    now: i64,
    tags: Tags,
    /// The time for undated entries at the head of the file.
    head_time: i64,
    latest_time: Option<i64>,
    /// The undated head, without ids and times yet. None once it has been let go.
    held: Option<Vec<Arc<Block>>>,
    first_undated_id: Option<u64>,
    unsaved: VecDeque<Receiver<Result<(), String>>>,
}

impl Placing {
    pub fn new(history: &Timeline, last_id: u64) -> Self {
        let now = now_ms();
        let last_undated = history.lines().rev().find(|line| line.record().undated).map(Line::place);
        let oldest = history.lines().next().map_or(now, |line| line.place().position.min(now));
        let head_time = last_undated.map_or(oldest - 1, |place| place.position);
        Self {
            now,
            tags: Tags::draw(last_id),
            head_time,
            latest_time: None,
            held: Some(Vec::new()),
            first_undated_id: None,
            unsaved: VecDeque::new(),
        }
    }

    /// Hears of each entry's time in turn, new or not. Gives the last time so far.
    pub fn note_time(&mut self, time_ms: Option<i64>) -> Option<i64> {
        if let (Some(first), None) = (time_ms, self.latest_time) {
            self.head_time = self.head_time.min(first.saturating_sub(1));
        }
        self.latest_time = time_ms.or(self.latest_time);
        self.latest_time
    }

    pub fn first_undated_id(&self) -> Option<u64> {
        self.first_undated_id
    }

    /// Takes new entries, each with what `note_time` gave for it.
    pub fn place(
        &mut self,
        shared: &Shared,
        history: &HistoryName,
        fresh: Vec<(NewEntry, Option<i64>)>,
    ) -> Result<(), Refusal> {
        let (now, head_time) = (self.now, self.head_time);
        let records = fresh.iter().map(|(entry, latest_time)| {
            let time = latest_time.unwrap_or(head_time).min(now);
            Record { undated: entry.time_ms.is_none(), ..Record::of(entry, Place::new(time, 0), time) }
        });
        if let Some(held) = &mut self.held
            && self.latest_time.is_none()
            && held.iter().map(|block| block.len()).sum::<usize>() + fresh.len() <= HELD_ENTRIES
        {
            held.extend(Block::pack(records));
            return Ok(());
        }
        self.release(shared, history)?;
        self.store(shared, history, records.collect())
    }

    /// Stores the head that was held back.
    pub fn release(&mut self, shared: &Shared, history: &HistoryName) -> Result<(), Refusal> {
        let (place, time_ms) = (Place::new(self.head_time, 0), self.head_time);
        self.held.take().into_iter().flatten().try_for_each(|block| {
            self.store(shared, history, block.records().map(|record| Record { place, time_ms, ..record }).collect())
        })
    }

    fn store(&mut self, shared: &Shared, history: &HistoryName, mut records: Vec<Record<'_>>) -> Result<(), Refusal> {
        let first_id = shared.state().take_ids(records.len());
        for (record, id) in records.iter_mut().zip(first_id..) {
            (record.place.id, record.tag) = (id, self.tags.tag(id));
            self.first_undated_id = self.first_undated_id.or(record.undated.then_some(id));
        }
        records.sort_by_key(|record| record.place);
        for block in Block::pack(records) {
            self.await_saved_but(UNSAVED_BLOCKS)?;
            shared.merge(history, &block);
            self.unsaved.push_back(shared.save(Change::Import { history: history.clone(), block }));
        }
        Ok(())
    }

    pub fn await_saved(&mut self) -> Result<(), Refusal> {
        self.await_saved_but(0)
    }

    fn await_saved_but(&mut self, allowed: usize) -> Result<(), Refusal> {
        let excess = self.unsaved.len().saturating_sub(allowed);
        self.unsaved.drain(..excess).try_for_each(|outcome| {
            outcome.recv().unwrap_or_else(|_| Err("the history is no longer being saved".to_owned())).map_err(|cause| {
                Refusal::failed(format!("{cause}; import the file again later, which adds nothing twice"))
            })
        })
    }
}
