//! The editd daemon: one event loop that serves every connection and every terminal, and never blocks.
//!
//! This crate is internal to editd: its interface can change in any release.

mod client;
mod clients;
mod config;
mod connection;
mod devices;
mod instance;
mod log;
mod recall;
mod server;
mod services;
mod syncer;
mod unrecorded;

use std::io;
use std::path::Path;

use editd_sys::signals::{self, Signal, Signals};
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use nix::sys::stat::{Mode, umask};

pub use crate::config::check_config;
use crate::instance::Instance;
pub use crate::instance::StartError;
use crate::server::Server;

/// This process, once it has become the user's one daemon.
pub struct Daemon(Server);

impl Daemon {
    /// Takes the lock and binds the socket. It changes the whole process: its umask, directory, limits and signals.
    pub fn bind() -> Result<Self, StartError> {
        umask(Mode::from_bits_truncate(0o077));
        // A write past a limit on file size must fail, not end the process.
        signals::set_ignored(Signal::SIGXFSZ, true);
        if let Ok((_, most)) = getrlimit(Resource::RLIMIT_NOFILE) {
            let _ = setrlimit(Resource::RLIMIT_NOFILE, most, most);
        }
        // A core file would hold everything that the user has typed.
        let _ = setrlimit(Resource::RLIMIT_CORE, 0, 0);
        editd_sys::process::release_large_allocations();
        // Caught before the lock is taken, since whoever sees the lock may send SIGUSR1.
        let signals = Signals::catch(&[Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP, Signal::SIGUSR1])?;
        let config_file = editd_sys::paths::config_file();
        let instance = Instance::claim()?;
        std::env::set_current_dir("/")?;
        Ok(Self(Server::new(instance, signals, config_file)?))
    }

    pub fn socket(&self) -> &Path {
        self.0.instance.socket()
    }

    /// Serves until a client or a signal asks it to stop.
    pub fn run(self) -> io::Result<()> {
        self.0.run()
    }
}
