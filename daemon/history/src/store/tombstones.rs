//! The uids of deleted entries. They are kept for ever, so that no other copy of the history brings an entry back.

use editd_protocol::sync::Uid;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Params, params};

use super::{StoreError, rows, segments};
use crate::record::Place;

const SIGN: u64 = 1 << 63;

/// Keys sort as uids do. No other column is a blob, which is how recovery knows them.
fn key(uid: Uid) -> [u8; 16] {
    (u128::from(uid.time_ms as u64 ^ SIGN) << 64 | u128::from(uid.tag)).to_be_bytes()
}

pub fn uid(column: ValueRef<'_>) -> Option<Uid> {
    let bits = u128::from_be_bytes(column.as_blob().ok()?.try_into().ok()?);
    Some(Uid { time_ms: ((bits >> 64) as u64 ^ SIGN) as i64, tag: bits as u64 })
}

pub fn has(connection: &Connection, uid: Uid) -> rusqlite::Result<bool> {
    connection.prepare_cached("SELECT 1 FROM tombstones WHERE uid = ?")?.exists([key(uid)])
}

/// Whether there is one from `first` to `last`.
pub fn has_between(connection: &Connection, first: Uid, last: Uid) -> rusqlite::Result<bool> {
    connection.prepare_cached("SELECT 1 FROM tombstones WHERE uid BETWEEN ? AND ?")?.exists([key(first), key(last)])
}

/// Adds those that are new, and gives them. Any segment with an entry from such a time may hold a deleted one.
pub fn add(connection: &Connection, mut uids: Vec<Uid>, carrier: Option<i64>) -> rusqlite::Result<Vec<Uid>> {
    uids.sort_unstable();
    let mut insert = connection.prepare_cached("INSERT OR IGNORE INTO tombstones VALUES (?, ?)")?;
    let mut new = Vec::new();
    for uid in uids {
        if insert.execute(params![key(uid), carrier])? > 0 {
            new.push(uid);
        }
    }
    segments::suspect_around(connection, &new)?;
    Ok(new)
}

pub fn set_carrier(connection: &Connection, uid: Uid, carrier: i64) -> rusqlite::Result<()> {
    let mut update =
        connection.prepare_cached("UPDATE tombstones SET carrier = ?1 WHERE uid = ?2 AND carrier <> ?1")?;
    update.execute(params![carrier, key(uid)]).map(drop)
}

/// `clauses` follow the name of the table.
pub fn select(connection: &Connection, clauses: &str, values: impl Params) -> Result<Vec<Uid>, StoreError> {
    let mut select = connection.prepare_cached(&format!("SELECT uid FROM tombstones {clauses}"))?;
    let found = select.query_map(values, |row| Ok(uid(row.get_ref_unwrap(0))))?;
    found.map(|uid| uid?.ok_or_else(|| StoreError::Damaged("a tombstone cannot be read".to_owned()))).collect()
}

/// The entries that have tombstones, as those of a backup or of a damaged file may.
pub fn buried_entries(connection: &Connection) -> Result<Vec<(String, Place)>, StoreError> {
    if select(connection, "LIMIT 1", [])?.is_empty() {
        return Ok(Vec::new());
    }
    rows::select(connection, |_, record| Ok(has(connection, record.uid())?))
}
