//! Reports a round that hangs, as on a dead NFS mount, since the round itself cannot.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::Error;
use crate::files::Files;
use crate::status::Status;

/// Holds the start of the round that is under way.
#[derive(Clone, Default)]
pub struct Watchdog(Arc<Mutex<Option<Instant>>>);

impl Watchdog {
    pub fn start(files: Files, timeout: Duration) -> Self {
        let watchdog = Self::default();
        let watched = watchdog.clone();
        std::thread::spawn(move || {
            let mut seen = None;
            loop {
                std::thread::sleep(timeout);
                let began = watched.began();
                let state = began.map(|began| (began, Status::load(&files).progress));
                if std::mem::replace(&mut seen, state) == state && state.is_some() {
                    let cause = "sync makes no progress: the store's file system, or this machine's disk, may hang";
                    Status::record(&files, Err(&Error::Failed(cause.into())));
                }
            }
        });
        watchdog
    }

    fn began(&self) -> MutexGuard<'_, Option<Instant>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn watch<T>(&self, round: impl FnOnce() -> T) -> T {
        *self.began() = Some(Instant::now());
        let outcome = round();
        *self.began() = None;
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_that_hangs_becomes_a_fault() {
        let folder = tempfile::tempdir().unwrap();
        let files = Files(folder.path().into());
        let deadline = Instant::now() + Duration::from_secs(40);
        Watchdog::start(files.clone(), Duration::from_millis(20)).watch(|| {
            while Status::load(&files).fault.is_none() {
                assert!(Instant::now() < deadline);
                std::thread::yield_now();
            }
        });
    }
}
