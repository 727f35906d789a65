//! Makes a backup, which a client has copied into the data folder, ready to take the database's place.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use editd_protocol::sync::Uid;
use editd_sys::process;
use rusqlite::{Connection, params};

use super::database::Database;
use super::quarantine::marked_files;
use super::schema::UNSENT;
use super::{Reader, Scratch, StoreError, beside, meta, rows, scrub, segments, tombstones};
use crate::record::Tags;

const STAGED: &str = ".incoming-";

/// `number` is that of the process that staged it.
pub fn staged_file(database: &Path, number: u64) -> PathBuf {
    beside(database, &format!("{STAGED}{number}"))
}

pub fn last_id_of(staged: &Path) -> Option<u64> {
    meta::get(&Reader::open(staged).ok()?.0, meta::LAST_ID).ok()?.map(|id| id as u64)
}

/// Removes the copies that an interrupted rewrite or restore has left, since no deletion would reach them.
pub fn remove_leftovers(database: &Path) {
    let is_abandoned =
        |rest: &str| rest.split('-').next().and_then(|pid| pid.parse().ok()).is_none_or(process::has_ended);
    let staged = marked_files(database, STAGED).filter(|(_, rest)| is_abandoned(rest));
    staged.for_each(|(path, _)| drop(fs::remove_file(path)));
    drop(Scratch(beside(database, ".new")));
}

/// What the replaced database hands on.
pub struct Legacy {
    tombstones: Vec<Uid>,
    synced: bool,
    last_id: u64,
}

impl Legacy {
    pub fn of(connection: &Connection, last_id: u64) -> Result<Self, StoreError> {
        let synced = meta::get(connection, meta::SYNCED)?.is_some();
        Ok(Self { tombstones: tombstones::select(connection, "", [])?, synced, last_id })
    }
}

/// Gives the number of its entries, and of those that were left out because they have been deleted.
pub fn prepare(staged: &Path, legacy: Legacy, undelete: bool) -> Result<(u64, u64), StoreError> {
    if fs::metadata(staged)?.len() == 0 {
        return Err(StoreError::Foreign);
    }
    let mut database = Database::open(staged)?;
    database.contents()?;
    let carrier = database.traits.carrier(UNSENT);
    let transaction = database.transaction()?;
    tombstones::add(&transaction, legacy.tombstones, carrier)?;
    let mut buried = tombstones::buried_entries(&transaction)?;
    // Without sync a deletion has gone nowhere, and undoing it is what a backup is for.
    if undelete || !legacy.synced {
        let sql = "UPDATE entries SET tag = ?, carrier = min(carrier, ?) WHERE history = ? AND position = ? AND id = ?";
        let (mut retag, tags) = (transaction.prepare(sql)?, Tags::draw(0));
        for (history, place) in buried.drain(..) {
            retag.execute(params![tags.tag(place.id) as i64, UNSENT, history, place.position, place.id as i64])?;
        }
    }
    for (history, place) in &buried {
        rows::delete(&transaction, history, *place)?;
    }
    if !buried.is_empty() {
        meta::set(&transaction, meta::SCRUB_DUE, Some(1))?;
    }
    if legacy.synced {
        meta::set(&transaction, meta::SYNCED, Some(1))?;
    }
    meta::raise(&transaction, meta::LAST_ID, legacy.last_id as i64)?;
    segments::reread_all(&transaction)?;
    let entries = rows::count(&transaction)?;
    transaction.commit()?;
    if !buried.is_empty() {
        scrub::Scrub::new().advance(&mut database.connection, staged)?;
    }
    scrub::empty_log(&database.connection)?;
    database.close()?;
    File::open(staged)?.sync_all()?;
    Ok((entries, buried.len() as u64))
}
