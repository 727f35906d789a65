//! The database's tables, and how an older release's database gets them.

use rusqlite::{Connection, TransactionBehavior};

use super::StoreError;

/// Only ever append to this list: a database's `user_version` says how many it has had.
const MIGRATIONS: &[&str] = &[
    "
    CREATE TABLE meta (key TEXT PRIMARY KEY, value) WITHOUT ROWID;
    INSERT INTO meta VALUES ('origin', lower(hex(randomblob(16)))), ('last_id', 0);
    CREATE TABLE entries (
        history TEXT NOT NULL,
        position INTEGER NOT NULL,
        id INTEGER NOT NULL,
        text TEXT NOT NULL,
        time_ms INTEGER NOT NULL,
        undated INTEGER NOT NULL,
        cwd TEXT,
        host TEXT,
        terminal TEXT,
        exit INTEGER,
        duration_ms INTEGER,
        token INTEGER,
        PRIMARY KEY (history, position, id)
    ) WITHOUT ROWID;
    CREATE INDEX tokens ON entries (id, token) WHERE token IS NOT NULL;
",
    // It rewrites no row, and its indexes stay empty until sync is first used.
    "
    ALTER TABLE entries ADD COLUMN tag INTEGER;
    ALTER TABLE entries ADD COLUMN occurrence INTEGER;
    ALTER TABLE entries ADD COLUMN carrier INTEGER;
    CREATE INDEX tags ON entries (tag) WHERE carrier IS NOT NULL;
    CREATE INDEX entry_carriers ON entries (carrier) WHERE carrier IS NOT NULL;
    CREATE TABLE tombstones (uid BLOB PRIMARY KEY, carrier INTEGER) WITHOUT ROWID;
    CREATE INDEX tombstone_carriers ON tombstones (carrier) WHERE carrier IS NOT NULL;
    CREATE TABLE segments (
        id INTEGER PRIMARY KEY,
        name TEXT NOT NULL UNIQUE,
        bytes INTEGER NOT NULL,
        items INTEGER NOT NULL,
        first_ms INTEGER,
        last_ms INTEGER,
        suspect INTEGER NOT NULL,
        reread INTEGER NOT NULL
    );
",
];
pub const SCHEMA_VERSION: u32 = MIGRATIONS.len() as u32;
pub const PAGE_BYTES: usize = 4096;
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"edtd");

/// The `carrier` of what no segment is known to hold. Any greater one is a segment's id.
pub const UNSENT: i64 = 0;
/// The `carrier` of an imported entry that has no occurrence yet.
pub const UNNUMBERED: i64 = -1;

/// The start of a database's file.
pub struct Header<'a>(pub &'a [u8]);

impl Header<'_> {
    pub const BYTES: u64 = 100;

    fn number(&self, offset: usize) -> Option<u32> {
        let bytes = self.0.get(offset..).filter(|_| self.0.starts_with(b"SQLite format 3\0"))?;
        bytes.first_chunk().map(|number| u32::from_be_bytes(*number))
    }

    pub fn version(&self) -> Result<u32, StoreError> {
        supported(self.number(60).unwrap_or(0))
    }

    pub fn is_sqlite(&self) -> bool {
        self.number(68).is_some()
    }

    pub fn is_ours(&self) -> bool {
        self.number(68) == Some(APPLICATION_ID as u32)
    }

    pub fn has_log(&self) -> bool {
        self.0.get(18) == Some(&2)
    }

    /// How long the file is when it is whole.
    pub fn file_bytes(&self) -> u64 {
        u64::from(self.number(28).unwrap_or(1)) * PAGE_BYTES as u64
    }
}

fn supported(version: u32) -> Result<u32, StoreError> {
    if version > SCHEMA_VERSION { Err(StoreError::Newer(version)) } else { Ok(version) }
}

/// The schema of one of our databases, or 0 for an empty one. It changes nothing.
pub fn version(connection: &Connection) -> Result<u32, StoreError> {
    let number = |sql| connection.query_row(sql, [], |row| row.get::<_, i32>(0));
    let version = supported(number("PRAGMA user_version")? as u32)?;
    let ours = match version {
        0 => number("SELECT count(*) FROM sqlite_schema")? == 0,
        _ => number("PRAGMA application_id")? == APPLICATION_ID,
    };
    if ours { Ok(version) } else { Err(StoreError::Damaged("not a history database".to_owned())) }
}

pub fn migrate(connection: &mut Connection, from: u32) -> rusqlite::Result<()> {
    if from == SCHEMA_VERSION {
        return Ok(());
    }
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    MIGRATIONS[from as usize..].iter().try_for_each(|migration| transaction.execute_batch(migration))?;
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", SCHEMA_VERSION)?;
    transaction.commit()
}
