//! The wrapped program, on a pseudo-terminal of its own.

use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::process::{Command, ExitCode};

use editd_protocol::Modes;
use editd_protocol::frame::Buffer;
use editd_sys::ModesExt;
use editd_sys::{process, signals, terminal};
use editd_text::Charset;
use nix::fcntl::{FcntlArg, FdFlag, OFlag, fcntl};
use nix::sys::signal::{Signal, kill, killpg, raise};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::{Pid, tcgetpgrp};

/// A terminal in line mode drops what it gets past 4095 bytes, so a longer line is handed over in parts.
const PART_BYTES: usize = 2048;

/// What has become of the program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Exited(u8),
    Killed(Signal),
    Stopped,
}

impl Fate {
    /// Ends this process in the same way, so that a shell sees no difference.
    pub fn imitate(self) -> ExitCode {
        let signal = match self {
            Self::Exited(status) => return status.into(),
            Self::Killed(signal) => signal,
            Self::Stopped => Signal::SIGSTOP,
        };
        let _ = nix::sys::resource::setrlimit(nix::sys::resource::Resource::RLIMIT_CORE, 0, 0);
        signals::set_ignored(signal, false);
        let _ = raise(signal);
        (128 + signal as u8).into()
    }
}

pub struct Child {
    pid: Pid,
    master: OwnedFd,
    /// Held so that the terminal stays open whatever the program closes.
    _slave: OwnedFd,
    /// Input that the terminal has not taken yet.
    unsent: Buffer,
}

impl Child {
    /// The program keeps a stdout or stderr that is redirected.
    pub fn spawn(mut command: Command, modes: &Modes) -> io::Result<Self> {
        let nix::pty::OpenptyResult { master, slave } = nix::pty::openpty(None, None)?;
        [&master, &slave].into_iter().try_for_each(|fd| fcntl(fd, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC)).map(drop))?;
        fcntl(&master, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        modes.set(slave.as_fd())?;
        terminal::set_size(slave.as_fd(), terminal::size(io::stdin().as_fd()))?;
        command.stdin(slave.try_clone()?);
        if io::stdout().is_terminal() {
            command.stdout(slave.try_clone()?);
        }
        if io::stderr().is_terminal() {
            command.stderr(slave.try_clone()?);
        }
        let pid = Pid::from_raw(process::on_own_terminal(&mut command).spawn()?.id() as i32);
        Ok(Self { pid, master, _slave: slave, unsent: Buffer::default() })
    }

    pub fn modes(&self) -> io::Result<Modes> {
        Modes::of(self.master.as_fd())
    }

    /// Gives no bytes when none are waiting.
    pub fn read<'a>(&self, room: &'a mut [u8]) -> &'a [u8] {
        let count = nix::unistd::read(&self.master, room).unwrap_or(0);
        &room[..count]
    }

    pub fn send_keys(&mut self, keys: &[u8]) {
        self.unsent.tail().extend(keys);
        while let Ok(count @ 1..) = nix::unistd::write(&self.master, self.unsent.pending()) {
            self.unsent.consume(count);
        }
    }

    /// Types text that must stay text: no character in it edits the line or sends a signal.
    pub fn send_text(&mut self, text: &str, modes: &Modes) {
        let chars = modes.control_chars();
        let (mut keys, mut in_part) = (Vec::with_capacity(text.len()), 0);
        for &byte in Charset::from_env().encode(text).iter() {
            if modes.is_line_mode() && in_part == PART_BYTES && chars.eof != 0 && byte != b'\n' {
                keys.push(chars.eof);
                in_part = 0;
            }
            if modes.is_line_mode() && byte.is_ascii_control() && !b"\n\t".contains(&byte) && chars.literal_next != 0 {
                keys.push(chars.literal_next);
            }
            keys.push(byte);
            in_part = if byte == b'\n' { 0 } else { in_part + 1 };
        }
        self.send_keys(&keys);
    }

    pub fn has_unsent(&self) -> bool {
        !self.unsent.is_empty()
    }

    pub fn copy_size(&self) {
        let _ = terminal::set_size(self.master.as_fd(), terminal::size(io::stdin().as_fd()));
    }

    /// Whether the program is a shell that has put a job of its own in the foreground.
    pub fn runs_a_job(&self) -> bool {
        tcgetpgrp(&self.master).is_ok_and(|group| group != self.pid)
    }

    /// Signals whatever is in the foreground, as a key would. A process that has just ended needs no signal.
    pub fn signal_foreground(&self, signal: Signal) {
        let _ = killpg(tcgetpgrp(&self.master).ok().filter(|group| group.as_raw() > 0).unwrap_or(self.pid), signal);
    }

    pub fn signal_group(&self, signal: Signal) {
        let _ = killpg(self.pid, signal);
    }

    pub fn signal(&self, signal: Signal) {
        let _ = kill(self.pid, signal);
    }

    pub fn fate(&self) -> Option<Fate> {
        match waitpid(self.pid, Some(WaitPidFlag::WNOHANG | WaitPidFlag::WUNTRACED)) {
            Ok(WaitStatus::Exited(_, status)) => Some(Fate::Exited(status as u8)),
            Ok(WaitStatus::Signaled(_, signal, _)) => Some(Fate::Killed(signal)),
            Ok(WaitStatus::Stopped(..)) => Some(Fate::Stopped),
            Ok(_) => None,
            // It has ended by a real-time signal, which has no name here.
            Err(_) => Some(Fate::Killed(Signal::SIGKILL)),
        }
    }
}

impl AsFd for Child {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.master.as_fd()
    }
}
