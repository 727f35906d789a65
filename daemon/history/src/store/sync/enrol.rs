//! Makes entries ready for sync: those from before it was first used, and those of each later import. Each gets its
//! occurrence, and is unsent. It must happen before their twins can arrive.

use rusqlite::{Connection, Params, params};

use super::stored::Stored;
use super::twins::Twins;
use crate::record::{Place, Tags};
use crate::store::database::Database;
use crate::store::schema::{UNNUMBERED, UNSENT};
use crate::store::{StoreError, meta};

/// What one transaction takes.
const ROWS: usize = if cfg!(test) { 4 } else { 8192 };
const BYTES: usize = 4 << 20;

pub fn enrol(database: &mut Database, twins: &mut Twins) -> Result<(), StoreError> {
    let first_tags = database.traits.first_tags;
    let (mut history, mut place) = (String::new(), Place::FIRST);
    while !database.traits.enrolled {
        let transaction = database.transaction()?;
        let clauses = "WHERE (history, position, id) > (?, ?, ?) AND carrier IS NULL ORDER BY history, position, id";
        let rows = read(&transaction, first_tags, clauses, params![history, place.position, place.id as i64])?;
        number(&transaction, twins, &rows)?;
        if let Some(last) = rows.last() {
            (history, place) = (last.entry.history.to_string(), last.place);
        } else {
            transaction.execute("UPDATE tombstones SET carrier = ? WHERE carrier IS NULL", [UNSENT])?;
            [meta::SYNCED, meta::ENROLLED].iter().try_for_each(|key| meta::set(&transaction, key, Some(1)))?;
        }
        transaction.commit()?;
        database.traits.enrolled = rows.is_empty();
    }
    loop {
        let clauses = "INDEXED BY entry_carriers WHERE carrier = ? ORDER BY history, position, id";
        let rows = read(&database.connection, first_tags, clauses, [UNNUMBERED])?;
        if rows.is_empty() {
            return Ok(());
        }
        let transaction = database.transaction()?;
        number(&transaction, twins, &rows)?;
        transaction.commit()?;
    }
}

fn read(
    connection: &Connection,
    first_tags: Tags,
    clauses: &str,
    values: impl Params,
) -> Result<Vec<Stored>, StoreError> {
    let mut select = connection.prepare_cached(&Stored::select(clauses))?;
    let (mut found, mut rows, mut bytes) = (select.query(values)?, Vec::new(), 0);
    while rows.len() < ROWS
        && bytes < BYTES
        && let Some(row) = found.next()?
    {
        let stored = Stored::read(row, first_tags)?;
        bytes += stored.entry.text.len();
        rows.push(stored);
    }
    Ok(rows)
}

fn number(connection: &Connection, twins: &mut Twins, rows: &[Stored]) -> rusqlite::Result<()> {
    let sql = "UPDATE entries SET tag = ?, occurrence = ?, carrier = ? WHERE history = ? AND position = ? AND id = ?";
    let mut update = connection.prepare_cached(sql)?;
    for Stored { place, entry, .. } in rows {
        let occurrence = match entry.occurrence {
            Some(recovered) => recovered,
            None => twins.around(connection, entry)?.number(&entry.text, entry.uid.tag),
        };
        let (tag, history) = (entry.uid.tag as i64, entry.history.as_str());
        update.execute(params![tag, occurrence, UNSENT, history, place.position, place.id as i64])?;
    }
    twins.trim();
    Ok(())
}
