//! The `meta` table: single values, by key.

use editd_protocol::HistoryName;
use rusqlite::{Connection, OptionalExtension, params};

use crate::record::Tags;

pub const ORIGIN: &str = "origin";
pub const LAST_ID: &str = "last_id";
pub const SCRUB_DUE: &str = "scrub_due";
/// Other machines may know of this database's deletions.
pub const SYNCED: &str = "synced";
/// Every entry and tombstone has a `carrier`.
pub const ENROLLED: &str = "enrolled";
/// These are followed by a history's name.
pub const LAST_IMPORT: &str = "last_import ";
pub const FLOOR: &str = "floor ";
pub const SKIP: &str = "skip ";

pub fn key(kind: &str, history: &HistoryName) -> String {
    format!("{kind}{history}")
}

pub fn get(connection: &Connection, key: &str) -> rusqlite::Result<Option<i64>> {
    connection.prepare_cached("SELECT value FROM meta WHERE key = ?")?.query_row([key], |row| row.get(0)).optional()
}

pub fn set(connection: &Connection, key: &str, value: Option<i64>) -> rusqlite::Result<()> {
    match value {
        Some(value) => connection.execute("INSERT OR REPLACE INTO meta VALUES (?, ?)", params![key, value]),
        None => connection.execute("DELETE FROM meta WHERE key = ?", [key]),
    }
    .map(drop)
}

/// Sets the value, unless it is greater already.
pub fn raise(connection: &Connection, key: &str, value: i64) -> rusqlite::Result<()> {
    let sql = "INSERT INTO meta VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2 WHERE value < ?2";
    connection.prepare_cached(sql)?.execute(params![key, value]).map(drop)
}

/// The histories that have a key of this kind, each with its value.
pub fn by_history(connection: &Connection, kind: &str) -> rusqlite::Result<Vec<(String, i64)>> {
    let sql = "SELECT substr(key, length(?1) + 1), value FROM meta WHERE substr(key, 1, length(?1)) = ?1";
    connection.prepare_cached(sql)?.query_map([kind], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
}

/// The tags of the rows that schema 1 left without one.
pub fn first_tags(connection: &Connection) -> rusqlite::Result<Tags> {
    let origin: String = connection.query_row("SELECT value FROM meta WHERE key = ?", [ORIGIN], |row| row.get(0))?;
    Ok(Tags::of_origin(&origin))
}
