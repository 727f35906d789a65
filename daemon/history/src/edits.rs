//! The one thread on which imports, deletions, retention, restores and sync take turns, so that none sees another half done.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use editd_protocol::history::{HistoryName, HistoryReply};
use editd_protocol::sync::SyncRequest;
use editd_sys::process::trim_memory;

use crate::config::{Config, Retention};
use crate::import::{Batch, Imports};
use crate::notice::{Answer, Refusal};
use crate::queue::Change;
use crate::shared::Shared;
use crate::store::{last_id_of, staged_file};
use crate::workers::Pool;
use crate::{arrivals, remove};

/// How often entries are checked for their age, while there are requests.
const RETENTION_INTERVAL: Duration = Duration::from_secs(3600);

pub struct Edits {
    pool: Pool<Imports>,
    /// The clients with an import under way.
    importing: HashSet<u64>,
    retained_at: Option<Instant>,
    /// Each retention job holds a clone.
    retaining: Arc<()>,
}

impl Edits {
    pub fn new() -> Self {
        Self {
            pool: Pool::new("history-edit", 1),
            importing: HashSet::new(),
            retained_at: None,
            retaining: Arc::new(()),
        }
    }

    pub fn run(&mut self, shared: &Arc<Shared>, job: impl FnOnce(&Arc<Shared>) + Send + 'static) {
        self.pool.run(shared, move |shared, _| job(shared));
    }

    pub fn import(&mut self, shared: &Arc<Shared>, config: Arc<Config>, client: u64, batch: Batch, answer: Answer) {
        let (retention, last) = (config.retention, batch.last);
        self.importing.insert(client);
        self.pool.run(shared, move |shared, imports| {
            answer.send(imports.take(shared, &config, client, batch).map(HistoryReply::Imported));
            if last {
                trim_memory();
            }
        });
        if last {
            self.importing.remove(&client);
            self.retain(shared, retention, None);
        }
    }

    pub fn sync(&mut self, shared: &Arc<Shared>, config: Arc<Config>, request: SyncRequest, answer: Answer) {
        self.pool.run(shared, move |shared, imports| {
            answer.send(arrivals::serve(shared, config, imports, request).map(HistoryReply::Sync));
        });
    }

    pub fn restore(&mut self, shared: &Arc<Shared>, staged: u64, undelete: bool, answer: Answer) {
        self.run(shared, move |shared| {
            let staged = shared.database.as_deref().map(|path| staged_file(path, staged)).unwrap_or_default();
            // Lines that are entered meanwhile go into the restored database, so their ids must be free there.
            shared.raise_last_id(last_id_of(&staged).unwrap_or(0));
            let restored = shared.ask_writer(|outcome| Change::Restore { staged, undelete, outcome });
            answer.send(restored.map(HistoryReply::Restored).map_err(Refusal::failed));
        });
        self.retention_changed();
    }

    pub fn end_import(&mut self, shared: &Arc<Shared>, client: u64) {
        if self.importing.remove(&client) {
            self.pool.run(shared, move |shared, imports| imports.abandon(shared, client));
        }
    }

    pub fn retention_changed(&mut self) {
        self.retained_at = None;
    }

    pub fn is_retaining(&self) -> bool {
        Arc::strong_count(&self.retaining) > 1
    }

    pub fn retain_if_due(&mut self, shared: &Arc<Shared>, config: &Config) {
        if config.retention.is_set() && self.retained_at.is_none_or(|then| then.elapsed() > RETENTION_INTERVAL) {
            self.retained_at = Some(Instant::now());
            self.retain(shared, config.retention, None);
        }
    }

    pub fn retain_if_over(&mut self, shared: &Arc<Shared>, config: &Config, history: &HistoryName) {
        if remove::is_over_limit(shared, config.retention, history) {
            self.retain(shared, config.retention, Some(history.clone()));
        }
    }

    fn retain(&mut self, shared: &Arc<Shared>, retention: Retention, history: Option<HistoryName>) {
        if retention.is_set() {
            let retaining = self.retaining.clone();
            self.run(shared, move |shared| {
                remove::expire(shared, retention, history.as_ref());
                drop(retaining);
            });
        }
    }

    pub fn finish(&mut self, shared: &Arc<Shared>, deadline: Instant) {
        for client in self.importing.clone() {
            self.end_import(shared, client);
        }
        self.pool.finish(deadline);
    }
}
