//! The statements that turn records into rows, and back.

use std::sync::LazyLock;

use editd_protocol::history::ENTRY_BYTES;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row, Statement, ToSql, params};

use super::schema::UNSENT;
use super::{StoreError, meta};
use crate::record::{Place, Record, Tags};

/// What [`record`] reads.
pub const RECORD: &str = "position, id, text, time_ms, undated, cwd, host, terminal, exit, duration_ms, tag";
pub const RECORD_COLUMNS: usize = 11;
/// The rows that one statement inserts, to share its cost.
const GROUP: usize = 32;

static INSERT_ONE: LazyLock<String> = LazyLock::new(|| insert_sql(1));
static INSERT_GROUP: LazyLock<String> = LazyLock::new(|| insert_sql(GROUP));

/// From the first two columns.
pub fn place<'a>(column: impl Fn(usize) -> ValueRef<'a>) -> Option<Place> {
    Some(Place::new(column(0).as_i64().ok()?, column(1).as_i64().ok()?.try_into().ok()?))
}

/// None if the columns are not an entry. `first_tags` are for a row of schema 1.
pub fn record<'a>(column: impl Fn(usize) -> ValueRef<'a>, first_tags: Tags) -> Option<Record<'a>> {
    let number = |index| column(index).as_i64().ok();
    let text = |index| column(index).as_str().ok();
    let place = place(&column)?;
    Some(Record {
        place,
        text: text(2).filter(|text| text.len() <= ENTRY_BYTES)?,
        time_ms: number(3)?,
        undated: number(4)? != 0,
        cwd: text(5),
        host: text(6),
        terminal: text(7),
        exit: number(8).map(|status| status as i32),
        duration_ms: number(9).map(|duration| duration as u64),
        tag: number(10).map_or(first_tags.tag(place.id), |tag| tag as u64),
    })
}

pub fn unreadable() -> StoreError {
    StoreError::Damaged("an entry cannot be read".to_owned())
}

/// Reads a row that starts with [`RECORD`].
pub fn read<'a>(row: &'a Row<'_>, first_tags: Tags) -> Result<Record<'a>, StoreError> {
    record(|column| row.get_ref_unwrap(column), first_tags).ok_or_else(unreadable)
}

/// The history and the place of each entry that passes the test.
pub fn select(
    connection: &Connection,
    mut test: impl FnMut(&str, Record<'_>) -> Result<bool, StoreError>,
) -> Result<Vec<(String, Place)>, StoreError> {
    let (first_tags, mut selected) = (meta::first_tags(connection)?, Vec::new());
    let mut select = connection.prepare(&format!("SELECT {RECORD}, history FROM entries"))?;
    let mut found = select.query([])?;
    while let Some(row) = found.next()? {
        let history = row.get_ref_unwrap(RECORD_COLUMNS).as_str().map_err(|_| unreadable())?;
        let record = read(row, first_tags)?;
        if test(history, record)? {
            selected.push((history.to_owned(), record.place));
        }
    }
    Ok(selected)
}

pub fn count(connection: &Connection) -> rusqlite::Result<u64> {
    connection.query_row("SELECT count(*) FROM entries", [], |row| Ok(row.get::<_, i64>(0)? as u64))
}

/// What the rows of one insertion have in common.
#[derive(Clone, Copy, Default)]
pub struct Common<'a> {
    pub history: &'a str,
    pub token: Option<u64>,
    pub occurrence: Option<u32>,
    pub carrier: Option<i64>,
}

const COMMON_COLUMNS: usize = 4;

/// A record that is already there, as after a recovery, is left as it is. Gives how many were not.
pub fn insert<'a>(
    connection: &Connection,
    common: Common<'_>,
    records: impl IntoIterator<Item = Record<'a>>,
) -> rusqlite::Result<usize> {
    let (mut records, mut group) = (records.into_iter(), Vec::new());
    let (mut inserted, mut last_id) = (0, 0);
    loop {
        group.clear();
        group.extend(records.by_ref().take(GROUP));
        let Some(greatest) = group.iter().map(|record| record.place.id).max() else { break };
        last_id = last_id.max(greatest);
        let (sql, rows) = if group.len() == GROUP { (&INSERT_GROUP, GROUP) } else { (&INSERT_ONE, 1) };
        let mut statement = connection.prepare_cached(sql)?;
        for records in group.chunks(rows) {
            inserted += execute(&mut statement, common, records)?;
        }
    }
    meta::raise(connection, meta::LAST_ID, last_id as i64)?;
    Ok(inserted)
}

/// Inserts one row at a time, and leaves `last_id` to its user.
pub struct Inserter<'a>(rusqlite::CachedStatement<'a>);

impl<'a> Inserter<'a> {
    pub fn new(connection: &'a Connection) -> rusqlite::Result<Self> {
        connection.prepare_cached(&INSERT_ONE).map(Self)
    }

    pub fn insert(&mut self, common: Common<'_>, record: Record<'_>) -> rusqlite::Result<()> {
        execute(&mut self.0, common, &[record]).map(drop)
    }
}

fn first_parameter(row: usize) -> usize {
    1 + COMMON_COLUMNS + row * RECORD_COLUMNS
}

fn insert_sql(rows: usize) -> String {
    let values = (0..rows).map(|row| {
        let own: Vec<_> = (first_parameter(row)..first_parameter(row + 1)).map(|number| format!("?{number}")).collect();
        format!("(?1, ?2, ?3, ?4, {})", own.join(", "))
    });
    let values = values.collect::<Vec<_>>().join(", ");
    format!("INSERT OR IGNORE INTO entries (history, token, occurrence, carrier, {RECORD}) VALUES {values}")
}

/// What is unknown stays unbound, which is null.
fn execute(insert: &mut Statement<'_>, common: Common<'_>, records: &[Record<'_>]) -> rusqlite::Result<usize> {
    fn known(insert: &mut Statement<'_>, parameter: usize, value: Option<impl ToSql>) -> rusqlite::Result<()> {
        value.map_or(Ok(()), |value| insert.raw_bind_parameter(parameter, value))
    }
    insert.clear_bindings();
    insert.raw_bind_parameter(1, common.history)?;
    known(insert, 2, signed(common.token))?;
    known(insert, 3, common.occurrence)?;
    known(insert, 4, common.carrier)?;
    for (row, record) in records.iter().enumerate() {
        let first = first_parameter(row);
        insert.raw_bind_parameter(first, record.place.position)?;
        insert.raw_bind_parameter(first + 1, record.place.id as i64)?;
        insert.raw_bind_parameter(first + 2, record.text)?;
        insert.raw_bind_parameter(first + 3, record.time_ms)?;
        insert.raw_bind_parameter(first + 4, record.undated)?;
        known(insert, first + 5, record.cwd)?;
        known(insert, first + 6, record.host)?;
        known(insert, first + 7, record.terminal)?;
        known(insert, first + 8, record.exit)?;
        known(insert, first + 9, signed(record.duration_ms))?;
        insert.raw_bind_parameter(first + 10, record.tag as i64)?;
    }
    insert.raw_execute()
}

/// Writes what can change in an entry. No segment holds it so, and it is unsent again.
pub fn update(connection: &Connection, history: &str, record: Record<'_>) -> rusqlite::Result<()> {
    let sql = "UPDATE entries
               SET text = ?, cwd = ?, host = ?, terminal = ?, exit = ?, duration_ms = ?, carrier = min(carrier, ?)
               WHERE history = ? AND position = ? AND id = ?";
    let Record { text, cwd, host, terminal, exit, duration_ms, place: Place { position, id }, .. } = record;
    let values = params![text, cwd, host, terminal, exit, signed(duration_ms), UNSENT, history, position, id as i64];
    connection.prepare_cached(sql)?.execute(values).map(drop)
}

pub fn delete(connection: &Connection, history: &str, place: Place) -> rusqlite::Result<()> {
    let mut delete = connection.prepare_cached("DELETE FROM entries WHERE history = ? AND position = ? AND id = ?")?;
    delete.execute(params![history, place.position, place.id as i64]).map(drop)
}

/// SQLite's integers are signed; the bits are kept.
fn signed(number: Option<u64>) -> Option<i64> {
    number.map(|number| number as i64)
}
