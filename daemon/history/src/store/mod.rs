//! The database. The index answers every question; the store only loads it and keeps up with its changes.

mod backup;
mod changes;
mod database;
mod journal;
mod keeper;
mod meta;
mod quarantine;
mod reader;
mod recover;
mod restore;
mod rows;
mod salvage;
mod scan;
mod schema;
mod scrub;
mod segments;
mod sync;
mod tombstones;
mod watch;
mod writer;

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

pub use backup::{Backup, back_up};
pub use quarantine::{erase_from_quarantine, erase_from_replaced, quarantined_files, replaced_files};
pub use reader::Reader;
pub use restore::{last_id_of, staged_file};
use rusqlite::ErrorCode;
pub use scan::scan;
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
        latest = schema::SCHEMA_VERSION
    )]
    Newer(u32),
    #[error("it is not a history database of editd")]
    Foreign,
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
fn beside(database: &Path, suffix: &str) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Opens an empty file that only its owner can read.
fn open_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)
}

fn if_present(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

/// A database that is being made. Unless it is renamed first, it is removed when this is dropped.
struct Scratch(PathBuf);

impl Scratch {
    /// Clears away what an interrupted attempt has left.
    fn at(path: PathBuf) -> io::Result<Self> {
        let scratch = Self(path);
        scratch.remove().map(|()| scratch)
    }

    fn remove(&self) -> io::Result<()> {
        let mut ends = ["", "-wal", "-shm", "-journal"].into_iter();
        ends.try_for_each(|end| if_present(fs::remove_file(beside(&self.0, end))))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // The next attempt, or the next daemon, tries again.
        let _ = self.remove();
    }
}
