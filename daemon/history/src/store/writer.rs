//! The thread that owns the database. It commits whatever is queued as one group, and retries what it cannot.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::{Connection, TransactionBehavior};

use super::database::Database;
use super::recover::recover;
use super::scrub::Scrub;
use super::{Change, StoreError, Task, rows};
use crate::shared::Shared;

/// How long a fault lasts before callers are told of it.
const TIMEOUT: Duration = Duration::from_secs(1);
/// The same for erasing, which has to wait for readers.
const SCRUB_TIMEOUT: Duration = Duration::from_secs(10);

/// Runs until the queue is closed.
pub fn run_writer(shared: &Shared, path: &Path) {
    let mut writer = Writer {
        shared,
        path,
        database: None,
        opened: false,
        unsaved: Vec::new(),
        failing_since: None,
        scrub: None,
        awaiting_scrub: Vec::new(),
    };
    let cause = catch_unwind(AssertUnwindSafe(|| writer.run()))
        .unwrap_or_else(|_| Some("history is not saved after an internal error: run `edclient daemon restart`".into()));
    if let Some(cause) = &cause {
        shared.give_up(cause);
    }
    let cause = cause.unwrap_or_else(|| "the daemon stopped before it could save the history".to_owned());
    shared.queue.refuse(&cause);
    writer.fail_waiting(&cause);
}

struct Writer<'a> {
    shared: &'a Shared,
    path: &'a Path,
    database: Option<Database>,
    /// Whether the index has been told what the database holds.
    opened: bool,
    unsaved: Vec<Task>,
    failing_since: Option<Instant>,
    scrub: Option<Scrub>,
    awaiting_scrub: Vec<Task>,
}

impl Writer<'_> {
    /// Gives the cause if it has to stop early.
    fn run(&mut self) -> Option<String> {
        let mut pause = Some(Duration::ZERO);
        let mut closed_at = None;
        loop {
            let (tasks, closed) = self.shared.queue.take(pause);
            self.unsaved.extend(tasks);
            pause = match self.save() {
                Ok(()) => self.erase(),
                Err(error @ StoreError::Newer(_)) => {
                    self.shared.state().refused = true;
                    return Some(format!("cannot use {}: {error}", self.path.display()));
                }
                Err(error) => Some(self.note_fault(&error)),
            };
            if closed {
                if self.unsaved.is_empty() || closed_at.get_or_insert_with(Instant::now).elapsed() > 2 * TIMEOUT {
                    // The log is as safe as the database, so nothing is lost if this fails.
                    let _ = self.database.take().map(Database::close);
                    return None;
                }
                std::thread::sleep(TIMEOUT / 20);
            }
        }
    }

    fn save(&mut self) -> Result<(), StoreError> {
        match self.commit() {
            Err(StoreError::Damaged(cause)) => {
                self.database = None;
                recover(self.shared, self.path, &cause)?;
                self.commit()
            }
            outcome => outcome,
        }?;
        if self.failing_since.take().is_some() {
            self.shared.set_trouble(None);
        }
        self.shared.queue.note_saved(&self.unsaved);
        for mut task in std::mem::take(&mut self.unsaved) {
            match task.change {
                Change::Delete { scrub: true, .. } => self.scrub = Some(Scrub::new()),
                Change::Scrubbed if self.scrub.is_some() => {
                    self.awaiting_scrub.push(task);
                    continue;
                }
                _ => {}
            }
            task.report(Ok(()));
        }
        Ok(())
    }

    fn commit(&mut self) -> Result<(), StoreError> {
        let changes = || self.unsaved.iter().map(|task| &task.change);
        for change in changes() {
            if let Change::Repair { generation, cause } = change
                && *generation == *self.shared.reading()
            {
                return Err(StoreError::Damaged(cause.clone()));
            }
        }
        let database = match self.database.take().filter(Database::is_in_place) {
            Some(database) => database,
            None => {
                // Opening closes a descriptor of the file, which would drop the locks that readers hold.
                let _alone = self.shared.replacing();
                let database = Database::open(self.path)?;
                let contents = database.contents()?;
                self.scrub = self.scrub.take().or(contents.scrub_due.then(Scrub::new));
                self.shared.opened(contents, !std::mem::replace(&mut self.opened, true));
                database
            }
        };
        let connection = &mut self.database.insert(database).connection;
        if changes().any(|change| !matches!(change, Change::Repair { .. } | Change::Barrier | Change::Scrubbed)) {
            let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            changes().try_for_each(|change| apply(&transaction, change))?;
            transaction.commit()?;
        }
        Ok(())
    }

    /// Tells callers of a fault that has lasted. Gives the time until the next try.
    fn note_fault(&mut self, error: &StoreError) -> Duration {
        let lasted = self.failing_since.get_or_insert_with(Instant::now).elapsed();
        let locked = matches!(error, StoreError::Locked);
        if !locked {
            // A connection that was opened while the file was read-only stays so.
            self.database = None;
        }
        if !locked || lasted >= TIMEOUT {
            let cause = self.describe(error);
            self.shared.set_trouble(Some(&cause));
            self.fail_waiting(&cause);
        }
        (lasted / 8).clamp(TIMEOUT / 50, if locked { TIMEOUT / 4 } else { 2 * TIMEOUT })
    }

    fn fail_waiting(&mut self, cause: &str) {
        self.unsaved.iter_mut().chain(&mut self.awaiting_scrub).for_each(|task| task.report(Err(cause.to_owned())));
    }

    fn describe(&self, error: &StoreError) -> String {
        format!("cannot save history in {}: {error}", self.path.display())
    }

    /// Goes on erasing what was deleted. Gives the time until the next try, if one is needed.
    fn erase(&mut self) -> Option<Duration> {
        let (scrub, database) = (self.scrub.as_mut()?, self.database.as_ref()?);
        let outcome = match scrub.advance(&database.connection, !self.awaiting_scrub.is_empty()) {
            Ok(true) => {
                self.scrub = None;
                Ok(())
            }
            Ok(false) => return Some(scrub.pause()),
            Err(StoreError::Locked) if scrub.age() < SCRUB_TIMEOUT => return Some(scrub.pause()),
            Err(StoreError::Damaged(cause)) => {
                self.shared.queue.push(Change::Repair { generation: *self.shared.reading(), cause });
                return None;
            }
            Err(error) => Err(format!(
                "the entries are deleted, but traces stay in {} until it can be rewritten: {error}",
                self.path.display()
            )),
        };
        self.awaiting_scrub.drain(..).for_each(|mut task| task.report(outcome.clone()));
        self.scrub.as_ref().map(Scrub::pause)
    }
}

fn apply(connection: &Connection, change: &Change) -> rusqlite::Result<()> {
    match change {
        Change::Insert { history, block, token } => {
            rows::insert(connection, history.as_str(), block.records(), *token).map(drop)
        }
        Change::Finish { history, place, exit, duration_ms } => {
            rows::finish(connection, history, *place, *exit, *duration_ms)
        }
        Change::Delete { history, runs, as_of, scrub } => {
            runs.iter().try_for_each(|run| rows::delete(connection, history, *run, *as_of))?;
            if *scrub { rows::set_meta(connection, rows::SCRUB_DUE, Some(1)) } else { Ok(()) }
        }
        Change::LastImport { history, first_id } => {
            rows::set_meta(connection, &rows::last_import_key(history), *first_id)
        }
        Change::Repair { .. } | Change::Barrier | Change::Scrubbed => Ok(()),
    }
}
