//! Opens the database, brings its schema up to date, and reads it.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{ErrorKind, Read};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use editd_protocol::HistoryName;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags, OptionalExtension, TransactionBehavior, params};

use super::{StoreError, beside, rows};
use crate::index::Block;
use crate::record::Place;
use crate::tokens::Tokens;

/// Only ever append to this list: a database's `user_version` says how many it has had.
const MIGRATIONS: &[&str] = &["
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
"];
pub const SCHEMA_VERSION: u32 = MIGRATIONS.len() as u32;
pub const PAGE_BYTES: usize = 4096;
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"edtd");
/// Long enough to sit out another program's commit.
const LOCK_TIMEOUT: Duration = Duration::from_millis(50);

/// What the index needs to know before it reads any entry.
#[derive(Default)]
pub struct Contents {
    pub last_id: u64,
    pub newest_position: i64,
    /// Each history, with the id at which its latest import starts.
    pub histories: Vec<(HistoryName, Option<u64>)>,
    /// Oldest first.
    pub tokens: Vec<(u64, HistoryName, Place)>,
    pub scrub_due: bool,
}

/// The one connection that writes.
pub struct Database {
    pub connection: Connection,
    path: PathBuf,
    inode: u64,
}

impl Database {
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let inode = prepare_file(path)?;
        let mut connection = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        // A file that we refuse or find damaged must stay as it is, so only `close` folds the log into it.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        let number = |sql| connection.query_row(sql, [], |row| row.get::<_, i32>(0));
        let version = supported(number("PRAGMA user_version")? as u32)?;
        let ours = match version {
            0 => number("SELECT count(*) FROM sqlite_schema")? == 0,
            _ => number("PRAGMA application_id")? == APPLICATION_ID,
        };
        if !ours {
            return Err(StoreError::Damaged("not a history database".to_owned()));
        }
        connection.execute_batch(&format!(
            "PRAGMA page_size = {PAGE_BYTES}; PRAGMA synchronous = NORMAL; PRAGMA journal_mode = WAL;
             PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 8388608; PRAGMA cell_size_check = ON;"
        ))?;
        if version < SCHEMA_VERSION {
            let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            for migration in &MIGRATIONS[version as usize..] {
                transaction.execute_batch(migration)?;
            }
            transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
            transaction.pragma_update(None, "user_version", SCHEMA_VERSION)?;
            transaction.commit()?;
        }
        Ok(Self { connection, path: path.to_owned(), inode })
    }

    /// False once someone has removed or replaced the file, after which writes to it would be lost.
    pub fn is_in_place(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|file| file.ino() == self.inode)
    }

    pub fn contents(&self) -> Result<Contents, StoreError> {
        // Statements that do not fit a schema of this version mean that it has been tampered with.
        self.read_contents().map_err(|error| match error.sqlite_error_code() {
            None | Some(rusqlite::ErrorCode::Unknown) => StoreError::Damaged(error.to_string()),
            Some(_) => error.into(),
        })
    }

    fn read_contents(&self) -> rusqlite::Result<Contents> {
        let mut meta = self.connection.prepare("SELECT value FROM meta WHERE key = ?")?;
        let mut meta = |key: &str| meta.query_row([key], |row| Ok(row.get::<_, i64>(0)? as u64)).optional();
        let mut contents = Contents {
            last_id: meta(rows::LAST_ID)?.ok_or(rusqlite::Error::QueryReturnedNoRows)?,
            scrub_due: meta(rows::SCRUB_DUE)?.is_some(),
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
            let last_import = meta(&rows::last_import_key(&history))?;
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
        self.connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, !self.is_in_place())?;
        self.connection.close().map_err(|(_, error)| error.into())
    }
}

fn connect(path: &Path, access: OpenFlags) -> rusqlite::Result<Connection> {
    let connection = Connection::open_with_flags(path, access | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    connection.busy_timeout(LOCK_TIMEOUT)?;
    Ok(connection)
}

fn supported(version: u32) -> Result<u32, StoreError> {
    if version > SCHEMA_VERSION { Err(StoreError::Newer(version)) } else { Ok(version) }
}

/// Makes the file private before SQLite sees it, since the log and its index copy its mode. Gives its inode.
fn prepare_file(path: &Path) -> Result<u64, StoreError> {
    let file = match OpenOptions::new().write(true).create_new(true).mode(0o600).open(path) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::AlreadyExists => check_header(path)?,
        Err(error) => return Err(error.into()),
    };
    let metadata = file.metadata()?;
    if metadata.mode() & 0o077 != 0 {
        // A restored backup may be readable by others. On a disk that cannot change that, it is still worth reading.
        let _ = file.set_permissions(Permissions::from_mode(0o600));
    }
    Ok(metadata.ino())
}

/// Looks at the file without SQLite, which would make files beside it, and drop the log of an empty one.
fn check_header(path: &Path) -> Result<File, StoreError> {
    let file = File::open(path)?;
    let mut header = Vec::new();
    (&file).take(64).read_to_end(&mut header)?;
    if header.is_empty() && fs::metadata(beside(path, "-wal")).is_ok_and(|log| log.len() > 0) {
        return Err(StoreError::Damaged("it is empty, and its log is not".to_owned()));
    }
    if let (true, Some(version)) = (header.starts_with(b"SQLite format 3\0"), header.last_chunk()) {
        supported(if header.len() == 64 { u32::from_be_bytes(*version) } else { 0 })?;
    }
    Ok(file)
}

/// A connection that only reads.
pub struct Reader(Connection);

impl Reader {
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let connection = connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        connection.busy_timeout(Duration::from_secs(2))?;
        connection.execute_batch("PRAGMA cache_size = 32; PRAGMA cell_size_check = ON;")?;
        Ok(Self(connection))
    }

    /// Gives `take` the entries before `before` whose ids are at most `last_id`, the newest block first, until it
    /// returns false.
    pub fn read(
        &self,
        history: &HistoryName,
        mut before: Place,
        last_id: u64,
        mut take: impl FnMut(Arc<Block>) -> bool,
    ) -> Result<(), StoreError> {
        let mut select = self.0.prepare(rows::SELECT_BEFORE)?;
        let mut found = select.query(params![history.as_str(), before.position, before.id as i64])?;
        let mut backwards = Block::default();
        loop {
            let row = found.next()?;
            if let Some(row) = row {
                let record = rows::record(|column| row.get_ref_unwrap(column)).filter(|record| record.place < before);
                let record = record.ok_or_else(|| StoreError::Damaged("an entry cannot be read".to_owned()))?;
                before = record.place;
                if record.place.id <= last_id {
                    backwards.push(record);
                }
            }
            if row.is_none() || backwards.is_full() {
                let wanted = Block::pack(backwards.records().rev()).into_iter().rev().all(&mut take);
                if row.is_none() || !wanted {
                    return Ok(());
                }
                backwards.clear();
            }
        }
    }

    pub fn check(&self) -> Result<(), StoreError> {
        let verdict: String = self.0.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
        let finding = verdict.lines().last().unwrap_or_default().to_owned();
        if verdict == "ok" { Ok(()) } else { Err(StoreError::Damaged(finding)) }
    }
}
