//! The database. The index answers every question; the store only loads it and keeps up with its changes.

mod database;
mod quarantine;
mod queue;
mod recover;
mod rows;
mod salvage;
mod scrub;
mod writer;

use std::io;
use std::path::PathBuf;

pub use database::{Contents, Reader};
pub use quarantine::{erase_from_quarantine, quarantined_files};
pub use queue::{Change, Queue, Task};
use rusqlite::ErrorCode;
pub use writer::run_writer;

/// The database's name in the data folder.
pub const DATABASE_FILE: &str = "history.db";

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("another program has locked it")]
    Locked,
    #[error("the disk is full")]
    Full,
    #[error("{0}: the disk may be full, over its quota or failing")]
    Disk(rusqlite::Error),
    #[error("{0}: check the permissions of the file and its folder")]
    Access(rusqlite::Error),
    #[error("it is damaged ({0})")]
    Damaged(String),
    #[error(
        "it was written by a newer release of editd (schema {0}; this release reads up to {latest}): upgrade editd",
        latest = database::SCHEMA_VERSION
    )]
    Newer(u32),
    #[error(transparent)]
    Sqlite(rusqlite::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Self::Locked,
            Some(ErrorCode::DiskFull) => Self::Full,
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged(error.to_string()),
            Some(ErrorCode::SystemIoFailure) => Self::Disk(error),
            Some(ErrorCode::CannotOpen | ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => Self::Access(error),
            _ => Self::Sqlite(error),
        }
    }
}

/// A file that SQLite keeps beside a database, such as its `-wal`.
fn beside(database: &std::path::Path, suffix: &str) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
