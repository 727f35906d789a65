//! Takes in files batch by batch: leaves out what is private or already there, and puts the rest in its place.

mod known;
mod overlap;
mod placing;

use std::collections::HashMap;
use std::sync::Arc;

use editd_protocol::ErrorKind;
use editd_protocol::history::{HistoryChange, HistoryName, ImportCounts, NewEntry, SkipReason};
use editd_protocol::sync::SyncEntry;

use self::known::{Keys, Known};
use self::overlap::Overlap;
use self::placing::Placing;
use crate::config::Config;
use crate::index::Timeline;
use crate::notice::Refusal;
use crate::privacy;
use crate::queue::Change;
use crate::record::{Place, Record};
use crate::shared::Shared;

/// How many entries of a file it takes to tell where it overlaps the last one.
const HEAD_ENTRIES: usize = 256;

pub struct Batch {
    pub history: HistoryName,
    pub entries: Vec<NewEntry>,
    pub last: bool,
}

/// The imports under way, by client.
#[derive(Default)]
pub struct Imports {
    keys: Keys,
    open: HashMap<u64, Import>,
}

impl Imports {
    /// After an error the import is over; what it added stays.
    pub fn take(
        &mut self,
        shared: &Arc<Shared>,
        config: &Config,
        client: u64,
        batch: Batch,
    ) -> Result<ImportCounts, Refusal> {
        let mut import = match self.open.remove(&client) {
            Some(import) => import,
            None => self.begin(shared, &batch.history)?,
        };
        let outcome = if import.history == batch.history {
            import.screen(config, batch.entries);
            self.advance(shared, &mut import, batch.last)
        } else {
            let message = format!("an import into the history {} is still under way", import.history);
            Err(Refusal::new(ErrorKind::Invalid, message))
        };
        let counts = import.counts;
        if batch.last || outcome.is_err() {
            import.end(shared);
        } else {
            self.open.insert(client, import);
        }
        outcome.map(|()| counts)
    }

    /// Keeps what a client sent before it left.
    pub fn abandon(&mut self, shared: &Arc<Shared>, client: u64) {
        if let Some(mut import) = self.open.remove(&client) {
            // There is nobody to tell, and the writer logs its own faults.
            let _ = self.advance(shared, &mut import, true);
            import.end(shared);
        }
    }

    /// Stores what the imports hold back, before another machine's copy of the same lines can arrive.
    pub fn release(&mut self, shared: &Shared) -> Result<(), Refusal> {
        self.open.values_mut().try_for_each(|import| import.placing.release(shared, &import.history))
    }

    /// An entry has arrived from another machine, which may be importing the same file.
    pub fn learn(&mut self, entry: &SyncEntry) {
        for import in self.open.values_mut().filter(|import| import.history == entry.history) {
            import.known.learn(&entry.text, (!entry.undated).then_some(entry.uid.time_ms));
            import.alone = false;
        }
    }

    fn begin(&mut self, shared: &Arc<Shared>, history: &HistoryName) -> Result<Import, Refusal> {
        shared.require_whole(Some(history))?;
        // What another import holds back must be in the history, for this one to see it.
        let mut alone = true;
        for other in self.open.values_mut().filter(|other| other.history == *history) {
            other.placing.release(shared, history)?;
            (other.alone, alone) = (false, false);
        }
        let mut state = shared.state();
        let cache = state.cache(history);
        let (before, last_import) = (cache.timeline.clone(), cache.last_import.take());
        drop(state);
        shared.queue.push(Change::LastImport { history: history.clone(), first_id: None });
        Ok(Import {
            history: history.clone(),
            counts: ImportCounts::default(),
            known: Known::new(self.keys.clone(), before.clone()),
            placing: Placing::new(&before, shared.state().last_id),
            before,
            last_import,
            screened: Vec::new(),
            overlap: None,
            alone,
        })
    }

    fn advance(&mut self, shared: &Shared, import: &mut Import, last: bool) -> Result<(), Refusal> {
        if import.overlap.is_none() && import.last_import.is_some() && import.screened.len() < HEAD_ENTRIES && !last {
            return Ok(());
        }
        let fresh = import.sort_out(&self.keys);
        for other in self.open.values_mut().filter(|other| other.history == import.history) {
            fresh.iter().for_each(|(entry, _)| other.known.learn(&entry.text, entry.time_ms));
        }
        import.placing.place(shared, &import.history, fresh)?;
        if last {
            import.placing.release(shared, &import.history)?;
            import.placing.await_saved()?;
        }
        Ok(())
    }
}

struct Import {
    history: HistoryName,
    counts: ImportCounts,
    /// The history when the import began.
    before: Timeline,
    last_import: Option<u64>,
    /// Entries that may be recorded, and have not been compared with the history yet.
    screened: Vec<NewEntry>,
    known: Known,
    overlap: Option<Overlap>,
    placing: Placing,
    /// False if another import into the history ran at the same time.
    alone: bool,
}

impl Import {
    fn screen(&mut self, config: &Config, mut entries: Vec<NewEntry>) {
        let counts = &mut self.counts;
        entries.retain(|entry| {
            let fits = Record::of(entry, Place::FIRST, 0).check_size();
            let reason = fits.map(|()| privacy::reason_to_leave_out(&entry.text, config));
            *match reason {
                Ok(None) => return true,
                Ok(Some(SkipReason::Secret)) => &mut counts.secret,
                Ok(Some(SkipReason::Ignored)) => &mut counts.ignored,
                _ => &mut counts.unusable,
            } += 1;
            false
        });
        self.screened.append(&mut entries);
    }

    /// Gives the screened entries that are new, each with the last time that the file gave up to there.
    fn sort_out(&mut self, keys: &Keys) -> Vec<(NewEntry, Option<i64>)> {
        let overlap = self.overlap.get_or_insert_with(|| {
            let overlap = Overlap::find(keys, &self.before, self.last_import, &self.screened);
            self.known.leave_out_undated_before(overlap.first_id());
            overlap
        });
        let mut fresh = Vec::with_capacity(self.screened.len());
        for entry in self.screened.drain(..) {
            let known = self.known.take(&entry);
            if entry.time_ms.is_none() {
                overlap.follow(keys, &entry.text, known);
            }
            let latest_time = self.placing.note_time(entry.time_ms);
            if known {
                self.counts.already_there += 1;
            } else {
                self.counts.added += 1;
                fresh.push((entry, latest_time));
            }
        }
        fresh
    }

    fn end(self, shared: &Arc<Shared>) {
        let Self { history, counts, overlap, placing, alone, last_import, .. } = self;
        let first_id = match overlap {
            Some(overlap) if alone && overlap.has_followed() => overlap.start_of_file(placing.first_undated_id()),
            _ => last_import.filter(|_| alone),
        };
        shared.state().cache(&history).last_import = first_id;
        shared.queue.push(Change::LastImport { history: history.clone(), first_id });
        if counts.added > 0 {
            shared.start_indexing(&history);
            shared.announce(HistoryChange::Imported { history, count: counts.added });
        }
    }
}
