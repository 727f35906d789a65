//! Being one of the program's job without getting in its way.
//!
//! The program decides what a signal means, and may handle `SIGTSTP` without stopping. So no signal of the job's stops
//! this process. It stops once the shell has taken the terminal, as any reader in the background does.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::process::Command;
use std::time::{Duration, Instant};

use editd::session::writable;
use editd_sys::signals::Signal::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGTTOU};
use editd_sys::signals::{Signals, set_ignored};
use editd_sys::{self as sys, process, terminal};
use nix::sys::signal::killpg;
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::{Pid, getpgrp, tcgetpgrp, tcsetpgrp};

/// How long the program gets to act on a signal.
const GRACE: Duration = Duration::from_millis(300);
const LOOK_EVERY: Duration = Duration::from_millis(5);

pub struct Job {
    program: u32,
    signals: Signals,
    /// `SIGTERM` and `SIGHUP` are left to the program.
    is_embedded: bool,
    /// `SIGTSTP` has come, and no `SIGCONT` since.
    is_stopping: bool,
    /// When a signal came that may end the program.
    signalled_at: Option<Instant>,
    pub must_end: bool,
}

impl Job {
    pub fn join(program: u32, is_embedded: bool) -> io::Result<Self> {
        // The modes must be restored even when the program has died and its shell has the terminal.
        set_ignored(SIGTTOU, true);
        let signals = Signals::catch(&[SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGTSTP, SIGCONT])?;
        Ok(Self { program, signals, is_embedded, is_stopping: false, signalled_at: None, must_end: false })
    }

    /// Readable when [`Self::take_stop`] has work.
    pub fn source(&self) -> BorrowedFd<'_> {
        self.signals.as_fd()
    }

    /// Whether the job has been sent `SIGTSTP` since the last call.
    pub fn take_stop(&mut self) -> bool {
        self.take_signals();
        std::mem::take(&mut self.is_stopping)
    }

    fn take_signals(&mut self) {
        while let Some(signal) = self.signals.take() {
            match signal {
                SIGTSTP | SIGCONT => self.is_stopping = signal == SIGTSTP,
                _ => self.signalled_at = Some(Instant::now()),
            }
            self.must_end |= !self.is_embedded && matches!(signal, SIGTERM | SIGHUP);
        }
    }

    /// Does what the suspend character would have done.
    pub fn suspend(&mut self, terminal: BorrowedFd<'_>) {
        if terminal::is_controlling(terminal) {
            process::signal_job(terminal, SIGTSTP);
            self.take_signals();
            self.await_stop(terminal);
        }
    }

    /// After `SIGTSTP`: whether the shell takes the terminal. If not, the program has gone on.
    pub fn await_stop(&mut self, terminal: BorrowedFd<'_>) -> bool {
        let start = Instant::now();
        self.is_stopping = true;
        while self.is_stopping && !self.must_end && !terminal::in_background(terminal) {
            let is_late = start.elapsed() > GRACE;
            if is_late && !process::is_stopped(self.program) {
                break;
            }
            let _ = sys::wait_readable(
                [Some(self.source())],
                Some(Instant::now() + if is_late { GRACE } else { LOOK_EVERY }),
            );
            self.take_signals();
        }
        self.is_stopping = false;
        terminal::in_background(terminal)
    }

    /// Stops the job until `fg`, as the program's own reading would. Returns a time if that is put off until then, so that
    /// a program that `kill %1` has woken can end.
    pub fn wait_for_foreground(&mut self, terminal: BorrowedFd<'_>) -> io::Result<Option<Instant>> {
        self.take_signals();
        let later = self.signalled_at.map(|time| time + GRACE).filter(|&time| time > Instant::now());
        if later.is_none() {
            sys::allow_interruption(terminal::wait_for_foreground(terminal))?;
        }
        Ok(later)
    }

    /// Runs the user's editor as a job of its own, so that a Ctrl-C which is meant for it does not reach the program.
    /// Returns whether it succeeded.
    pub fn run_editor(&mut self, editor: &mut Command, terminal: BorrowedFd<'_>) -> io::Result<bool> {
        editor.stderr(writable(terminal)?);
        if !terminal::is_controlling(terminal) {
            return Ok(editor.status()?.success());
        }
        let spawned = process::in_foreground(editor).spawn();
        // This and `killpg` fail only when the editor has already ended or the terminal has closed.
        let group = Pid::from_raw(spawned.inspect_err(|_| _ = tcsetpgrp(terminal, getpgrp()))?.id() as i32);
        loop {
            let status = loop {
                match waitpid(group, Some(WaitPidFlag::WUNTRACED)) {
                    Err(nix::Error::EINTR) => {}
                    status => break status,
                }
            };
            if tcgetpgrp(terminal) == Ok(group) {
                let _ = tcsetpgrp(terminal, getpgrp());
            }
            if !matches!(status?, WaitStatus::Stopped(..)) {
                return Ok(status == Ok(WaitStatus::Exited(group, 0)));
            }
            self.suspend(terminal);
            while terminal::in_background(terminal) {
                if let Some(later) = self.wait_for_foreground(terminal)? {
                    std::thread::sleep(later.saturating_duration_since(Instant::now()));
                }
            }
            let _ = tcsetpgrp(terminal, group);
            let _ = killpg(group, SIGCONT);
        }
    }
}
