//! Builds a sound database from all that can still be read of one that is damaged, or has been replaced.

use std::fs::{self, File};
use std::path::Path;

use editd_protocol::HistoryName;
use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::database::Database;
use super::quarantine::{self, DAMAGED, REPLACED};
use super::rows::{self, Common};
use super::salvage::Pages;
use super::watch::{Fate, Watch};
use super::{Scratch, StoreError, beside, if_present, meta, scrub, tombstones};
use crate::record::{Record, Tags};
use crate::shared::Shared;

/// A greater id can only be damage, and would leave no room for new ones.
const ID_LIMIT: i64 = 1 << 53;

/// The new file is complete before the old one moves, so a crash at any point loses nothing.
pub fn recover(shared: &Shared, path: &Path, cause: &str) -> Result<(), StoreError> {
    let fresh = Scratch::at(beside(path, ".new"))?;
    let count = rebuild(shared, &Pages::open(Some(File::open(path)?), path)?, &fresh.0)?;
    let copy = quarantine::swap(path, &fresh.0, DAMAGED)?;
    shared.remark(&format!(
        "the history database was damaged ({cause}); {count} entries were recovered, and the old file is kept as {}",
        copy.display()
    ));
    Ok(())
}

/// Clears the way for the file that has taken the database's place, which the old log would ruin. Unless the database
/// was just removed, what is left of it is kept aside.
pub fn make_way(
    shared: &Shared,
    path: &Path,
    old: Option<Database>,
    watch: Watch,
    fate: Fate,
) -> Result<(), StoreError> {
    let has_own_log = watch.has_own_log();
    if let Some(old) = old.filter(|_| fate != Fate::Overwritten && has_own_log) {
        // The file may only have been moved, and is whole with its log in it.
        let _ = scrub::empty_log(&old.connection);
    }
    let kept = Some(fate).filter(|&fate| fate != Fate::Removed).map(|fate| {
        let fresh = Scratch::at(beside(path, ".new"))?;
        let pages = Pages::open((fate == Fate::Displaced).then(|| watch.into_file()), path)?;
        let (count, copy) = (rebuild(shared, &pages, &fresh.0)?, quarantine::unused_name(path, REPLACED));
        fs::rename(&fresh.0, &copy)?;
        Ok::<_, StoreError>(format!("{count} entries of the old one are kept in {}", copy.display()))
    });
    let log = beside(path, "-wal");
    match &kept {
        _ if !has_own_log => {}
        // Renaming needs no room on the disk.
        Some(Err(_)) => if_present(fs::rename(log, beside(&quarantine::unused_name(path, DAMAGED), "-wal")))?,
        _ => if_present(fs::remove_file(log))?,
    }
    if_present(fs::remove_file(beside(path, "-shm")))?;
    shared.remark(&match kept {
        None => format!("{} was removed while the daemon ran, so the history starts afresh", path.display()),
        Some(kept) => format!(
            "{} was replaced while the daemon ran, and the new file is in use; {}; `edclient history restore` is the \
             safe way to put a backup in place",
            path.display(),
            kept.unwrap_or_else(|error| format!("the old one could not be kept ({error})"))
        ),
    });
    Ok(())
}

/// Gives the number of entries. None has a carrier, so sync reads its whole store again and fills the gaps.
fn rebuild(shared: &Shared, pages: &Pages, fresh: &Path) -> Result<u64, StoreError> {
    let mut database = Database::create(fresh)?;
    let mut first_tags = database.traits.first_tags;
    let transaction = database.transaction()?;
    let (mut uids, mut has_origin) = (Vec::new(), false);
    pages.for_each_row(|row| {
        match *row {
            [key, ValueRef::Text(origin)] if key.as_str() == Ok(meta::ORIGIN) => {
                (first_tags, has_origin) = (Tags::of_origin(&String::from_utf8_lossy(origin)), true);
            }
            [key @ ValueRef::Text(_), ValueRef::Integer(value)] => keep_value(&transaction, key, value)?,
            // The table has the uid first, and its index the carrier.
            [first, second] => uids.extend(tombstones::uid(first).or(tombstones::uid(second))),
            _ => {}
        }
        Ok(())
    })?;
    // What was read before the damage happened is whole in memory.
    let insert_remembered = || {
        shared.snapshots(None).iter().try_for_each(|(history, timeline)| {
            let common = Common { history: history.as_str(), ..Common::default() };
            rows::insert(&transaction, common, timeline.lines().map(|line| line.record())).map(drop)
        })
    };
    // Only memory has the tags of schema 1's rows then.
    if !has_origin {
        insert_remembered()?;
    }
    pages.for_each_row(|row| {
        if let Some((common, record)) = entry(row, first_tags) {
            rows::insert(&transaction, common, [record])?;
        }
        Ok(())
    })?;
    insert_remembered()?;
    tombstones::add(&transaction, uids, None)?;
    let buried = tombstones::buried_entries(&transaction)?;
    buried.iter().try_for_each(|(history, place)| rows::delete(&transaction, history, *place))?;
    meta::set(&transaction, meta::SCRUB_DUE, (!buried.is_empty()).then_some(1))?;
    let count = rows::count(&transaction)?;
    transaction.commit()?;
    scrub::empty_log(&database.connection)?;
    database.close()?;
    File::open(fresh)?.sync_all()?;
    Ok(count)
}

fn keep_value(connection: &Connection, key: ValueRef<'_>, value: i64) -> rusqlite::Result<()> {
    match key.as_str() {
        Ok(key @ meta::LAST_ID) if (0..ID_LIMIT).contains(&value) => meta::raise(connection, key, value),
        Ok(key) if key == meta::SYNCED || key.starts_with(meta::FLOOR) => meta::raise(connection, key, value),
        _ => Ok(()),
    }
}

/// A row of `entries`. One that schema 1 wrote ends with its token.
fn entry<'a>(row: &[ValueRef<'a>], first_tags: Tags) -> Option<(Common<'a>, Record<'a>)> {
    const TOKEN: usize = 11;
    const TAG: usize = 12;
    const OCCURRENCE: usize = 13;
    let row = Some(row).filter(|row| matches!(row.len(), 12 | 15))?;
    let column = |index: usize| row.get(index).copied().unwrap_or(ValueRef::Null);
    let number = |index| column(index).as_i64().ok();
    let history = column(0).as_str().ok().filter(|name| name.parse::<HistoryName>().is_ok())?;
    let record =
        rows::record(|index| column(if index + 1 == rows::RECORD_COLUMNS { TAG } else { index + 1 }), first_tags);
    let (token, occurrence) = (number(TOKEN).map(|token| token as u64), number(OCCURRENCE).map(|number| number as u32));
    Some((
        Common { history, token, occurrence, carrier: None },
        record.filter(|record| record.place.id < ID_LIMIT as u64)?,
    ))
}
