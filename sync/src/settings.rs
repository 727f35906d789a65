//! What a machine needs in order to sync: the store's address and its key.

use std::fs;
use std::path::Path;
use std::time::Duration;

use editd::connection::Connection;
use serde::{Deserialize, Serialize};

use crate::address::Address;
use crate::error::{Error, Result};
use crate::files::{self, Files};
use crate::key::{KEY_BYTES, Key};
use crate::round::{Pace, Rounds};
use crate::status::{Progress, Status};
use crate::store::{self, Store};

/// Nobody is typing at the syncer, so it can sit out a machine that is swapping.
const DAEMON_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    pub address: Address,
    pub(crate) secret: [u8; KEY_BYTES],
}

impl Settings {
    /// None when sync is not set up.
    pub fn load(files: &Files) -> Result<Option<Self>> {
        let path = files.settings();
        let bytes = files::unless_missing(fs::read(&path)).map_err(|error| Error::file("read", &path, error))?;
        // The parser's own message could quote the key.
        let damaged = |_| Error::Failed(format!("{} is damaged; run `edclient sync join` again", path.display()));
        bytes.map(|bytes| serde_json::from_slice(&bytes).map_err(damaged)).transpose()
    }

    pub fn require(files: &Files) -> Result<Self> {
        let remedy = "run `edclient sync setup FOLDER` on the first machine, and `edclient sync join` on the others";
        Self::load(files)?.ok_or_else(|| Error::Failed(format!("sync is not set up; {remedy}")))
    }

    pub(crate) fn save(&self, files: &Files) -> Result<()> {
        let path = files.settings();
        let json = serde_json::to_vec(self).map_err(|error| Error::file("write", &path, error.into()))?;
        files::replace(&path, &json, true)
    }

    pub(crate) fn key(&self) -> Key {
        Key::new(&self.secret)
    }

    pub(crate) fn store(&self) -> Box<dyn Store> {
        store::open(&self.address, self.key().store())
    }

    /// Rounds between this store and the daemon at `socket`.
    pub(crate) fn rounds(&self, files: &Files, socket: &Path, pace: Pace, show: fn(Progress)) -> Result<Rounds> {
        let mut daemon = Connection::at(socket)?;
        daemon.set_patience(DAEMON_TIMEOUT);
        let mut rounds = Rounds::new(self.key(), self.store(), self.address.to_string(), Box::new(daemon), pace);
        rounds.on_progress(Status::tracker(files.clone(), show));
        Ok(rounds)
    }
}
