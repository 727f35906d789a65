//! What no segment is known to hold.

use editd_protocol::HistoryName;
use editd_protocol::sync::{BATCH_BYTES, BATCH_ITEMS, Batch, SyncEntry, SyncReply};
use rusqlite::{Connection, params};

use super::stored::Stored;
use crate::record::Tags;
use crate::store::schema::UNSENT;
use crate::store::{StoreError, tombstones};

pub fn count(connection: &Connection, skipped: &[HistoryName]) -> rusqlite::Result<SyncReply> {
    let sql = "SELECT history, count(*) FROM entries INDEXED BY entry_carriers WHERE carrier = ? GROUP BY history";
    let (mut select, mut entries) = (connection.prepare_cached(sql)?, 0);
    for row in select.query_map([UNSENT], |row| <(String, i64)>::try_from(row))? {
        let (name, count) = row?;
        if !skipped.iter().any(|history| history.as_str() == name) {
            entries += count as u64;
        }
    }
    let sql = "SELECT count(*) FROM tombstones WHERE carrier = ?";
    let tombstones = connection.query_row(sql, [UNSENT], |row| row.get::<_, i64>(0))? as u64;
    Ok(SyncReply::Waiting { entries, tombstones })
}

pub fn batch(connection: &Connection, skipped: &[HistoryName]) -> Result<Batch, StoreError> {
    let tombstones =
        tombstones::select(connection, "WHERE carrier = ? ORDER BY uid LIMIT ?", [UNSENT, BATCH_ITEMS as i64])?;
    let clauses = "INDEXED BY entry_carriers WHERE carrier = ? AND history > ? ORDER BY history, position, id";
    let mut select = connection.prepare_cached(&Stored::select(clauses))?;
    let (mut batch, mut bytes) = (Batch { entries: Vec::new(), tombstones }, 0);
    // A skipped history is passed with one seek, however long it is.
    let mut after = Some(String::new());
    while let Some(history) = after.take() {
        let mut found = select.query(params![UNSENT, history])?;
        while batch.len() < BATCH_ITEMS
            && bytes <= BATCH_BYTES
            && let Some(row) = found.next()?
        {
            let entry = Stored::read(row, Tags::default())?.entry;
            if skipped.contains(&entry.history) {
                after = Some(entry.history.to_string());
                break;
            }
            bytes += size(&entry);
            batch.entries.push(entry);
        }
    }
    Ok(batch)
}

fn size(entry: &SyncEntry) -> usize {
    entry.text.len() + [&entry.cwd, &entry.host, &entry.terminal].into_iter().flatten().map(String::len).sum::<usize>()
}
