//! The thread that owns the database. It commits whatever is queued as one group, and retries what it cannot.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

use editd_protocol::sync::SyncRequest;

use super::database::Database;
use super::journal::Journal;
use super::keeper::Keeper;
use super::scrub::Scrub;
use super::watch::Work;
use super::{StoreError, changes, restore, sync};
use crate::queue::{Change, Removal, Task};
use crate::shared::Shared;

/// How long a fault lasts before callers are told of it.
const TIMEOUT: Duration = Duration::from_secs(1);
/// The same for erasing, which has to wait for readers.
const SCRUB_TIMEOUT: Duration = Duration::from_secs(10);
/// The first try may only find that the file was changing.
const RECOVERIES: usize = 2;
/// Removing more entries than this would hold up a new line.
const QUICK_REMOVAL: usize = 256;

/// Runs until the queue is closed.
pub fn run_writer(shared: &Shared, path: &Path) {
    let mut writer = Writer {
        shared,
        keeper: Keeper::new(shared, path),
        journal: Journal::new(path),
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
    keeper: Keeper<'a>,
    journal: Journal,
    unsaved: Vec<Task>,
    failing_since: Option<Instant>,
    scrub: Option<Scrub>,
    awaiting_scrub: Vec<Task>,
}

/// Whether it may take long, and so runs alone while the journal takes new lines.
fn is_long(change: &Change) -> bool {
    match change {
        Change::Remove { count, .. } => *count > QUICK_REMOVAL,
        other => matches!(other, Change::Sync { .. } | Change::Restore { .. }),
    }
}

fn commit(shared: &Shared, database: &mut Database, tasks: &[Task]) -> Result<(), StoreError> {
    let (traits, epoch) = (database.traits, shared.state().epoch);
    let transaction = database.transaction()?;
    tasks.iter().try_for_each(|task| changes::write(&transaction, traits, epoch, &task.change))?;
    Ok(transaction.commit()?)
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
                Ok(()) => {
                    let pause = self.erase();
                    if self.unsaved.is_empty() { pause } else { Some(Duration::ZERO) }
                }
                Err(error @ StoreError::Newer(_)) => {
                    self.shared.state().refused = true;
                    return Some(format!("cannot use {}: {error}", self.keeper.path.display()));
                }
                Err(error) => Some(self.note_fault(&error)),
            };
            if closed {
                if self.unsaved.is_empty() || closed_at.get_or_insert_with(Instant::now).elapsed() > 2 * TIMEOUT {
                    self.close();
                    return None;
                }
                std::thread::sleep(TIMEOUT / 20);
            }
        }
    }

    /// Leaves the lines that the database would not take to the next daemon, or else word of their loss.
    fn close(&mut self) {
        let mut lost = 0;
        for task in &self.unsaved {
            if !self.journal.append(&task.change) && !matches!(task.change, Change::Update { .. }) {
                lost += task.change.entries().map_or(0, |(_, block)| block.len());
            }
        }
        if lost > 0 {
            let cause = self.shared.state().trouble.clone().unwrap_or_else(|| "the disk was too slow".to_owned());
            self.shared.remark(&format!("history entries were lost when the daemon stopped, {lost} in all ({cause})"));
        }
        self.keeper.close();
    }

    fn save(&mut self) -> Result<(), StoreError> {
        self.keeper.verify()?;
        let mut outcome = self.save_all();
        for _ in 0..RECOVERIES {
            let Err(StoreError::Damaged(cause)) = &outcome else { break };
            self.keeper.recover(cause)?;
            outcome = self.save_all();
        }
        outcome.and_then(|()| Ok(self.journal.clear()?))
    }

    fn save_all(&mut self) -> Result<(), StoreError> {
        loop {
            for task in &self.unsaved {
                if let Change::Repair { generation, cause } = &task.change
                    && *generation == *self.shared.reading()
                {
                    return Err(StoreError::Damaged(cause.clone()));
                }
            }
            let database = self.keeper.open(&self.journal)?;
            let quick = self.unsaved.iter().take_while(|task| !is_long(&task.change)).count();
            let saved = if quick > 0 || self.unsaved.is_empty() {
                if self.unsaved[..quick].iter().any(|task| changes::is_written(&task.change)) {
                    commit(self.shared, database, &self.unsaved[..quick])?;
                    self.keeper.note_written(Work::Commit);
                }
                self.unsaved.drain(..quick).collect()
            } else {
                let mut task = self.unsaved.remove(0);
                let outcome = self.run_long(&mut task);
                self.keeper.note_written(Work::Commits);
                if let Err(error) = outcome {
                    self.unsaved.insert(0, task);
                    return Err(error);
                }
                vec![task]
            };
            self.note_saved(saved);
            if self.unsaved.is_empty() {
                return Ok(());
            }
        }
    }

    fn run_long(&mut self, task: &mut Task) -> Result<(), StoreError> {
        // The syncer has stopped applying segments, and may be about to say that it is done.
        if matches!(&task.change, Change::Sync { request: SyncRequest::Unsent, .. })
            && self.scrub.as_mut().is_some_and(Scrub::hasten)
        {
            self.erase();
        }
        let Self { shared, keeper, journal, unsaved, .. } = self;
        match &task.change {
            Change::Sync { .. } | Change::Restore { .. } if !task.is_awaited() => {}
            Change::Sync { request, config, outcome } => {
                let database = keeper.open(journal)?;
                let served =
                    journal.during(&shared.queue, unsaved, || sync::serve(shared, database, config, request))?;
                if !served.1.deleted.is_empty() {
                    self.scrub = Some(Scrub::deferred());
                }
                drop(outcome.send(served));
            }
            Change::Restore { staged, undelete, outcome } => {
                match journal.during(&shared.queue, unsaved, || keeper.restore(staged, *undelete))? {
                    Ok(restored) => drop(outcome.send(restored)),
                    Err(refusal) => task.report(Err(refusal)),
                }
                // A failure here is the writer's trouble from now on, and no reason to restore again.
                let _ = keeper.open(journal);
            }
            _ => {
                let database = keeper.open(journal)?;
                journal.during(&shared.queue, unsaved, || commit(shared, database, std::slice::from_ref(task)))?;
            }
        }
        Ok(())
    }

    fn note_saved(&mut self, tasks: Vec<Task>) {
        if self.failing_since.take().is_some() {
            self.shared.set_trouble(None);
        }
        if std::mem::take(&mut self.keeper.scrub_due) {
            self.scrub.get_or_insert_with(Scrub::new);
        }
        self.shared.queue.note_saved(&tasks);
        for mut task in tasks {
            self.remember(&task.change);
            match task.change {
                Change::Remove { reason: Removal::Deleted, .. } => self.scrub = Some(Scrub::new()),
                Change::Scrubbed if self.scrub.is_some() => {
                    self.awaiting_scrub.push(task);
                    continue;
                }
                _ => {}
            }
            task.report(Ok(()));
        }
    }

    /// An entry that was on its way while the database was replaced is in the new one, so the new index gets it too.
    fn remember(&self, change: &Change) {
        let (Change::Add { history, block, .. } | Change::Import { history, block }) = change else { return };
        if block.first().id <= self.keeper.last_forgotten {
            self.shared.merge(history, block);
            if let Change::Add { token: Some(token), .. } = change {
                self.shared.state().tokens.insert(*token, history.clone(), block.first());
            }
        }
    }

    /// Tells callers of a fault that has lasted. Gives the time until the next try.
    fn note_fault(&mut self, error: &StoreError) -> Duration {
        let lasted = self.failing_since.get_or_insert_with(Instant::now).elapsed();
        let locked = matches!(error, StoreError::Locked);
        if !locked {
            // A connection that was opened while the file was read-only stays so.
            self.keeper.database = None;
        }
        if !locked || lasted >= TIMEOUT {
            let cause = format!("cannot save history in {}: {error}", self.keeper.path.display());
            self.shared.set_trouble(Some(&cause));
            self.fail_waiting(&cause);
        }
        (lasted / 8).clamp(TIMEOUT / 50, if locked { TIMEOUT / 4 } else { 2 * TIMEOUT })
    }

    fn fail_waiting(&mut self, cause: &str) {
        self.unsaved.iter_mut().chain(&mut self.awaiting_scrub).for_each(|task| task.report(Err(cause.to_owned())));
    }

    /// Goes on erasing what was deleted. Gives the time until the next try, if one is needed.
    fn erase(&mut self) -> Option<Duration> {
        let Self { shared, keeper, journal, unsaved, .. } = self;
        let (scrub, database, path) = (self.scrub.as_mut()?, keeper.database.as_mut()?, keeper.path);
        if scrub.is_resting() && self.awaiting_scrub.is_empty() {
            return Some(scrub.pause());
        }
        restore::remove_leftovers(path);
        let outcome = journal.during(&shared.queue, unsaved, || scrub.advance(&mut database.connection, path));
        keeper.note_written(Work::Rewrite);
        let outcome = match outcome {
            Ok(()) => {
                self.scrub = None;
                Ok(())
            }
            Err(StoreError::Locked) if scrub.age() < SCRUB_TIMEOUT => return Some(scrub.pause()),
            Err(StoreError::Damaged(cause)) => {
                shared.queue.push(Change::Repair { generation: *shared.reading(), cause });
                return None;
            }
            Err(error) => Err(format!(
                "the entries are deleted, but traces stay in {} until it can be rewritten: {error}",
                path.display()
            )),
        };
        self.awaiting_scrub.drain(..).for_each(|mut task| task.report(outcome.clone()));
        self.scrub.as_ref().map(Scrub::pause)
    }
}
