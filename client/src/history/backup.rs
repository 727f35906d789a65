//! `history backup` and `history restore`.

use std::fs;
use std::path::{Path, PathBuf};

use editd::{Error, ErrorKind, History};
use editd_history::DATABASE_FILE;
use editd_protocol::history::{HistoryReply, HistoryRequest, Restored};
use editd_sys::paths;
use editd_text::harmless;

use crate::failure::{Failure, NOTHING, warn};
use crate::question::confirm;
use crate::wording::{entries, file_name, note};
use crate::words::{self, quote};

#[derive(clap::Args)]
pub struct Backup {
    /// The file to write. One that is there is replaced once the copy is whole
    file: PathBuf,
}

impl Backup {
    pub fn run(self) -> Result<(), Failure> {
        let name = file_name(&self.file);
        let failed = |cause: &dyn std::fmt::Display| Failure::new(format!("cannot back up to {name}: {cause}"));
        // The file that a link leads to is replaced, and not the link.
        let target = self.file.canonicalize().unwrap_or(self.file);
        if target == Path::new("-") || fs::metadata(&target).is_ok_and(|file| !file.is_file()) {
            return Err(Failure::usage(format!("{name} is not a plain file; name the file to write")));
        }
        let database = database(&mut History::all())?;
        if is_daemons_own(&target, &database) {
            return Err(Failure::usage(format!("{name} is one of the daemon's own files; name another")));
        }
        let count = editd_history::back_up(&database, &target).map_err(|error| match error {
            editd_history::StoreError::Damaged(_) => failed(&format!("{error}; `edclient doctor` has it repaired")),
            error => failed(&error),
        })?;
        Ok(words::print(&format!("Backed up {} to {name}.\n", entries(count)))?)
    }
}

#[derive(clap::Args)]
pub struct Restore {
    /// A file that `history backup` wrote, or any other copy of the database
    file: PathBuf,
    /// Do not ask first
    #[arg(short, long)]
    yes: bool,
    /// With sync, also bring back the entries that have been deleted since, on every machine
    #[arg(long)]
    undelete: bool,
}

impl Restore {
    pub fn run(self) -> Result<(), Failure> {
        let name = file_name(&self.file);
        let refused = |error| {
            let hint =
                matches!(error, editd_history::StoreError::Foreign).then_some("`history import` reads other files; ");
            Failure::new(format!("cannot restore {name}: {error}; {}nothing was changed", hint.unwrap_or_default()))
        };
        let mut backup = editd_history::Backup::open(&self.file).map_err(refused)?;
        let mut history = History::all();
        let database = database(&mut history)?;
        if self.file.canonicalize().is_ok_and(|file| database.canonicalize().is_ok_and(|live| live == file)) {
            return Err(Failure::usage(format!("{name} is the database that is in use; name a copy")));
        }
        if !self.yes && !confirm(&format!("Replace all histories with those in {name}?"))? {
            note("Nothing was changed.");
            return Err(Failure::silent(NOTHING));
        }
        let is_syncing = crate::sync::Machine::find().is_ok_and(|machine| machine.is_on());
        let staged = backup.stage(&database).map_err(refused)?;
        if self.undelete {
            // A deletion that arrived later would undo it.
            crate::sync::pull();
        }
        match history.request(HistoryRequest::Restore { staged, undelete: self.undelete }) {
            Ok(HistoryReply::Restored(restored)) => self.report(&restored, is_syncing),
            Ok(_) => Err(Error::UnexpectedReply.into()),
            Err(Error::Refused { kind: ErrorKind::Unsupported, .. }) => {
                Err(Failure::new("the running daemon is too old to restore a backup; run `edclient daemon restart`"))
            }
            Err(error) => Err(error.into()),
        }
    }

    fn report(&self, restored: &Restored, is_syncing: bool) -> Result<(), Failure> {
        let Restored { entries: count, left_out, replaced } = restored;
        let name = file_name(&self.file);
        let mut lines = vec![
            format!("Restored {} from {name}.", entries(*count)),
            format!("The replaced database is kept as {}.", harmless(replaced)),
        ];
        if is_syncing {
            lines.push("Sync will bring back the entries that are newer than the backup.".to_owned());
        }
        if *left_out > 0 {
            lines.push(format!("Left out {} that had been deleted since.", entries(*left_out)));
        }
        if !self.undelete && (is_syncing || *left_out > 0) {
            lines.push(format!(
                "What was deleted stays deleted. To get it back on every machine, run `edclient history restore \
                 --undelete {}`, or `history import` an export.",
                quote(&name)
            ));
        }
        Ok(words::print(&(lines.join("\n") + "\n"))?)
    }
}

/// The daemon's database, once all that it has been given is in there.
fn database(history: &mut History) -> Result<PathBuf, Failure> {
    match history.request(HistoryRequest::Flush) {
        Ok(_) | Err(Error::Refused { kind: ErrorKind::Unsupported, .. }) => {}
        // What the file does hold is worth copying all the more.
        Err(Error::Refused { message, .. }) => warn(message),
        Err(error) => return Err(error.into()),
    }
    let status = editd::daemon::status()?;
    let folder = status.data_dir.ok_or_else(|| Failure::new("the daemon has no data folder; run `edclient doctor`"))?;
    // The status can only name a folder whose path is UTF-8.
    let folder = paths::host_data_dir().filter(|own| own.to_string_lossy() == folder).unwrap_or(folder.into());
    if paths::hosts::local_daemon(&folder) != Some(status.pid) {
        return Err(Failure::new("the daemon's files are on another host or in a container; run this command there"));
    }
    Ok(folder.join(DATABASE_FILE))
}

/// `target` is its real path, if it exists.
fn is_daemons_own(target: &Path, database: &Path) -> bool {
    let folder_of = |path: &Path| std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    let suffix = name.strip_prefix(DATABASE_FILE);
    let is_reserved =
        suffix.is_some_and(|end| ["", "-wal", "-shm", "-journal", ".new", ".pending", ".warnings"].contains(&end));
    (is_reserved || name.starts_with("daemon.") || name.starts_with("sync."))
        && folder_of(target) == folder_of(database)
        || database.canonicalize().is_ok_and(|live| live == target)
}
