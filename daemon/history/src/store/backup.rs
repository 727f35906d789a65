//! The two ends of a backup. They run in the client, since the daemon opens no file that a client names.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::database::Database;
use super::restore::staged_file;
use super::schema::{self, Header};
use super::scrub::write_afresh;
use super::{Reader, Scratch, StoreError, beside, open_private, reader, rows};

/// Writes the database as it is at one moment to a private file, which replaces `target` once it is whole. Gives the
/// number of entries.
pub fn back_up(database: &Path, target: &Path) -> Result<u64, StoreError> {
    let partial = Scratch::at(beside(target, &format!(".partial-{}", std::process::id())))?;
    write_afresh(&Reader::open(database)?.0, &partial.0)?;
    let count = rows::count(&Reader::open(&std::path::absolute(&partial.0)?)?.0)?;
    File::open(&partial.0)?.sync_all()?;
    fs::rename(&partial.0, target)?;
    Ok(count)
}

/// A file that starts as our databases do. It may be a pipe.
pub struct Backup {
    header: Vec<u8>,
    rest: File,
    log: PathBuf,
    staged: Option<Scratch>,
}

impl Backup {
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let (rest, mut header, log) = (File::open(path)?, Vec::new(), beside(path, "-wal"));
        (&rest).take(Header::BYTES).read_to_end(&mut header)?;
        let start = Header(&header);
        // The header of a young database is still in its log.
        if !(start.is_ours() || start.is_sqlite() && log.exists()) {
            return Err(StoreError::Foreign);
        }
        start.version()?;
        Ok(Self { header, rest, log, staged: None })
    }

    /// Copies it beside the database and checks all of it there. Gives the number by which the daemon finds the copy,
    /// which lasts as long as this value.
    pub fn stage(&mut self, database: &Path) -> Result<u64, StoreError> {
        let number = std::process::id().into();
        let staged = &self.staged.insert(Scratch::at(staged_file(database, number))?).0;
        io::copy(&mut self.header.chain(&self.rest), &mut open_private(staged)?)?;
        if let Ok(mut log) = File::open(&self.log) {
            io::copy(&mut log, &mut open_private(&beside(staged, "-wal"))?)?;
        }
        if schema::version(&Reader::open(staged)?.0)? == 0 {
            return Err(StoreError::Foreign);
        }
        let copy = Database::open(staged)?;
        reader::check(&copy.connection)?;
        copy.contents()?;
        rows::select(&copy.connection, |_, _| Ok(false))?;
        copy.close()?;
        Ok(number)
    }
}
