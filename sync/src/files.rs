//! Sync's own files in the daemon's data folder.

use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use editd_protocol::sync::{SETTINGS_FILE, WARNING_FILE};

use crate::error::{Error, Result};

const PRIVATE: u32 = 0o600;

#[derive(Clone)]
pub struct Files(pub PathBuf);

impl Files {
    pub fn settings(&self) -> PathBuf {
        self.0.join(SETTINGS_FILE)
    }

    pub(crate) fn status(&self) -> PathBuf {
        self.0.join("sync-status.json")
    }

    pub(crate) fn warning(&self) -> PathBuf {
        self.0.join(WARNING_FILE)
    }

    /// Held through a round, by the syncer or by a command.
    pub(crate) fn round_lock(&self) -> Result<File> {
        self.lock_file("sync-round.lock")
    }

    /// Held for as long as the syncer runs.
    pub(crate) fn syncer_lock(&self) -> Result<File> {
        self.lock_file("syncer.lock")
    }

    fn lock_file(&self, name: &str) -> Result<File> {
        let path = self.0.join(name);
        let file = File::options().read(true).append(true).create(true).mode(PRIVATE).open(&path);
        file.map_err(|error| Error::file("open", &path, error))
    }

    pub fn is_syncer_running(&self) -> bool {
        self.syncer_lock().is_ok_and(|lock| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }

    /// Removes the key, and with it all that is known about the store's health.
    pub fn remove(&self) -> Result<()> {
        [self.settings(), self.status(), self.warning()].iter().try_for_each(|path| remove(path))
    }
}

/// Puts a private file in place, whole or not at all. A `durable` one survives a power cut.
pub fn replace(path: &Path, contents: &[u8], durable: bool) -> Result<()> {
    replace_through(&path.with_extension("new"), path, contents, PRIVATE, durable)
}

pub fn replace_through(temporary: &Path, path: &Path, contents: &[u8], mode: u32, durable: bool) -> Result<()> {
    let write = || -> io::Result<()> {
        let mut file = File::options().write(true).create(true).truncate(true).mode(PRIVATE).open(temporary)?;
        // Some file systems have no modes.
        let _ = file.set_permissions(Permissions::from_mode(mode));
        file.write_all(contents)?;
        if durable {
            file.sync_all()?;
        }
        fs::rename(temporary, path)?;
        if durable && let Some(folder) = path.parent() {
            // Some network file systems cannot sync a folder.
            let _ = File::open(folder).and_then(|folder| folder.sync_all());
        }
        Ok(())
    };
    write().map_err(|error| {
        let _ = fs::remove_file(temporary);
        Error::file("write", path, error)
    })
}

/// A file that is not there counts as removed.
pub fn remove(path: &Path) -> Result<()> {
    unless_missing(fs::remove_file(path)).map(drop).map_err(|error| Error::file("remove", path, error))
}

pub fn unless_missing<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    outcome.map(Some).or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(None) } else { Err(error) })
}
