//! What the daemon's loop and the workers share. The lock on it is never held across a scan or a system call that waits.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard, mpsc};

use editd_protocol::history::{HistoryChange, HistoryName};

use crate::history_cache::{HistoryCache, Load};
use crate::index::{Block, Splice, Timeline};
use crate::lock::lock;
use crate::notice::{Notice, Outbox};
use crate::queue::{AsOf, Change, Queue, Task};
use crate::record::{Place, Record, Tags, now_ms};
use crate::remarks::Remarks;
use crate::stamp::Stamp;
use crate::tokens::Tokens;

/// What the index needs to know of a database before it reads any entry.
#[derive(Default)]
pub struct Contents {
    pub last_id: u64,
    pub newest_position: i64,
    /// Each history, with the id at which its latest import starts.
    pub histories: Vec<(HistoryName, Option<u64>)>,
    /// Oldest first.
    pub tokens: Vec<(u64, HistoryName, Place)>,
    pub scrub_due: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Opening,
    Open,
    /// The database cannot be read; only what was added since the start is known.
    Unavailable,
}

#[derive(Default)]
pub struct State {
    pub phase: Phase,
    /// Counts the times that the index has started afresh, on another database.
    pub epoch: u64,
    pub last_id: u64,
    /// For the lines that are entered.
    pub tags: Tags,
    pub newest_position: i64,
    pub caches: BTreeMap<HistoryName, HistoryCache>,
    pub tokens: Tokens,
    /// Why nothing can be saved just now.
    pub trouble: Option<String>,
    /// The database is a newer release's. An answer from memory alone would pass for the whole history.
    pub refused: bool,
    /// The database's file when the writer last made sure that it is the one that it has open.
    pub verified: Option<Stamp>,
    /// How many such looks later requests wait for.
    pub verifying: usize,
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
    pub remarks: Remarks,
    state: Mutex<State>,
    progress: Condvar,
    /// Counts the times that the database's file has been replaced.
    generation: RwLock<u64>,
    closing: AtomicBool,
}

impl Shared {
    pub fn new(database: Option<PathBuf>, outbox: Outbox) -> Self {
        Self {
            remarks: Remarks::open(database.as_ref().map(|path| path.with_extension("db.warnings"))),
            database,
            outbox: Arc::new(outbox),
            queue: Queue::default(),
            state: Mutex::new(State { tags: Tags::draw(0), ..State::default() }),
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

    /// Passes the entry at `place` through `edit`, if it is in memory, and gives what became of it.
    pub fn edit(
        &self,
        history: &HistoryName,
        place: Place,
        mut edit: impl FnMut(Record<'_>) -> Option<Arc<Block>>,
    ) -> Option<Arc<Block>> {
        self.splice(history, |timeline| {
            let edited = timeline.get(place).and_then(|line| edit(line.record()));
            let new = edited.as_ref().map(|block| block.line(0).record());
            (timeline.plan_edit(place, |old| new.filter(|_| old.place == place).or(Some(old))), edited)
        })
    }

    /// Queues a change. The receiver gets the outcome.
    pub fn save(&self, change: Change) -> mpsc::Receiver<Result<(), String>> {
        let (sender, receiver) = mpsc::channel();
        self.queue.push(Task::new(change, move |outcome| drop(sender.send(outcome))));
        receiver
    }

    /// Has the writer do a job, and waits for what it sends.
    pub fn ask_writer<T>(&self, job: impl FnOnce(mpsc::Sender<T>) -> Change) -> Result<T, String> {
        let (sender, receiver) = mpsc::channel();
        let outcome = self.save(job(sender)).recv().unwrap_or(Ok(()));
        outcome.and_then(|()| receiver.try_recv().map_err(|_| "the history is no longer being saved".to_owned()))
    }

    /// If something has written to the database's file, makes later requests wait until the writer has had a look.
    pub fn verify_file(self: &Arc<Self>) {
        let (Some(path), Some(verified)) = (&self.database, self.state().verified) else { return };
        if Stamp::of(path) != Some(verified) {
            self.state().verifying += 1;
            let shared = self.clone();
            self.queue.push(Task::new(Change::Verify, move |_| {
                shared.state().verifying -= 1;
                shared.outbox.post(Notice::Ready);
            }));
        }
    }

    /// The writer has opened the database for the first time, or else another one, whose entries take the place of
    /// all that are in memory. Gives the last id of those.
    pub fn opened(&self, contents: Contents) -> u64 {
        let mut state = self.state();
        let (mut forgotten, mut last_forgotten) = (BTreeMap::new(), 0);
        if state.phase == Phase::Open {
            (forgotten, last_forgotten) = (std::mem::take(&mut state.caches), state.last_id);
            (state.epoch, state.tokens) = (state.epoch + 1, Tokens::default());
        }
        state.phase = Phase::Open;
        state.last_id = state.last_id.max(contents.last_id);
        state.tags = Tags::draw(state.last_id);
        state.newest_position = state.newest_position.max(contents.newest_position);
        for (history, last_import) in contents.histories {
            let cache = state.cache(&history);
            (cache.load, cache.last_import) = (Load::Stored, last_import);
        }
        for (token, history, place) in contents.tokens {
            state.tokens.insert(token, history, place);
        }
        drop(state);
        // It names no entry, and makes prompts and the syncer look again.
        forgotten.into_keys().for_each(|history| self.announce(HistoryChange::Deleted { history, ids: Vec::new() }));
        self.announce_progress();
        last_forgotten
    }

    pub fn as_of(&self) -> AsOf {
        let state = self.state();
        AsOf { epoch: state.epoch, id: state.last_id }
    }

    pub fn raise_last_id(&self, id: u64) {
        let mut state = self.state();
        state.last_id = state.last_id.max(id);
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

    /// Something that every caller is warned of, until a person has been shown it.
    pub fn remark(&self, remark: &str) {
        self.log(remark);
        self.remarks.add(remark);
    }
}
