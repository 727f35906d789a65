//! The changes that wait for the writer.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use editd_protocol::HistoryName;

use crate::index::Block;
use crate::record::Place;
use crate::shared::lock;

/// No more is accepted while this much waits to be saved.
const QUEUE_BYTES: usize = 64 << 20;

pub enum Change {
    Insert {
        history: HistoryName,
        block: Arc<Block>,
        token: Option<u64>,
    },
    Finish {
        history: HistoryName,
        place: Place,
        exit: Option<i32>,
        duration_ms: Option<u64>,
    },
    /// Each run is the first and the last of some neighbours. With `scrub`, no trace of them may stay in the files.
    Delete {
        history: HistoryName,
        runs: Vec<(Place, Place)>,
        as_of: u64,
        scrub: bool,
    },
    LastImport {
        history: HistoryName,
        first_id: Option<u64>,
    },
    /// A reader found damage in the file of this generation.
    Repair {
        generation: u64,
        cause: String,
    },
    /// Done when all before it is saved.
    Barrier,
    /// Done when all before it is saved, and what was deleted is erased.
    Scrubbed,
}

type Done = Box<dyn FnOnce(Result<(), String>) + Send>;

pub struct Task {
    pub(super) change: Change,
    /// Called once: when the change is saved, or when it is clear that it will be late.
    done: Option<Done>,
}

impl Task {
    pub fn new(change: Change, done: impl FnOnce(Result<(), String>) + Send + 'static) -> Self {
        Self { change, done: Some(Box::new(done)) }
    }

    pub(super) fn report(&mut self, outcome: Result<(), String>) {
        if let Some(done) = self.done.take() {
            done(outcome);
        }
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + if let Change::Insert { block, .. } = &self.change { block.bytes() } else { 0 }
    }
}

impl From<Change> for Task {
    fn from(change: Change) -> Self {
        Self { change, done: None }
    }
}

#[derive(Default)]
pub struct Queue {
    waiting: Mutex<Waiting>,
    arrived: Condvar,
}

#[derive(Default)]
struct Waiting {
    tasks: Vec<Task>,
    /// Counts what the writer has taken and not yet saved, too.
    bytes: usize,
    closed: bool,
    /// Why nothing will ever be saved.
    refusal: Option<String>,
}

impl Queue {
    pub fn push(&self, task: impl Into<Task>) {
        let (mut task, mut waiting) = (task.into(), lock(&self.waiting));
        if let Some(cause) = waiting.refusal.clone() {
            drop(waiting);
            return task.report(Err(cause));
        }
        waiting.bytes += task.bytes();
        waiting.tasks.push(task);
        drop(waiting);
        self.arrived.notify_one();
    }

    pub fn is_full(&self) -> bool {
        lock(&self.waiting).bytes > QUEUE_BYTES
    }

    /// The writer saves what it can, and ends.
    pub fn close(&self) {
        lock(&self.waiting).closed = true;
        self.arrived.notify_one();
    }

    /// Fails what is queued, and all that comes later.
    pub fn refuse(&self, cause: &str) {
        let refusing = Waiting { refusal: Some(cause.to_owned()), ..Waiting::default() };
        let Waiting { tasks, .. } = std::mem::replace(&mut *lock(&self.waiting), refusing);
        tasks.into_iter().for_each(|mut task| task.report(Err(cause.to_owned())));
    }

    pub(super) fn note_saved(&self, tasks: &[Task]) {
        let bytes: usize = tasks.iter().map(Task::bytes).sum();
        lock(&self.waiting).bytes -= bytes;
    }

    /// Gives the new tasks, and whether the queue is closed.
    pub(super) fn take(&self, timeout: Option<Duration>) -> (Vec<Task>, bool) {
        let waiting = lock(&self.waiting);
        let idle = |waiting: &mut Waiting| waiting.tasks.is_empty() && !waiting.closed;
        let mut waiting = match timeout {
            Some(timeout) => {
                self.arrived.wait_timeout_while(waiting, timeout, idle).unwrap_or_else(PoisonError::into_inner).0
            }
            None => self.arrived.wait_while(waiting, idle).unwrap_or_else(PoisonError::into_inner),
        };
        (std::mem::take(&mut waiting.tasks), waiting.closed)
    }
}
