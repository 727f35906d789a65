//! `edclient sync`. It talks to the person, and leaves the store to `editd-sync`.

mod deletion;
mod machine;
mod secrets;
mod status;
mod wording;

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use editd_protocol::{Event, Request};
use editd_sync::address::Address;
use editd_sync::job::{Job, Report};

pub use self::deletion::{pull, push_deletion};
pub use self::machine::Machine;
use self::secrets::Access;
pub use self::status::Health;
use crate::daemon::StatusFormat;
use crate::failure::{Failure, Outcome, warn};
use crate::progress::Progress;
use crate::wording::note;
use crate::words;

const STOP_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// On the first machine: make the store and its key, and print the invitation. Run again, it mends a lost store
    Setup {
        /// A folder that Syncthing, NFS or Dropbox carries, or nats://HOST:PORT or tls://HOST:PORT
        #[arg(value_name = "FOLDER|URL")]
        address: Option<OsString>,
        /// Fill a new store under a new key, and remove this machine's old one. The others must join again
        #[arg(long)]
        new_key: bool,
        #[command(flatten)]
        access: Access,
    },
    /// On each other machine: read the invitation unseen, or from stdin, and merge both ways
    Join {
        /// Where this machine finds the store, if not where the first one does
        #[arg(value_name = "FOLDER|URL")]
        address: Option<OsString>,
    },
    /// Print the invitation again
    Invite,
    /// Show the last success, what waits, and the fault if there is one; exit status 1 if sync is off
    Status {
        #[arg(long, value_enum, default_value = "text")]
        format: StatusFormat,
    },
    /// Read the whole store, remove damaged segments, and send again what they held
    Repair,
    /// Stop syncing, and forget the key. The history here and the store stay
    Off,
}

pub fn run(arguments: Arguments) -> Outcome {
    let parse = |text: Option<OsString>| text.map(|text| Address::parse(&text).map_err(Failure::usage)).transpose();
    let job = match arguments.command {
        None => Job::Round { patient: true },
        Some(Command::Setup { address, new_key, access }) => {
            let mut address = parse(address)?;
            match &mut address {
                Some(address) => access.add_to(address)?,
                None if Machine::find().map_err(Failure::new)?.is_on() => {}
                None => return Err(Failure::usage("say where the store goes: a folder, or nats://HOST:PORT")),
            }
            Job::Setup { address, new_key }
        }
        Some(Command::Join { address }) => {
            Job::Join { address: parse(address)?, invitation: secrets::ask("invitation")? }
        }
        Some(Command::Invite) => Job::Invite,
        Some(Command::Repair) => Job::Repair,
        Some(Command::Status { format }) => return status::run(format),
        Some(Command::Off) => return turn_off(),
    };
    work(&job)
}

fn work(job: &Job) -> Outcome {
    let (mut progress, mut is_configured, mut printed) = (Progress::new(), false, Ok(()));
    progress.show("Starting", "to sync", None);
    let outcome = Machine::find().map_err(Failure::new)?.run(job, None, |report| match report {
        Report::Progress(now) => {
            let (verb, amount) = wording::step(now);
            progress.show(verb, &amount, Some(now.done as f64 / now.total as f64));
        }
        Report::Configured => is_configured = true,
        report => {
            progress = Progress::new();
            match report {
                Report::Invitation(invitation) => printed = words::print(&format!("{invitation}\n")),
                Report::Warning(warning) => warn(warning),
                _ => {}
            }
        }
    });
    drop(progress);
    let after = if is_configured { ". Sync is set up all the same, and keeps trying" } else { "" };
    let summary = outcome.map_err(|cause| Failure::new(format!("{cause}{after}")))?;
    printed?;
    summary.skipped.iter().for_each(warn);
    match job {
        Job::Invite => {}
        Job::Setup { .. } => note(&format!(
            "{}\nOn each other machine run `edclient sync join`, and paste the invitation. Keep it as you would a \
             password: it opens your whole history.",
            wording::outcome(&summary)
        )),
        _ => words::print(&format!("{}\n", wording::outcome(&summary)))?,
    }
    Ok(ExitCode::SUCCESS)
}

fn turn_off() -> Outcome {
    let mut machine = Machine::find().map_err(Failure::new)?;
    if !machine.is_on() {
        words::print("Sync is off already.\n")?;
        return Ok(ExitCode::SUCCESS);
    }
    machine.files.remove().map_err(Failure::new)?;
    match machine.daemon.call(&Request::RestartSyncer, |event| matches!(event, Event::History(_))) {
        // A daemon from before sync has no syncer.
        Ok(_) | Err(editd::Error::Refused { kind: editd::ErrorKind::Unsupported, .. }) => {}
        Err(error) => return Err(error.into()),
    }
    let deadline = Instant::now() + STOP_TIMEOUT;
    while machine.files.is_syncer_running() && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(2));
    }
    // The syncer may have noted a last round.
    machine.files.remove().map_err(Failure::new)?;
    words::print("Sync is off, and this machine has forgotten the key. Its history and the store stay as they are.\n")?;
    Ok(ExitCode::SUCCESS)
}
