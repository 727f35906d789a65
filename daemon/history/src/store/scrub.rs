//! Erases every trace of deleted entries from the database and its log.
//!
//! `secure_delete` zeroes a row where it lies, but moving rows between pages leaves stale copies in the unused parts of
//! those pages. Only writing the file afresh removes them.

use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, OpenFlags};

use super::database::connect;
use super::{Scratch, StoreError, beside, meta, open_private};

/// A rewrite that failed, as on a full disk, is too costly to try with every commit.
const REST: Duration = Duration::from_secs(60);

/// Another machine's deletion may come in many segments, and one rewrite does for all.
const DEFERRAL: Duration = Duration::from_secs(1);

pub struct Scrub {
    began: Instant,
    deferred: bool,
    rewritten: bool,
    failed_at: Option<Instant>,
}

impl Scrub {
    pub fn new() -> Self {
        Self { began: Instant::now(), deferred: false, rewritten: false, failed_at: None }
    }

    pub fn deferred() -> Self {
        Self { deferred: true, ..Self::new() }
    }

    /// Ends the deferral. False if there was none.
    pub fn hasten(&mut self) -> bool {
        std::mem::take(&mut self.deferred)
    }

    /// Whether to leave it for now, if nobody is waiting.
    pub fn is_resting(&self) -> bool {
        self.deferred && self.age() < DEFERRAL || self.failed_at.is_some_and(|failed| failed.elapsed() < REST)
    }

    pub fn age(&self) -> Duration {
        self.began.elapsed()
    }

    /// The time until it is worth trying again.
    pub fn pause(&self) -> Duration {
        if self.failed_at.is_some() { REST } else { (self.age() / 8).clamp(Duration::from_millis(10), REST) }
    }

    pub fn advance(&mut self, connection: &mut Connection, path: &Path) -> Result<(), StoreError> {
        let outcome = if self.rewritten { Ok(()) } else { rewrite(connection, path) };
        self.rewritten = outcome.is_ok();
        // Even without the rewrite, this takes the entries themselves out of both files.
        let outcome = outcome.and(empty_log(connection));
        self.failed_at = (!matches!(outcome, Ok(()) | Err(StoreError::Locked))).then(Instant::now);
        outcome?;
        Ok(meta::set(connection, meta::SCRUB_DUE, None)?)
    }
}

/// What `VACUUM` does, but with the copy beside the database and not among the system's temporary files.
fn rewrite(connection: &mut Connection, path: &Path) -> Result<(), StoreError> {
    let copy = Scratch::at(beside(path, ".new"))?;
    write_afresh(connection, &copy.0)?;
    let source = connect(&copy.0, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    let step = Backup::new(&source, connection)?.step(-1)?;
    if step == StepResult::Done { Ok(()) } else { Err(StoreError::Locked) }
}

/// Copies the database's rows, and nothing else of it, to a new private file.
pub fn write_afresh(connection: &Connection, copy: &Path) -> Result<(), StoreError> {
    open_private(copy)?;
    // A path need not be UTF-8, and a relative one could pass for a URI.
    let name = std::path::absolute(copy)?.into_os_string().into_encoded_bytes();
    connection.execute("VACUUM INTO CAST(? AS TEXT)", [name])?;
    Ok(())
}

pub fn empty_log(connection: &Connection) -> Result<(), StoreError> {
    let busy = connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))?;
    if busy { Err(StoreError::Locked) } else { Ok(()) }
}
