//! Does one job for `edclient sync`, and reports on stdout. The syncer waits meanwhile.

use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use editd::connection::Connection;
use editd_protocol::Request;

use crate::address::Address;
use crate::database::{Database, call};
use crate::error::{Error, Result, retry};
use crate::files::Files;
use crate::invitation::Invitation;
use crate::job::{Job, Report};
use crate::round::Pace;
use crate::settings::Settings;
use crate::setup;
use crate::status::{Status, Summary};

const LOCK_POLL: Duration = Duration::from_millis(20);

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
        // A daemon that cannot sync is found out before anything is written.
        Connection::at(self.socket)?.segments()?;
        let _turn = if matches!(job, Job::Invite) { None } else { Some(self.take_turn()?) };
        let settings = || Settings::require(self.files);
        match job {
            Job::Invite => invite(settings()?).map(|()| Summary::default()),
            Job::Round { patient: true } => self.round(&settings()?, Pace::Now),
            Job::Round { patient: false } => self.round(&settings()?, Pace::Clean),
            Job::Repair => self.round(&settings()?, Pace::Repair),
            Job::Setup { address, new_key } => self.set_up(address, new_key),
            Job::Join { invitation, address } => {
                let settings = setup::find(&invitation, address)?;
                self.adopt(&settings)?;
                self.round(&settings, Pace::Now)
            }
        }
    }

    /// Shows the progress of the round that it waits for.
    fn take_turn(&self) -> Result<File> {
        let (lock, mut shown) = (self.files.round_lock()?, None);
        loop {
            match lock.try_lock() {
                Ok(()) => return Ok(lock),
                Err(TryLockError::WouldBlock) => std::thread::sleep(LOCK_POLL),
                Err(TryLockError::Error(error)) => return Err(Error::file("lock a file in", &self.files.0, error)),
            }
            let progress = Status::load(self.files).progress;
            if std::mem::replace(&mut shown, progress) != progress {
                progress.into_iter().for_each(|progress| report(&Report::Progress(progress)));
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
        call(&mut Connection::at(self.socket)?, &Request::RestartSyncer)?;
        report(&Report::Configured);
        Ok(())
    }
}

fn invite(settings: Settings) -> Result<()> {
    report(&Report::Invitation(Invitation::new(settings).encode()?));
    Ok(())
}
