//! The connection that writes.

use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags, OptionalExtension, Transaction, TransactionBehavior};

use super::rows::RECORD;
use super::schema::{self, PAGE_BYTES};
use super::sync::Twins;
use super::{StoreError, meta, open_private};
use crate::record::{Place, Tags};
use crate::shared::Contents;
use crate::tokens::Tokens;

/// Long enough to sit out another program's commit.
const LOCK_TIMEOUT: Duration = Duration::from_millis(50);

/// What it takes to write a database's rows.
#[derive(Clone, Copy)]
pub struct Traits {
    /// For the rows that schema 1 left without a tag.
    pub first_tags: Tags,
    /// Sync has been used, so each row has a carrier.
    pub enrolled: bool,
}

impl Traits {
    pub fn carrier(self, carrier: i64) -> Option<i64> {
        self.enrolled.then_some(carrier)
    }
}

pub struct Database {
    pub connection: Connection,
    pub traits: Traits,
    pub twins: Twins,
}

impl Database {
    pub fn create(path: &Path) -> Result<Self, StoreError> {
        open_private(path)?;
        Self::open(path)
    }

    /// Brings the schema up to date.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        Self::open_from(path, 0)
    }

    /// The same for a file that was seen to have this schema. If it is empty now, it must not pass for a new one.
    pub fn open_from(path: &Path, seen_version: u32) -> Result<Self, StoreError> {
        let mut connection = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        // A file that we refuse or find damaged must stay as it is, so only `close` folds the log into it.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        connection.set_prepared_statement_cache_capacity(64);
        let version = schema::version(&connection)?;
        if version < seen_version {
            return Err(StoreError::Damaged("its header has changed".to_owned()));
        }
        connection.execute_batch(&format!(
            "PRAGMA page_size = {PAGE_BYTES}; PRAGMA synchronous = NORMAL; PRAGMA journal_mode = WAL;
             PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 8388608;"
        ))?;
        let traits = schema::migrate(&mut connection, version).and_then(|()| {
            let enrolled = meta::get(&connection, meta::ENROLLED)?.is_some();
            Ok(Traits { first_tags: meta::first_tags(&connection)?, enrolled })
        });
        Ok(Self { connection, traits: traits.map_err(tampered)?, twins: Twins::default() })
    }

    pub fn transaction(&mut self) -> rusqlite::Result<Transaction<'_>> {
        self.connection.transaction_with_behavior(TransactionBehavior::Immediate)
    }

    pub fn contents(&self) -> Result<Contents, StoreError> {
        self.read_contents().map_err(tampered)
    }

    fn read_contents(&self) -> rusqlite::Result<Contents> {
        self.connection
            .prepare(&format!("SELECT {RECORD}, occurrence, entries.carrier, uid FROM entries, tombstones"))?;
        let meta = |key: &str| meta::get(&self.connection, key).map(|value| value.map(|value| value as u64));
        let mut contents = Contents {
            last_id: meta(meta::LAST_ID)?.ok_or(rusqlite::Error::QueryReturnedNoRows)?,
            scrub_due: meta(meta::SCRUB_DUE)?.is_some(),
            ..Contents::default()
        };
        // One seek for each history, from the last name to the first. Every text sorts before a blob.
        let mut newest = self.connection.prepare(
            "SELECT history, position FROM entries WHERE history < coalesce(?, x'') \
             ORDER BY history DESC, position DESC LIMIT 1",
        )?;
        let mut previous: Option<String> = None;
        while let Some((name, position)) =
            newest.query_row([&previous], |row| Ok((row.get::<_, String>(0)?, row.get::<_, i64>(1)?))).optional()?
        {
            let in_order = previous.is_none_or(|previous| name < previous);
            let history = name.parse().ok().filter(|_| in_order).ok_or(rusqlite::Error::InvalidQuery)?;
            contents.newest_position = contents.newest_position.max(position);
            let last_import = meta(&meta::key(meta::LAST_IMPORT, &history))?;
            contents.histories.push((history, last_import));
            previous = Some(name);
        }
        let mut tokens = self.connection.prepare(
            "SELECT token, history, position, id FROM entries INDEXED BY tokens WHERE token IS NOT NULL \
             ORDER BY id DESC LIMIT ?",
        )?;
        let mut found = tokens.query([Tokens::REMEMBERED as i64])?;
        while let Some(row) = found.next()? {
            if let Ok(history) = row.get::<_, String>(1)?.try_into() {
                let place = Place::new(row.get(2)?, row.get::<_, i64>(3)? as u64);
                contents.tokens.push((row.get::<_, i64>(0)? as u64, history, place));
            }
        }
        contents.tokens.reverse();
        Ok(contents)
    }

    /// Folds the log into the database, and removes it.
    pub fn close(self) -> Result<(), StoreError> {
        self.connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
        self.connection.close().map_err(|(_, error)| error.into())
    }
}

/// Statements that do not fit a schema of their version mean that it has been tampered with.
fn tampered(error: rusqlite::Error) -> StoreError {
    match error.sqlite_error_code() {
        None | Some(rusqlite::ErrorCode::Unknown) => StoreError::Damaged(error.to_string()),
        Some(_) => error.into(),
    }
}

pub fn connect(path: &Path, access: OpenFlags) -> rusqlite::Result<Connection> {
    let connection = Connection::open_with_flags(path, access | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    connection.busy_timeout(LOCK_TIMEOUT)?;
    // SQLite's temporary files would take entries out of the data folder.
    connection.execute_batch("PRAGMA temp_store = MEMORY; PRAGMA cell_size_check = ON;")?;
    Ok(connection)
}
