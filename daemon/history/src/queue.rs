//! The changes that wait for the writer.

use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use editd_protocol::HistoryName;
use editd_protocol::history::Restored;
use editd_protocol::sync::{SyncEntry, SyncReply, SyncRequest};

use crate::config::Config;
use crate::index::Block;
use crate::lock::lock;
use crate::record::Place;

/// No more is accepted while this much waits to be saved.
const QUEUE_BYTES: usize = 64 << 20;

pub enum Change {
    /// The block holds one entry.
    Add {
        history: HistoryName,
        block: Arc<Block>,
        token: Option<u64>,
    },
    /// The block's one entry has a longer text, or its exit status.
    Update {
        history: HistoryName,
        block: Arc<Block>,
    },
    Import {
        history: HistoryName,
        block: Arc<Block>,
    },
    /// Each run is the first and the last of some neighbours.
    Remove {
        history: HistoryName,
        runs: Vec<(Place, Place)>,
        count: usize,
        as_of: AsOf,
        reason: Removal,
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
    /// Done when the writer has looked whether the file was replaced.
    Verify,
    /// These two are not tried again once their failure has been reported.
    Sync {
        request: SyncRequest,
        config: Arc<Config>,
        outcome: Sender<(SyncReply, Arrivals)>,
    },
    Restore {
        staged: PathBuf,
        undelete: bool,
        outcome: Sender<Restored>,
    },
}

/// The entries that a job knew of: those up to an id, in one epoch of the index.
#[derive(Clone, Copy)]
pub struct AsOf {
    pub epoch: u64,
    pub id: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Removal {
    /// They get tombstones, and no trace of them may stay in the files.
    Deleted,
    /// Retention let them go, on this machine only.
    Expired,
}

/// What a segment from another machine has changed in the database, for the index to follow in this order.
#[derive(Default)]
pub struct Arrivals {
    pub added: Vec<(Place, SyncEntry)>,
    pub changed: Vec<(Place, SyncEntry)>,
    /// Each gave way to an added copy of the same line.
    pub superseded: Vec<(Place, SyncEntry)>,
    pub deleted: Vec<(Place, SyncEntry)>,
}

impl Change {
    /// The entries that it writes.
    pub fn entries(&self) -> Option<(&HistoryName, &Arc<Block>)> {
        match self {
            Self::Add { history, block, .. } | Self::Update { history, block } | Self::Import { history, block } => {
                Some((history, block))
            }
            _ => None,
        }
    }
}

type Done = Box<dyn FnOnce(Result<(), String>) + Send>;

pub struct Task {
    pub change: Change,
    /// Called once: when the change is saved, or when it is clear that it will be late.
    done: Option<Done>,
}

impl Task {
    pub fn new(change: Change, done: impl FnOnce(Result<(), String>) + Send + 'static) -> Self {
        Self { change, done: Some(Box::new(done)) }
    }

    pub fn report(&mut self, outcome: Result<(), String>) {
        if let Some(done) = self.done.take() {
            done(outcome);
        }
    }

    pub fn is_awaited(&self) -> bool {
        self.done.is_some()
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.change.entries().map_or(0, |(_, block)| block.bytes())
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
    interrupted: bool,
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

    /// Ends the present or the next wait for tasks.
    pub fn interrupt(&self) {
        lock(&self.waiting).interrupted = true;
        self.arrived.notify_one();
    }

    /// Fails what is queued, and all that comes later.
    pub fn refuse(&self, cause: &str) {
        let refusing = Waiting { refusal: Some(cause.to_owned()), ..Waiting::default() };
        let Waiting { tasks, .. } = std::mem::replace(&mut *lock(&self.waiting), refusing);
        tasks.into_iter().for_each(|mut task| task.report(Err(cause.to_owned())));
    }

    pub fn note_saved(&self, tasks: &[Task]) {
        let bytes: usize = tasks.iter().map(Task::bytes).sum();
        lock(&self.waiting).bytes -= bytes;
    }

    /// Gives the new tasks, and whether the queue is closed.
    pub fn take(&self, timeout: Option<Duration>) -> (Vec<Task>, bool) {
        let waiting = lock(&self.waiting);
        let idle = |waiting: &mut Waiting| waiting.tasks.is_empty() && !waiting.closed && !waiting.interrupted;
        let mut waiting = match timeout {
            Some(timeout) => {
                self.arrived.wait_timeout_while(waiting, timeout, idle).unwrap_or_else(PoisonError::into_inner).0
            }
            None => self.arrived.wait_while(waiting, idle).unwrap_or_else(PoisonError::into_inner),
        };
        waiting.interrupted = false;
        (std::mem::take(&mut waiting.tasks), waiting.closed)
    }
}
