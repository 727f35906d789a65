//! The segments of the sync store that have been applied here.

use editd_protocol::sync::{Batch, KnownSegment, Uid};
use rusqlite::{Connection, OptionalExtension, params};

use super::schema::UNSENT;

pub fn list(connection: &Connection) -> rusqlite::Result<Vec<KnownSegment>> {
    let mut select = connection.prepare_cached("SELECT name, bytes, items, suspect, reread FROM segments")?;
    let found = select.query_map([], |row| {
        let bytes = row.get::<_, i64>(1)? as u64;
        Ok(KnownSegment { name: row.get(0)?, bytes, items: row.get(2)?, suspect: row.get(3)?, reread: row.get(4)? })
    })?;
    found.collect()
}

/// Makes a segment known, or known anew. Gives its id.
pub fn register(connection: &Connection, name: &str, bytes: u64, batch: &Batch) -> rusqlite::Result<i64> {
    let sql = "INSERT INTO segments VALUES (NULL, ?1, ?2, ?3, ?4, ?5, 0, 0) ON CONFLICT (name)
               DO UPDATE SET bytes = ?2, items = ?3, first_ms = ?4, last_ms = ?5, suspect = 0, reread = 0 RETURNING id";
    let times = || batch.entries.iter().map(|entry| entry.uid.time_ms);
    let values = params![name, bytes as i64, batch.len() as i64, times().min(), times().max()];
    connection.prepare_cached(sql)?.query_row(values, |row| row.get(0))
}

/// What it carried is unsent.
pub fn forget(connection: &Connection, name: &str) -> rusqlite::Result<()> {
    let mut delete = connection.prepare_cached("DELETE FROM segments WHERE name = ? RETURNING id")?;
    let Some(id) = delete.query_row([name], |row| row.get::<_, i64>(0)).optional()? else { return Ok(()) };
    for sql in
        ["UPDATE entries SET carrier = ? WHERE carrier = ?", "UPDATE tombstones SET carrier = ? WHERE carrier = ?"]
    {
        connection.prepare_cached(sql)?.execute([UNSENT, id])?;
    }
    Ok(())
}

pub fn set_suspect(connection: &Connection, name: &str, suspect: bool) -> rusqlite::Result<()> {
    let mut update = connection.prepare_cached("UPDATE segments SET suspect = ?1 WHERE name = ?2 AND suspect <> ?1")?;
    update.execute(params![suspect, name]).map(drop)
}

/// Makes each segment suspect whose times cover one of the uids, which are in order.
pub fn suspect_around(connection: &Connection, uids: &[Uid]) -> rusqlite::Result<()> {
    let (Some(first), Some(last)) = (uids.first(), uids.last()) else { return Ok(()) };
    let sql = "SELECT name, first_ms, last_ms FROM segments WHERE NOT suspect AND last_ms >= ? AND first_ms <= ?";
    let mut select = connection.prepare_cached(sql)?;
    let near = select.query_map([first.time_ms, last.time_ms], |row| <(String, i64, i64)>::try_from(row))?;
    for (name, first_ms, last_ms) in near.collect::<rusqlite::Result<Vec<_>>>()? {
        if uids.get(uids.partition_point(|uid| uid.time_ms < first_ms)).is_some_and(|uid| uid.time_ms <= last_ms) {
            set_suspect(connection, &name, true)?;
        }
    }
    Ok(())
}

/// They may hold entries that are wanted here, and are not.
pub fn reread_all(connection: &Connection) -> rusqlite::Result<()> {
    connection.execute("UPDATE segments SET reread = 1", []).map(drop)
}
