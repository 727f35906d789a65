//! What the daemon's loop and the workers share. The lock on it is never held across a scan or a system call that waits.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use editd_protocol::history::{HistoryChange, HistoryName};

use crate::history_cache::{HistoryCache, Load};
use crate::index::{Block, Splice, Timeline};
use crate::notice::{Notice, Outbox};
use crate::record::now_ms;
use crate::store::{Contents, Queue};
use crate::tokens::Tokens;

/// A panic elsewhere must not take every later request with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Opening,
    /// Entries up to this id were stored before the daemon started.
    Open { stored_id: u64 },
    /// The database cannot be read; only what was added since the start is known.
    Unavailable,
}

#[derive(Default)]
pub struct State {
    pub phase: Phase,
    pub last_id: u64,
    pub newest_position: i64,
    pub caches: BTreeMap<HistoryName, HistoryCache>,
    pub tokens: Tokens,
    /// Why nothing can be saved just now.
    pub trouble: Option<String>,
    /// The database is a newer release's. An answer from memory alone would pass for the whole history.
    pub refused: bool,
    /// What went wrong earlier, and whether a caller has been told.
    pub remarks: Vec<(String, bool)>,
}

impl State {
    pub fn cache(&mut self, history: &HistoryName) -> &mut HistoryCache {
        self.caches.entry(history.clone()).or_default()
    }

    /// Gives the first of `count` new ids.
    pub fn take_ids(&mut self, count: usize) -> u64 {
        self.last_id += count as u64;
        self.last_id + 1 - count as u64
    }
}

pub struct Shared {
    pub database: Option<PathBuf>,
    pub outbox: Arc<Outbox>,
    pub queue: Queue,
    state: Mutex<State>,
    progress: Condvar,
    /// Counts the times that the database's file has been replaced.
    generation: RwLock<u64>,
    closing: AtomicBool,
}

impl Shared {
    pub fn new(database: Option<PathBuf>, outbox: Outbox) -> Self {
        Self {
            database,
            outbox: Arc::new(outbox),
            queue: Queue::default(),
            state: Mutex::default(),
            progress: Condvar::new(),
            generation: RwLock::default(),
            closing: AtomicBool::new(false),
        }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Waits for opening or loading to get far enough.
    pub fn wait_until(&self, mut reached: impl FnMut(&mut State) -> bool) -> MutexGuard<'_, State> {
        self.progress.wait_while(self.state(), |state| !reached(state)).unwrap_or_else(PoisonError::into_inner)
    }

    pub fn announce_progress(&self) {
        self.progress.notify_all();
        self.outbox.post(Notice::Ready);
    }

    pub fn announce(&self, change: HistoryChange) {
        self.outbox.post(Notice::Changed(change));
    }

    pub fn log(&self, message: impl Into<String>) {
        self.outbox.post(Notice::Log(message.into()));
    }

    /// Held for as long as a reader has the database open. Gives the file's generation.
    pub fn reading(&self) -> RwLockReadGuard<'_, u64> {
        self.generation.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn replacing(&self) -> RwLockWriteGuard<'_, u64> {
        self.generation.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn start_closing(&self) {
        self.closing.store(true, Ordering::Relaxed);
    }

    pub fn is_closing(&self) -> bool {
        self.closing.load(Ordering::Relaxed)
    }

    /// One history, or all, as far as they are loaded.
    pub fn snapshots(&self, history: Option<&HistoryName>) -> Vec<(HistoryName, Timeline)> {
        let state = self.state();
        let chosen = state.caches.iter().filter(|(name, _)| history.is_none_or(|history| history == *name));
        chosen.map(|(name, cache)| (name.clone(), cache.timeline.clone())).collect()
    }

    /// Plans a change with no lock held and applies it, again if an `Add` came between.
    pub fn splice<T>(&self, history: &HistoryName, mut plan: impl FnMut(&Timeline) -> (Splice, T)) -> T {
        loop {
            let snapshot = self.state().cache(history).timeline.clone();
            let (splice, result) = plan(&snapshot);
            // With a snapshot alive, the list of blocks would have to be copied.
            drop(snapshot);
            if self.state().cache(history).timeline.apply(&splice) {
                return result;
            }
        }
    }

    /// Puts each of a block's entries in its place.
    pub fn merge(&self, history: &HistoryName, block: &Arc<Block>) {
        let mut start = 0;
        while start < block.len() {
            start = self.splice(history, |timeline| timeline.plan_merge(block, start));
        }
        self.state().cache(history).note_added(block.first());
    }

    /// The writer has opened the database, for the first time or again.
    pub fn opened(&self, contents: Contents, first: bool) {
        let mut state = self.state();
        state.last_id = state.last_id.max(contents.last_id);
        if first {
            state.phase = Phase::Open { stored_id: contents.last_id };
            state.newest_position = state.newest_position.max(contents.newest_position);
            for (history, last_import) in contents.histories {
                let cache = state.cache(&history);
                (cache.load, cache.last_import) = (Load::Stored, last_import);
            }
            for (token, history, place) in contents.tokens {
                state.tokens.insert(token, history, place);
            }
            drop(state);
            self.announce_progress();
        }
    }

    /// The writer has started or stopped failing.
    pub fn set_trouble(&self, cause: Option<&str>) {
        let unread = self.database.as_ref().and_then(|path| path.metadata().ok()).is_some_and(|file| file.len() > 0);
        let mut state = self.state();
        if state.trouble.as_deref() == cause {
            return;
        }
        state.trouble = cause.map(str::to_owned);
        if state.phase == Phase::Opening {
            state.phase = Phase::Unavailable;
            // The ids in the database are unknown, and the clock in microseconds is above them all.
            state.last_id = if unread { now_ms() as u64 * 1000 } else { 0 };
        }
        drop(state);
        self.log(cause.unwrap_or("history is being saved again"));
        self.announce_progress();
    }

    /// Nothing will be saved for as long as this daemon runs.
    pub fn give_up(&self, cause: &str) {
        self.queue.refuse(cause);
        self.set_trouble(Some(cause));
    }

    /// Something that the user should hear once, and find in the daemon's status later.
    pub fn remark(&self, remark: String) {
        self.log(&remark);
        self.state().remarks.push((remark, false));
    }
}
