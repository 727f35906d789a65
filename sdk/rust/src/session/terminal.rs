//! The terminal that a read happens on, as the client holds it.

use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;

use editd_protocol::TtySetting;
use editd_sys::signals::Signal::{self, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use editd_sys::{self as sys, terminal};
use nix::fcntl::{FcntlArg, OFlag, fcntl};

use crate::{Error, Result};

/// What a read catches by default, so that the terminal is restored before the signal has its effect.
pub const USUAL_SIGNALS: &[Signal] = &[SIGWINCH, SIGCONT, SIGTSTP, SIGINT, SIGTERM, SIGHUP, SIGQUIT];
/// Enough to redraw after a resize or `fg`, for a program that handles the rest itself.
pub const JOB_SIGNALS: &[Signal] = &[SIGWINCH, SIGCONT];

/// Where and how a [`Session`](super::Session) reads.
#[derive(Debug)]
pub struct Terminal {
    pub(super) input: Arc<OwnedFd>,
    output: Option<OwnedFd>,
    pub(super) relay: bool,
    pub(super) fed_by_caller: bool,
    pub(super) stopped_by_caller: bool,
    pub(super) held_by_caller: bool,
    pub(super) drawn_by_caller: bool,
    pub(super) reports_faults: bool,
    interrupts: bool,
    pub(super) signals: &'static [Signal],
}

impl Terminal {
    /// Reads from this terminal and draws on it.
    pub fn new(fd: BorrowedFd<'_>) -> Result<Self> {
        if !fd.is_terminal() {
            return Err(Error::NotATerminal);
        }
        let input = Arc::new(fd.try_clone_to_owned().map_err(Error::Terminal)?);
        Ok(Self {
            input,
            output: None,
            relay: false,
            fed_by_caller: false,
            stopped_by_caller: false,
            held_by_caller: false,
            drawn_by_caller: false,
            reports_faults: false,
            interrupts: false,
            signals: USUAL_SIGNALS,
        })
    }

    /// Draws on `output`, which takes relay mode unless it is the same terminal.
    pub fn drawing_on(mut self, output: BorrowedFd<'_>) -> Result<Self> {
        if terminal::device(output).ok() != terminal::device(self.input.as_fd()).ok() {
            self.output = Some(output.try_clone_to_owned().map_err(Error::Terminal)?);
            self.relay = true;
        }
        Ok(self)
    }

    /// Carries the bytes through this process, even if the daemon could hold the terminal.
    pub fn relayed(mut self, relay: bool) -> Self {
        self.relay |= relay;
        self
    }

    /// The caller supplies the keys, after each [`Progress::WantInput`](super::Progress::WantInput).
    pub fn fed_by_caller(mut self) -> Self {
        (self.relay, self.fed_by_caller) = (true, true);
        self
    }

    /// The caller stops the job and waits for the foreground, after [`Progress::Suspend`](super::Progress::Suspend) and
    /// [`Progress::Background`](super::Progress::Background). Then no signal is raised or awaited inside the session.
    pub fn stopped_by_caller(mut self) -> Self {
        self.stopped_by_caller = true;
        self
    }

    /// As [`Self::fed_by_caller`], and the caller has also set raw mode and handles the signals.
    pub fn held_by_caller(mut self) -> Self {
        self.held_by_caller = true;
        self.fed_by_caller().catching(&[])
    }

    /// As [`Self::held_by_caller`], and the caller also writes each [`Progress::Output`](super::Progress::Output).
    pub fn drawn_by_caller(mut self) -> Self {
        self.drawn_by_caller = true;
        self.held_by_caller()
    }

    /// A daemon that fails gives its error, even if the user has pressed Ctrl-C meanwhile.
    pub fn reporting_faults(mut self) -> Self {
        self.reports_faults = true;
        self
    }

    /// In relay mode the interrupt character makes the kernel send `SIGINT`. The suspend and quit characters stay keys.
    pub fn interrupting(mut self) -> Self {
        self.interrupts = true;
        self
    }

    /// What that changes in the editing modes.
    pub(super) fn own_settings(&self) -> Vec<TtySetting> {
        let disabled = ["susp", "quit"].map(|name| TtySetting::Char { name: name.into(), value: None });
        [TtySetting::Flag { name: "isig".into(), on: true }]
            .into_iter()
            .chain(disabled)
            .filter(|_| self.interrupts)
            .collect()
    }

    /// The signals to catch while the read is open; [`USUAL_SIGNALS`] by default.
    pub fn catching(mut self, signals: &'static [Signal]) -> Self {
        self.signals = signals;
        self
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let output = match self.output.take() {
            Some(output) => output,
            None => writable(self.input.as_fd())?,
        };
        sys::write_all(self.output.insert(output).as_fd(), bytes)
    }
}

/// A descriptor that writes to the same terminal, which `< /dev/tty` opens for reading only.
pub fn writable(input: BorrowedFd<'_>) -> io::Result<OwnedFd> {
    if OFlag::from_bits_truncate(fcntl(input, FcntlArg::F_GETFL)?) & OFlag::O_ACCMODE != OFlag::O_RDONLY {
        return input.try_clone_to_owned();
    }
    terminal::reopen(input)
        .map(|(fd, _)| fd)
        .or_else(|_| Ok(std::fs::File::options().write(true).open("/dev/tty")?.into()))
}
