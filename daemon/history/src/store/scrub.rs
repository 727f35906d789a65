//! Erases every trace of deleted entries from the database and its log.
//!
//! `secure_delete` zeroes a row where it lies, but moving rows between pages leaves stale copies in the unused parts of
//! those pages. Only writing the file afresh removes them.

use std::time::{Duration, Instant};

use rusqlite::Connection;

use super::{StoreError, rows};

/// A rewrite that failed, as on a full disk, is too costly to try with every commit.
const REST: Duration = Duration::from_secs(60);

pub struct Scrub {
    began: Instant,
    rewritten: bool,
    failed_at: Option<Instant>,
}

impl Scrub {
    pub fn new() -> Self {
        Self { began: Instant::now(), rewritten: false, failed_at: None }
    }

    pub fn age(&self) -> Duration {
        self.began.elapsed()
    }

    /// The time until it is worth trying again.
    pub fn pause(&self) -> Duration {
        if self.failed_at.is_some() { REST } else { (self.age() / 8).clamp(Duration::from_millis(10), REST) }
    }

    /// True when finished. After a failure it rests, unless someone is waiting.
    pub fn advance(&mut self, connection: &Connection, awaited: bool) -> Result<bool, StoreError> {
        if !awaited && self.failed_at.is_some_and(|failed| failed.elapsed() < REST) {
            return Ok(false);
        }
        let outcome = self.rewrite(connection);
        // Even without the rewrite, this takes the entries themselves out of both files.
        let outcome = outcome.and(empty_log(connection));
        self.failed_at = (!matches!(outcome, Ok(()) | Err(StoreError::Locked))).then(Instant::now);
        outcome?;
        rows::set_meta(connection, rows::SCRUB_DUE, None)?;
        Ok(true)
    }

    fn rewrite(&mut self, connection: &Connection) -> Result<(), StoreError> {
        if !self.rewritten {
            connection.execute_batch("VACUUM")?;
            self.rewritten = true;
        }
        Ok(())
    }
}

pub fn empty_log(connection: &Connection) -> Result<(), StoreError> {
    let busy = connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))?;
    if busy { Err(StoreError::Locked) } else { Ok(()) }
}
