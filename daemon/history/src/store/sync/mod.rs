//! Answers the syncer's requests from the database. `editd_protocol::sync` has the rules.

mod apply;
mod enrol;
mod stored;
mod twins;
mod unsent;

use editd_protocol::HistoryName;
use editd_protocol::sync::{SyncReply, SyncRequest, Uid};
use rusqlite::{Connection, TransactionBehavior};
pub use twins::Twins;

use super::database::Database;
use super::{StoreError, meta, segments, tombstones};
use crate::config::Config;
use crate::queue::Arrivals;
use crate::shared::Shared;

pub fn serve(
    shared: &Shared,
    database: &mut Database,
    config: &Config,
    request: &SyncRequest,
) -> Result<(SyncReply, Arrivals), StoreError> {
    // After a failure it may know of rows that were rolled back.
    let mut twins = std::mem::take(&mut database.twins);
    enrol::enrol(database, &mut twins)?;
    let transaction = database.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    note_skipped(&transaction, &config.sync_skip)?;
    let mut arrivals = Arrivals::default();
    let reply = match request {
        SyncRequest::Segments => SyncReply::Segments(segments::list(&transaction)?),
        SyncRequest::Waiting => unsent::count(&transaction, &config.sync_skip)?,
        SyncRequest::Unsent => SyncReply::Unsent(unsent::batch(&transaction, &config.sync_skip)?),
        SyncRequest::Apply { name, bytes, batch } => {
            arrivals = apply::apply(shared, &transaction, &mut twins, config, name, *bytes, batch)?;
            let added = (arrivals.added.len() - arrivals.superseded.len()) as u64;
            SyncReply::Applied { added, removed: arrivals.deleted.len() as u64 }
        }
        SyncRequest::Forget(names) => {
            names.iter().try_for_each(|name| segments::forget(&transaction, name))?;
            SyncReply::Done
        }
        SyncRequest::Screen { name, entries } => SyncReply::Deleted(screen(&transaction, name, entries)?),
    };
    transaction.commit()?;
    // With nothing left to send, the round is over.
    if !matches!(&reply, SyncReply::Unsent(batch) if batch.is_empty()) {
        twins.trim();
        database.twins = twins;
    }
    Ok((reply, arrivals))
}

/// Remembers which histories are skipped. When one no longer is, any segment may hold entries that are missing here.
fn note_skipped(connection: &Connection, skipped: &[HistoryName]) -> rusqlite::Result<()> {
    for (name, _) in meta::by_history(connection, meta::SKIP)? {
        if !skipped.iter().any(|history| history.as_str() == name) {
            meta::set(connection, &format!("{}{name}", meta::SKIP), None)?;
            segments::reread_all(connection)?;
        }
    }
    skipped.iter().try_for_each(|history| meta::raise(connection, &meta::key(meta::SKIP, history), 1))
}

fn screen(connection: &Connection, name: &str, entries: &[Uid]) -> rusqlite::Result<Vec<Uid>> {
    let mut deleted = Vec::new();
    for &uid in entries {
        if tombstones::has(connection, uid)? {
            deleted.push(uid);
        }
    }
    segments::set_suspect(connection, name, !deleted.is_empty())?;
    Ok(deleted)
}
