//! Writes the index's changes to the database.

use editd_protocol::HistoryName;
use editd_protocol::sync::Uid;
use rusqlite::{Connection, params};

use super::database::Traits;
use super::rows::{self, Common};
use super::schema::{UNNUMBERED, UNSENT};
use super::{meta, tombstones};
use crate::queue::{Change, Removal};
use crate::record::Place;

/// Whether [`write`] has anything to do for it.
pub fn is_written(change: &Change) -> bool {
    change.entries().is_some() || matches!(change, Change::Remove { .. } | Change::LastImport { .. })
}

/// `epoch` is the index's.
pub fn write(connection: &Connection, traits: Traits, epoch: u64, change: &Change) -> rusqlite::Result<()> {
    match change {
        Change::Add { history, block, token } => {
            let (history, token, carrier) = (history.as_str(), *token, traits.carrier(UNSENT));
            rows::insert(connection, Common { history, token, occurrence: None, carrier }, block.records()).map(drop)
        }
        Change::Import { history, block } => {
            let common = Common { history: history.as_str(), carrier: traits.carrier(UNNUMBERED), ..Common::default() };
            rows::insert(connection, common, block.records()).map(drop)
        }
        Change::Update { history, block } => {
            block.records().try_for_each(|record| rows::update(connection, history.as_str(), record))
        }
        // In another database the same runs may take in entries that nobody has seen.
        Change::Remove { history, runs, as_of, reason, .. } if as_of.epoch == epoch => {
            remove(connection, traits, history, runs, as_of.id, *reason)
        }
        Change::LastImport { history, first_id } => {
            meta::set(connection, &meta::key(meta::LAST_IMPORT, history), first_id.map(|id| id as i64))
        }
        _ => Ok(()),
    }
}

/// Removes the entries of each run whose ids are at most `last_id`.
fn remove(
    connection: &Connection,
    traits: Traits,
    history: &HistoryName,
    runs: &[(Place, Place)],
    last_id: u64,
    reason: Removal,
) -> rusqlite::Result<()> {
    const RUN: &str =
        "FROM entries WHERE history = ? AND (position, id) >= (?, ?) AND (position, id) <= (?, ?) AND id <= ?";
    let mut select = connection.prepare_cached(&format!("SELECT time_ms, tag, id {RUN}"))?;
    let mut delete = connection.prepare_cached(&format!("DELETE {RUN}"))?;
    let mut uids = Vec::new();
    for (first, last) in runs {
        let run =
            params![history.as_str(), first.position, first.id as i64, last.position, last.id as i64, last_id as i64];
        if reason == Removal::Deleted {
            for row in select.query_map(run, |row| <(i64, Option<i64>, i64)>::try_from(row))? {
                let (time_ms, tag, id) = row?;
                uids.push(Uid { time_ms, tag: tag.map_or(traits.first_tags.tag(id as u64), |tag| tag as u64) });
            }
        }
        delete.execute(run)?;
    }
    match (reason, runs.last()) {
        (Removal::Deleted, _) => {
            tombstones::add(connection, uids, traits.carrier(UNSENT))?;
            meta::set(connection, meta::SCRUB_DUE, Some(1))
        }
        (Removal::Expired, Some((_, last))) if traits.enrolled => {
            meta::raise(connection, &meta::key(meta::FLOOR, history), last.position)
        }
        (Removal::Expired, _) => Ok(()),
    }
}
