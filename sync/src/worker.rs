//! Does one job for `edclient sync`, and reports on stdout. The syncer waits meanwhile.

use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use editd::connection::Connection;
use editd_protocol::Request;

use crate::address::Address;
use crate::database::call;
use crate::error::{Error, Result, retry};
use crate::files::Files;
use crate::invitation::Invitation;
use crate::job::{Job, Report};
use crate::round::Pace;
use crate::settings::Settings;
use crate::setup;
use crate::status::{Status, Summary};

const LOCK_POLL: Duration = Duration::from_millis(20);
/// A longer wait for the turn, with no progress to show, is explained.
const SILENT_WAIT: Duration = Duration::from_secs(15);

pub fn work(files: &Files, socket: &Path, job: Job) {
    report(&Worker { files, socket }.run(job).map_or_else(|error| Report::Failed(error.to_string()), Report::Done));
}

fn report(report: &Report) {
    // If `edclient` has gone, this process is about to end.
    let _ = writeln!(io::stdout(), "{}", serde_json::to_string(report).unwrap_or_default());
}

struct Worker<'a> {
    files: &'a Files,
    socket: &'a Path,
}

impl Worker<'_> {
    fn run(&self, job: Job) -> Result<Summary> {
        let settings = || Settings::require(self.files);
        let pace = match job {
            Job::Invite => return invite(settings()?).map(|()| Summary::default()),
            Job::Setup { address, new_key } => return self.set_up(address, new_key),
            Job::Join { invitation, address } => return self.join(&invitation, address),
            Job::Round { patient: true } => Pace::Now,
            Job::Round { patient: false } => Pace::Clean,
            Job::Repair => Pace::Repair,
        };
        let _turn = settings().and_then(|_| self.take_turn())?;
        // The turn before may have replaced the key.
        self.round(&settings()?, pace)
    }

    /// Gives the turn. Restarting the syncer finds out a daemon from before sync while nothing has been written.
    fn begin_change(&self) -> Result<File> {
        self.restart_syncer()?;
        self.take_turn()
    }

    fn restart_syncer(&self) -> Result<()> {
        call(&mut Connection::at(self.socket)?, &Request::RestartSyncer).map(drop)
    }

    fn join(&self, invitation: &str, address: Option<Address>) -> Result<Summary> {
        let settings = setup::find(invitation, address)?;
        let _turn = self.begin_change()?;
        self.adopt(&settings)?;
        self.round(&settings, Pace::Now)
    }

    /// Shows the progress of the round that it waits for.
    fn take_turn(&self) -> Result<File> {
        let (lock, mut shown, mut silent_since) = (self.files.round_lock()?, None, Some(Instant::now()));
        loop {
            match lock.try_lock() {
                Ok(()) => return Ok(lock),
                Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_POLL),
                Err(TryLockError::Error(error)) => return Err(Error::file("lock a file in", &self.files.0, error)),
            }
            let progress = Status::load(self.files).progress;
            if std::mem::replace(&mut shown, progress) != progress {
                progress.into_iter().for_each(|progress| report(&Report::Progress(progress)));
                silent_since = Some(Instant::now());
            } else if silent_since.take_if(|since| since.elapsed() > SILENT_WAIT).is_some() {
                report(&Report::Warning(
                    "waiting for another round, which may hang; see `edclient sync status`".into(),
                ));
            }
        }
    }

    fn round(&self, settings: &Settings, pace: Pace) -> Result<Summary> {
        let mut rounds =
            settings.rounds(self.files, self.socket, pace, |progress| report(&Report::Progress(progress)))?;
        let outcome = if pace == Pace::Clean { rounds.run() } else { retry(|| rounds.run()) };
        Status::record(self.files, outcome.as_ref());
        outcome
    }

    fn set_up(&self, address: Option<Address>, new_key: bool) -> Result<Summary> {
        let _turn = self.begin_change()?;
        let present = Settings::load(self.files).or_else(|error| if new_key { Ok(None) } else { Err(error) })?;
        let settings = setup::create(present.as_ref(), address, new_key)?;
        let old = present.filter(|_| new_key);
        let emptied = old.as_ref().map(|old| self.round(old, Pace::Clean));
        self.adopt(&settings)?;
        invite(settings.clone())?;
        let summary = self.round(&settings, Pace::Now);
        if let Some((old, emptied)) = old.zip(emptied) {
            // It may hold entries that no machine at hand has.
            let removed = match (emptied, &summary) {
                (Ok(_) | Err(Error::NoMarker(_)), Ok(_)) => retry(|| old.store().destroy()),
                (Err(error), _) => Err(error),
                (Ok(_), Err(_)) => Err(Error::Failed("the new one is not filled yet".into())),
            };
            if let Err(error) = removed {
                let (name, place) = (old.key().store().to_owned(), &old.address);
                report(&Report::Warning(format!("the old store {name} stays in {place}, for you to remove: {error}")));
            }
        }
        summary
    }

    fn adopt(&self, settings: &Settings) -> Result<()> {
        settings.save(self.files)?;
        self.restart_syncer()?;
        report(&Report::Configured);
        Ok(())
    }
}

fn invite(settings: Settings) -> Result<()> {
    report(&Report::Invitation(Invitation::new(settings).encode()?));
    Ok(())
}
