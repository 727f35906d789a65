//! The statements that turn records into rows, and back.

use std::sync::LazyLock;

use editd_protocol::history::{ENTRY_BYTES, HistoryName};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Statement, ToSql, params};

use crate::record::{Place, Record};

/// Keys of the `meta` table.
pub const LAST_ID: &str = "last_id";
pub const SCRUB_DUE: &str = "scrub_due";

pub fn last_import_key(history: &HistoryName) -> String {
    format!("last_import {history}")
}

/// The columns of `entries`.
pub const COLUMNS: usize = 12;
/// The rows that one statement inserts, to share its cost.
const GROUP: usize = 32;

static INSERT_ONE: LazyLock<String> = LazyLock::new(|| insert_sql(1));
static INSERT_GROUP: LazyLock<String> = LazyLock::new(|| insert_sql(GROUP));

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
    let (mut records, mut group) = (records.into_iter(), Vec::new());
    let (mut inserted, mut last_id) = (0, 0);
    loop {
        group.clear();
        group.extend(records.by_ref().take(GROUP));
        let Some(greatest) = group.iter().map(|record| record.place.id).max() else { break };
        last_id = last_id.max(greatest);
        let (sql, rows) = if group.len() == GROUP { (&INSERT_GROUP, GROUP) } else { (&INSERT_ONE, 1) };
        let mut insert = connection.prepare_cached(sql)?;
        for records in group.chunks(rows) {
            insert.clear_bindings();
            insert.raw_bind_parameter(1, history)?;
            insert.raw_bind_parameter(2, signed(token))?;
            for (row, record) in records.iter().enumerate() {
                bind(&mut insert, first_parameter(row), record)?;
            }
            inserted += insert.raw_execute()?;
        }
    }
    raise_last_id(connection, last_id)?;
    Ok(inserted)
}

/// The history and the token are the first two parameters, and stand for all rows.
fn first_parameter(row: usize) -> usize {
    3 + row * (COLUMNS - 2)
}

fn insert_sql(rows: usize) -> String {
    let values = (0..rows).map(|row| {
        let own: Vec<_> = (first_parameter(row)..first_parameter(row + 1)).map(|number| format!("?{number}")).collect();
        format!("(?1, {}, ?2)", own.join(", "))
    });
    format!("INSERT OR IGNORE INTO entries VALUES {}", values.collect::<Vec<_>>().join(", "))
}

/// What is unknown stays unbound, which is null.
fn bind(insert: &mut Statement<'_>, first: usize, record: &Record<'_>) -> rusqlite::Result<()> {
    fn known(insert: &mut Statement<'_>, parameter: usize, value: Option<impl ToSql>) -> rusqlite::Result<()> {
        value.map_or(Ok(()), |value| insert.raw_bind_parameter(parameter, value))
    }
    insert.raw_bind_parameter(first, record.place.position)?;
    insert.raw_bind_parameter(first + 1, record.place.id as i64)?;
    insert.raw_bind_parameter(first + 2, record.text)?;
    insert.raw_bind_parameter(first + 3, record.time_ms)?;
    insert.raw_bind_parameter(first + 4, record.undated)?;
    known(insert, first + 5, record.cwd)?;
    known(insert, first + 6, record.host)?;
    known(insert, first + 7, record.terminal)?;
    known(insert, first + 8, record.exit)?;
    known(insert, first + 9, signed(record.duration_ms))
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
