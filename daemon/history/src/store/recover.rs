//! Replaces a damaged database with one that holds all that can still be read, and sets the old one aside.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use editd_protocol::HistoryName;
use rusqlite::types::ValueRef;

use super::database::Database;
use super::quarantine::unused_quarantine_name;
use super::salvage::Pages;
use super::{StoreError, beside, rows};
use crate::shared::Shared;

/// The new file is complete before the old one moves, so a crash at any point loses nothing.
pub fn recover(shared: &Shared, path: &Path, cause: &str) -> Result<(), StoreError> {
    let mut generation = shared.replacing();
    let fresh = beside(path, ".new");
    let remove_fresh =
        || ["", "-wal", "-shm"].iter().try_for_each(|end| if_present(fs::remove_file(beside(&fresh, end))));
    remove_fresh()?;
    let count = rebuild(shared, path, &fresh).inspect_err(|_| drop(remove_fresh()))?;
    let copy = unused_quarantine_name(path);
    // A link keeps a database under the usual name at every moment. Some file systems have none.
    fs::hard_link(path, &copy).or_else(|_| fs::rename(path, &copy))?;
    if_present(fs::rename(beside(path, "-wal"), beside(&copy, "-wal")))?;
    if_present(fs::remove_file(beside(path, "-shm")))?;
    fs::rename(&fresh, path)?;
    *generation += 1;
    shared.remark(format!(
        "the history database was damaged ({cause}); {count} entries were recovered, and the old file is kept as {}",
        copy.display()
    ));
    Ok(())
}

fn rebuild(shared: &Shared, damaged: &Path, fresh: &Path) -> Result<usize, StoreError> {
    let mut database = Database::open(fresh)?;
    let transaction = database.connection.transaction()?;
    let mut count = 0;
    Pages::open(damaged)?.for_each_row(|row| {
        match row {
            [ValueRef::Text(key), ValueRef::Integer(id @ 0..ID_LIMIT)] if *key == rows::LAST_ID.as_bytes() => {
                rows::raise_last_id(&transaction, *id as u64)?;
            }
            [name, columns @ .., token] if row.len() == rows::COLUMNS => {
                let history = name.as_str().ok().filter(|name| name.parse::<HistoryName>().is_ok());
                let record = rows::record(|index| columns[index]).filter(|record| record.place.id < ID_LIMIT as u64);
                if let Some(history) = history {
                    count +=
                        rows::insert(&transaction, history, record, token.as_i64().ok().map(|token| token as u64))?;
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    // What was read before the damage happened is whole in memory.
    for (history, timeline) in shared.snapshots(None) {
        count += rows::insert(&transaction, history.as_str(), timeline.lines().map(|line| line.record()), None)?;
    }
    transaction.commit()?;
    super::scrub::empty_log(&database.connection)?;
    database.close()?;
    File::open(fresh)?.sync_all()?;
    Ok(count)
}

/// A greater id can only be damage, and would leave no room for new ones.
const ID_LIMIT: i64 = 1 << 53;

fn if_present(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
