//! Brings a stored history into memory when it is first wanted, newest entries first, and builds its prefix index.

use std::path::Path;
use std::sync::Arc;

use editd_protocol::HistoryName;
use editd_sys::process::trim_memory;

use crate::history_cache::{Coverage, Load};
use crate::index::{Block, PrefixIndex};
use crate::notice::{Notice, Refusal};
use crate::queue::Change;
use crate::record::Place;
use crate::shared::{Phase, Shared};
use crate::store::{Reader, StoreError, scan};
use crate::workers::{contain, spawn};

/// Up to this many entries are quicker to scan than to index.
pub const UNINDEXED_ROWS: usize = Block::ROWS;
/// Open prompts hear of progress after the first block, and then this often.
const BLOCKS_PER_NOTICE: usize = 64;

impl Shared {
    /// Starts to load the history if nobody has. None while the database is being opened.
    pub fn start_loading(self: &Arc<Self>, history: &HistoryName) -> Option<Load> {
        let mut state = self.state();
        let epoch = match state.phase {
            Phase::Opening => return None,
            Phase::Open => state.epoch,
            Phase::Unavailable => return Some(Load::Whole),
        };
        match state.caches.get_mut(history) {
            Some(cache) if cache.load == Load::Stored => cache.load = Load::STARTED,
            cache => return Some(cache.map_or(Load::Whole, |cache| cache.load)),
        }
        drop(state);
        let loading =
            Loading { shared: self.clone(), history: history.clone(), epoch, failure: Some("internal error".into()) };
        spawn("history-load", move || loading.run());
        Some(Load::STARTED)
    }

    /// Waits until one history, or each, is loaded far enough.
    pub fn await_loaded(self: &Arc<Self>, history: Option<&HistoryName>, enough: fn(Load) -> bool) {
        let names = history.map_or_else(|| self.state().caches.keys().cloned().collect(), |name| vec![name.clone()]);
        for name in names {
            while !self.start_loading(&name).is_some_and(enough) {
                drop(self.wait_until(|state| {
                    let load = state.caches.get(&name).map_or(Load::Whole, |cache| cache.load);
                    state.phase != Phase::Opening && (load == Load::Stored || enough(load))
                }));
            }
        }
    }

    pub fn await_whole(self: &Arc<Self>, history: Option<&HistoryName>) {
        self.await_loaded(history, |load| load == Load::Whole);
    }

    /// For a job that is only right if it sees every stored entry.
    pub fn require_whole(self: &Arc<Self>, history: Option<&HistoryName>) -> Result<(), Refusal> {
        self.await_whole(history);
        let state = self.state();
        let mut chosen = state.caches.iter().filter(|(name, _)| history.is_none_or(|history| history == *name));
        let unread = chosen.find_map(|(_, cache)| cache.unread.as_ref());
        let unavailable = state.trouble.as_ref().filter(|_| state.phase == Phase::Unavailable);
        unavailable.or(unread).map_or(Ok(()), |cause| Err(Refusal::failed(cause)))
    }

    /// Builds the history's prefix index afresh, unless it is short, still loading, or being indexed.
    pub fn start_indexing(self: &Arc<Self>, history: &HistoryName) {
        let mut state = self.state();
        let Some(cache) = state.caches.get_mut(history) else { return };
        if cache.load != Load::Whole || cache.indexing.is_some() || cache.timeline.len() <= UNINDEXED_ROWS {
            return;
        }
        cache.indexing = Some(Coverage { value: true, lacks_from: Place::LAST });
        let (snapshot, epoch) = (cache.timeline.clone(), state.epoch);
        drop(state);
        let (shared, name) = (self.clone(), history.clone());
        let started = spawn("history-index", move || {
            let index = contain(&shared, || {
                // The picker's first key would otherwise wait for these.
                snapshot.blocks().iter().for_each(|block| _ = block.vocabulary());
                Arc::new(PrefixIndex::build(snapshot))
            });
            shared.finish_indexing(&name, epoch, index);
        });
        if started.is_none() {
            self.state().cache(history).indexing = None;
        }
    }

    fn finish_indexing(self: &Arc<Self>, history: &HistoryName, epoch: u64, index: Option<Arc<PrefixIndex>>) {
        let mut state = self.state();
        let Some(index) = index.filter(|_| state.epoch == epoch) else { return };
        let cache = state.cache(history);
        let usable = cache.indexing.take().filter(|indexing| indexing.value);
        let fresh = usable.as_ref().map(|usable| Coverage { value: index.clone(), lacks_from: usable.lacks_from });
        let old = std::mem::replace(&mut cache.indexed, fresh);
        drop(state);
        drop((old, index));
        self.outbox.post(Notice::Ready);
        trim_memory();
        if usable.is_none() {
            self.start_indexing(history);
        }
    }

    /// Lets `read` open the database. If that is damaged, has it repaired before returning the error.
    fn read_database(&self, read: impl FnOnce() -> Result<(), StoreError>) -> Result<(), StoreError> {
        let guard = self.reading();
        let (generation, outcome) = (*guard, read());
        drop(guard);
        if let Err(StoreError::Damaged(cause)) = &outcome {
            // The writer reports its own failure, and the caller's next read meets it.
            let _ = self.save(Change::Repair { generation, cause: cause.clone() }).recv();
        }
        outcome
    }

    /// What is wrong with the database.
    pub fn check(&self) -> Vec<String> {
        if let Ok(Err(cause)) = self.save(Change::Barrier).recv() {
            return vec![cause];
        }
        let checked = |path: &Path| {
            let error = self.read_database(|| Reader::open(path)?.check()).err()?;
            Some(format!("{} failed its check: {error}", path.display()))
        };
        self.database.as_deref().and_then(checked).into_iter().collect()
    }
}

/// However loading ends, dropping this releases those who wait for it.
struct Loading {
    shared: Arc<Shared>,
    history: HistoryName,
    epoch: u64,
    failure: Option<String>,
}

impl Loading {
    fn run(mut self) {
        let mut before = Place::LAST;
        let outcome = self.read(&mut before).or_else(|_| {
            // By then the writer has repaired the file, or found that it was replaced.
            let _ = self.shared.save(Change::Barrier).recv();
            self.read(&mut before)
        });
        self.failure = outcome.err().map(|error| error.to_string());
    }

    fn read(&self, before: &mut Place) -> Result<(), StoreError> {
        let Self { shared, history, .. } = self;
        let Some(path) = &shared.database else { return Ok(()) };
        let mut blocks = 0;
        shared.read_database(|| {
            if shared.state().epoch != self.epoch {
                return Ok(());
            }
            scan(path, history, *before, |block| {
                shared.merge(history, &block);
                *before = block.first();
                shared.state().cache(history).load = Load::From(*before);
                if blocks % BLOCKS_PER_NOTICE == 0 {
                    shared.announce_progress();
                }
                blocks += 1;
                !shared.is_closing()
            })
        })
    }
}

impl Drop for Loading {
    fn drop(&mut self) {
        let Self { shared, history, epoch, failure } = self;
        let failure = failure.as_ref().map(|cause| {
            format!("the history {history} could not be read in full ({cause}): run `edclient daemon restart`")
        });
        let mut state = shared.state();
        if state.epoch != *epoch {
            return;
        }
        let cache = state.cache(history);
        (cache.load, cache.unread) = (Load::Whole, failure.clone());
        drop(state);
        failure.into_iter().for_each(|failure| shared.log(failure));
        shared.announce_progress();
        shared.start_indexing(history);
    }
}
