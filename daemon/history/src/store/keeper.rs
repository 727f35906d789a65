//! Keeps the right file open: through damage, a restore, and a file that someone has removed or replaced.

use std::path::Path;

use editd_protocol::history::Restored;

use super::database::Database;
use super::journal::Journal;
use super::quarantine::{self, REPLACED};
use super::restore::{self, Legacy};
use super::watch::{Watch, Work};
use super::{StoreError, recover};
use crate::shared::Shared;
use crate::stamp::Stamp;

pub struct Keeper<'a> {
    shared: &'a Shared,
    pub path: &'a Path,
    pub database: Option<Database>,
    watch: Option<Watch>,
    /// The index has not been told what this file holds.
    is_new: bool,
    /// Entries up to this id went into an index that has since started afresh.
    pub last_forgotten: u64,
    /// The file was opened with deleted text in it.
    pub scrub_due: bool,
}

impl<'a> Keeper<'a> {
    pub fn new(shared: &'a Shared, path: &'a Path) -> Self {
        restore::remove_leftovers(path);
        Self { shared, path, database: None, watch: None, is_new: true, last_forgotten: 0, scrub_due: false }
    }

    /// Lets go of a file that is no longer the database. True if there was one.
    pub fn verify(&mut self) -> Result<bool, StoreError> {
        let stamp = Stamp::of(self.path);
        let connection = self.database.as_ref().map(|database| &database.connection);
        let fate = self.watch.as_mut().and_then(|watch| watch.look(connection));
        self.shared.state().verified = stamp;
        let Some((fate, watch)) = fate.and_then(|fate| Some((fate, self.watch.take()?))) else { return Ok(false) };
        let mut generation = self.shared.replacing();
        (*generation, self.is_new) = (*generation + 1, true);
        recover::make_way(self.shared, self.path, self.database.take(), watch, fate).map(|()| true)
    }

    pub fn open(&mut self, journal: &Journal) -> Result<&mut Database, StoreError> {
        let database = match self.database.take() {
            Some(database) => database,
            None => {
                let _alone = self.shared.replacing();
                self.watch = None;
                let watch = self.watch.insert(Watch::open(self.path)?);
                let mut database = Database::open_from(self.path, watch.version()?)?;
                journal.replay(&mut database)?;
                watch.note_opened(&database.connection);
                let contents = database.contents()?;
                self.scrub_due |= contents.scrub_due;
                self.shared.state().verified = watch.opened_as();
                if std::mem::take(&mut self.is_new) {
                    self.last_forgotten = self.shared.opened(contents);
                } else {
                    self.shared.raise_last_id(contents.last_id);
                }
                database
            }
        };
        Ok(self.database.insert(database))
    }

    /// Call it after each write.
    pub fn note_written(&mut self, work: Work) {
        if let (Some(watch), Some(database)) = (&mut self.watch, &self.database) {
            watch.note_written(&database.connection, work);
        }
    }

    /// Replaces a damaged file with one that holds all that can still be read.
    pub fn recover(&mut self, cause: &str) -> Result<(), StoreError> {
        // A copy over the file looks like damage while it is under way.
        if self.verify()? {
            return Ok(());
        }
        let was_changing = self.database.is_none() && self.watch.as_ref().is_some_and(Watch::has_changed_since_opening);
        let mut generation = self.shared.replacing();
        (self.database, self.watch) = (None, None);
        if was_changing {
            return Ok(());
        }
        recover::recover(self.shared, self.path, cause)?;
        *generation += 1;
        Ok(())
    }

    /// The inner error is the backup's, and nothing has changed then.
    pub fn restore(&mut self, staged: &Path, undelete: bool) -> Result<Result<Restored, String>, StoreError> {
        let Some(database) = &self.database else { return Err(StoreError::Locked) };
        let last_id = self.shared.state().last_id;
        let (entries, left_out) = match restore::prepare(staged, Legacy::of(&database.connection, last_id)?, undelete) {
            Ok(counts) => counts,
            Err(error) => return Ok(Err(format!("cannot restore the backup: {error}; nothing was changed"))),
        };
        let mut generation = self.shared.replacing();
        // If this fails, the log goes along with the file.
        let _ = self.database.take().map(Database::close);
        self.watch = None;
        let replaced = quarantine::swap(self.path, staged, REPLACED)?;
        (*generation, self.is_new) = (*generation + 1, true);
        Ok(Ok(Restored { entries, left_out, replaced: replaced.to_string_lossy().into_owned() }))
    }

    /// The log is as safe as the database, so nothing is lost if this fails.
    pub fn close(&mut self) {
        if self.verify().is_ok() {
            let _ = self.database.take().map(Database::close);
        }
    }
}
