//! The statements that turn records into rows, and back.

use editd_protocol::history::{ENTRY_BYTES, HistoryName};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, params};

use crate::record::{Place, Record};

/// Keys of the `meta` table.
pub const LAST_ID: &str = "last_id";
pub const SCRUB_DUE: &str = "scrub_due";

pub fn last_import_key(history: &HistoryName) -> String {
    format!("last_import {history}")
}

/// The columns of `entries`.
pub const COLUMNS: usize = 12;

pub const SELECT_BEFORE: &str = "
    SELECT position, id, text, time_ms, undated, cwd, host, terminal, exit, duration_ms FROM entries
    WHERE history = ? AND (position, id) < (?, ?) ORDER BY position DESC, id DESC";

/// Reads the columns from `position` to `duration_ms`. None if they are not an entry.
pub fn record<'a>(column: impl Fn(usize) -> ValueRef<'a>) -> Option<Record<'a>> {
    let number = |index| column(index).as_i64().ok();
    let text = |index| column(index).as_str().ok();
    Some(Record {
        place: Place::new(number(0)?, number(1)?.try_into().ok()?),
        text: text(2).filter(|text| text.len() <= ENTRY_BYTES)?,
        time_ms: number(3)?,
        undated: number(4)? != 0,
        cwd: text(5),
        host: text(6),
        terminal: text(7),
        exit: number(8).map(|status| status as i32),
        duration_ms: number(9).map(|duration| duration as u64),
    })
}

/// A record that is already there, as after a recovery, is left as it is. Gives how many were not.
pub fn insert<'a>(
    connection: &Connection,
    history: &str,
    records: impl IntoIterator<Item = Record<'a>>,
    token: Option<u64>,
) -> rusqlite::Result<usize> {
    let mut insert = connection.prepare_cached("INSERT OR IGNORE INTO entries VALUES (?,?,?,?,?,?,?,?,?,?,?,?)")?;
    let (mut inserted, mut last_id) = (0, 0);
    for Record { place, text, time_ms, undated, cwd, host, terminal, exit, duration_ms } in records {
        let (id, duration, token) = (place.id as i64, signed(duration_ms), signed(token));
        inserted += insert.execute(params![
            history,
            place.position,
            id,
            text,
            time_ms,
            undated,
            cwd,
            host,
            terminal,
            exit,
            duration,
            token
        ])?;
        last_id = last_id.max(place.id);
    }
    raise_last_id(connection, last_id)?;
    Ok(inserted)
}

pub fn raise_last_id(connection: &Connection, id: u64) -> rusqlite::Result<()> {
    let mut raise = connection.prepare_cached("UPDATE meta SET value = ?2 WHERE key = ?1 AND value < ?2")?;
    raise.execute(params![LAST_ID, id as i64]).map(drop)
}

pub fn finish(
    connection: &Connection,
    history: &HistoryName,
    place: Place,
    exit: Option<i32>,
    duration_ms: Option<u64>,
) -> rusqlite::Result<()> {
    let sql = "UPDATE entries SET exit = ?, duration_ms = ? WHERE history = ? AND position = ? AND id = ?";
    let values = params![exit, signed(duration_ms), history.as_str(), place.position, place.id as i64];
    connection.prepare_cached(sql)?.execute(values).map(drop)
}

/// Removes the entries from `first` to `last` whose ids are at most `as_of`.
pub fn delete(
    connection: &Connection,
    history: &HistoryName,
    (first, last): (Place, Place),
    as_of: u64,
) -> rusqlite::Result<()> {
    let sql = "DELETE FROM entries
               WHERE history = ? AND (position, id) >= (?, ?) AND (position, id) <= (?, ?) AND id <= ?";
    let values =
        params![history.as_str(), first.position, first.id as i64, last.position, last.id as i64, as_of as i64];
    connection.prepare_cached(sql)?.execute(values).map(drop)
}

pub fn set_meta(connection: &Connection, key: &str, value: Option<u64>) -> rusqlite::Result<()> {
    match signed(value) {
        Some(value) => connection.execute("INSERT OR REPLACE INTO meta VALUES (?, ?)", params![key, value]),
        None => connection.execute("DELETE FROM meta WHERE key = ?", [key]),
    }
    .map(drop)
}

/// SQLite's integers are signed; the bits are kept.
fn signed(number: Option<u64>) -> Option<i64> {
    number.map(|number| number as i64)
}
