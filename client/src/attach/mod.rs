//! `edclient attach`: a child process that does a client's duties for a program in any language.

mod channel;
mod job;
mod server;

use std::os::fd::{OwnedFd, RawFd};
use std::path::PathBuf;
use std::process::ExitCode;

use editd::session::{Session, Startup};
use editd_protocol::Setting;
use editd_sys::fork;
use nix::unistd::getppid;

use self::channel::Channel;
use self::job::Job;
use self::server::{Server, Settings};
use crate::failure::{Failure, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// Speak JSON, one message on each line, instead of binary frames
    #[arg(long)]
    json: bool,
    /// Run this file instead of the user's editrc
    #[arg(long, value_name = "FILE", conflicts_with = "no_editrc")]
    editrc: Option<PathBuf>,
    /// Run no editrc
    #[arg(long)]
    no_editrc: bool,
    /// Edit on the terminal that this inherited descriptor is open on, instead of /dev/tty
    #[arg(long, value_name = "FD", value_parser = clap::value_parser!(RawFd).range(3..))]
    terminal_fd: Option<RawFd>,
    /// Carry the terminal's bytes through this process; that happens unasked when it must
    #[arg(long)]
    relay: bool,
    /// For libraries: leave no child to wait for, send warnings as events, and end only when stdin does
    #[arg(long)]
    embedded: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let terminal = arguments.terminal_fd.map(inherited).transpose()?;
    // One of them may be the program's stdout.
    fork::close_inherited(arguments.terminal_fd);
    let job = Job::join(getppid().as_raw() as u32, arguments.embedded).map_err(Failure::new)?;
    let mut session = Session::new("edclient");
    session.configure(Setting::KeepBindings);
    if arguments.embedded {
        fork::reparent().map_err(Failure::new)?;
        session.keep_warnings();
    }
    let mut startup = Startup::default();
    startup.editrc = if arguments.no_editrc { Some(None) } else { arguments.editrc.map(Some) };
    let settings = Settings { startup, terminal, relay: arguments.relay };
    Server::new(Channel::new(arguments.json), session, job, settings).run()?;
    Ok(ExitCode::SUCCESS)
}

fn inherited(fd: RawFd) -> Result<OwnedFd, Failure> {
    fork::inherited(fd).map_err(|error| Failure::usage(format!("cannot use descriptor {fd}: {error}")))
}
