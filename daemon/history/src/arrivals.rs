//! Serves the syncer. The database is what it talks to, and the index follows what other machines have changed there.

use std::collections::HashSet;
use std::sync::Arc;

use editd_protocol::history::{HistoryChange, HistoryName};
use editd_protocol::sync::{SyncEntry, SyncReply, SyncRequest};

use crate::config::Config;
use crate::history_cache::{HistoryCache, Load};
use crate::import::Imports;
use crate::index::Block;
use crate::notice::Refusal;
use crate::queue::{Arrivals, Change};
use crate::record::{Place, Record};
use crate::remove::{self, Copies};
use crate::shared::Shared;

/// More entries than this are announced as an import is, by their number.
const ANNOUNCED_SINGLY: usize = 64;

type Rows = [(Place, SyncEntry)];

pub fn serve(
    shared: &Arc<Shared>,
    config: Arc<Config>,
    imports: &mut Imports,
    request: SyncRequest,
) -> Result<SyncReply, Refusal> {
    if matches!(&request, SyncRequest::Apply { batch, .. } if batch.entries.iter().any(|entry| entry.undated)) {
        imports.release(shared)?;
    }
    let retention = config.retention;
    let (reply, arrivals) =
        shared.ask_writer(|outcome| Change::Sync { request, config, outcome }).map_err(Refusal::failed)?;
    let Arrivals { mut added, mut changed, mut superseded, mut deleted } = arrivals;
    let twins: HashSet<_> = superseded.iter().map(|(_, entry)| line_of(entry)).collect();
    added.iter().filter(|(_, entry)| !twins.contains(&line_of(entry))).for_each(|(_, entry)| imports.learn(entry));
    by_history(&mut added).for_each(|(history, rows)| add(shared, history, rows));
    by_history(&mut changed).for_each(|(history, rows)| change(shared, history, rows));
    for (history, rows) in by_history(&mut superseded).chain(by_history(&mut deleted)) {
        await_loader(shared, history);
        remove::forget(shared, history, &rows.iter().map(|(place, _)| *place).collect::<Vec<_>>());
    }
    if !deleted.is_empty()
        && let Err(failure) = Copies::of(shared).erase(|| records(&deleted), &[])
    {
        shared.remark(&failure);
    }
    for (history, _) in by_history(&mut added).filter(|_| retention.is_set()) {
        shared.await_whole(Some(history));
        if remove::is_over_limit(shared, retention, history) {
            remove::expire(shared, retention, Some(history));
        }
    }
    Ok(reply)
}

fn line_of(entry: &SyncEntry) -> (&HistoryName, &str, Option<u32>) {
    (&entry.history, &entry.text, entry.occurrence)
}

/// Each history's rows, in order.
fn by_history(rows: &mut Rows) -> impl Iterator<Item = (&HistoryName, &Rows)> {
    rows.sort_by(|(place, entry), (other_place, other)| (&entry.history, place).cmp(&(&other.history, other_place)));
    rows.chunk_by(|(_, entry), (_, next)| entry.history == next.history).map(|rows| (&rows[0].1.history, rows))
}

fn records(rows: &Rows) -> impl DoubleEndedIterator<Item = Record<'_>> {
    rows.iter().map(|(place, entry)| Record::of_synced(entry, *place))
}

/// A history that nobody has asked for takes no memory: its loader will find the entries in the database.
fn add(shared: &Shared, history: &HistoryName, rows: &Rows) {
    let stored = || HistoryCache { load: Load::Stored, ..HistoryCache::default() };
    if shared.state().caches.entry(history.clone()).or_insert_with(stored).load != Load::Stored {
        Block::pack(records(rows)).iter().for_each(|block| shared.merge(history, block));
    }
    if rows.len() <= ANNOUNCED_SINGLY {
        records(rows).for_each(|record| shared.announce(HistoryChange::Added(record.to_entry(history))));
    } else {
        shared.announce(HistoryChange::Imported { history: history.clone(), count: rows.len() as u64 });
    }
    shared.announce_progress();
}

fn change(shared: &Arc<Shared>, history: &HistoryName, rows: &Rows) {
    await_loader(shared, history);
    let mut rest = rows;
    while let Some(&(first, _)) = rest.first() {
        let passed = shared.splice(history, |timeline| {
            let mut passed = 0;
            let splice = timeline.plan_edit(first, |record| {
                passed += rest[passed..].iter().take_while(|(place, _)| *place <= record.place).count();
                let same = records(&rest[..passed]).next_back().filter(|other| other.place == record.place);
                Some(same.map_or(record, |same| record.joined(same)))
            });
            (splice, passed)
        });
        rest = &rest[passed.max(1)..];
    }
    shared.state().cache(history).note_added(rows[0].0);
    for record in records(rows).take(ANNOUNCED_SINGLY) {
        shared.announce(HistoryChange::Finished(record.to_entry(history)));
    }
}

/// A loader that is under way may be reading the database as it was before the change.
fn await_loader(shared: &Arc<Shared>, history: &HistoryName) {
    let load = shared.state().cache(history).load;
    if matches!(load, Load::From(_)) {
        shared.await_whole(Some(history));
    }
}
