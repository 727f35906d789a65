//! Why sync stopped. No message holds a key, a password or an entry's text.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use editd::ErrorKind;

/// Long enough for a cluster to elect a leader.
const RETRY_TIMEOUT: Duration = Duration::from_secs(20);
const RETRY_PAUSE: Duration = Duration::from_millis(250);

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Worth trying again at once, as while a cluster elects a leader.
    #[error("{0}")]
    Passing(String),
    #[error("{0}")]
    Failed(String),
    #[error(
        "the store is missing from {0}, so sync is paused. If its key was replaced, run `edclient sync join`; \
         if it is lost for good, `edclient sync setup` fills it again"
    )]
    NoMarker(String),
    #[error("the running daemon is from before sync; run `edclient daemon restart`")]
    OldDaemon,
    #[error(transparent)]
    Daemon(editd::Error),
}

impl Error {
    pub(crate) fn file(verb: &str, path: &Path, cause: io::Error) -> Self {
        Self::Failed(format!("cannot {verb} {}: {cause}", path.display()))
    }
}

impl From<editd::Error> for Error {
    fn from(error: editd::Error) -> Self {
        match error {
            editd::Error::Refused { kind: ErrorKind::Unsupported, .. } => Self::OldDaemon,
            error => Self::Daemon(error),
        }
    }
}

/// Tries again for a while after a fault that may pass.
pub fn retry<T>(mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    let mut first_fault = None;
    loop {
        match attempt() {
            Err(Error::Passing(_)) if first_fault.get_or_insert_with(Instant::now).elapsed() < RETRY_TIMEOUT => {
                std::thread::sleep(RETRY_PAUSE);
            }
            outcome => return outcome,
        }
    }
}
