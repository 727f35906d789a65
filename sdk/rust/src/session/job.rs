//! Signals and job control during a read. The daemon is outside the terminal's job control, so the client stands in.

use std::io::ErrorKind::Interrupted;
use std::os::fd::AsFd;

use editd_protocol::Request;
use editd_sys::signals::Signal::{self, SIGCONT, SIGTSTP, SIGWINCH};
use editd_sys::{process, terminal};

use super::Progress;
use super::read::{OpenRead, Phase};
use crate::connection::Connection;
use crate::{Error, Result};

/// What the signals that have arrived come to.
pub(super) enum Caught {
    Nothing,
    Resized,
    /// The read must end, and then this signal have its effect.
    Ending(Signal),
}

impl OpenRead {
    pub fn take_signals(&mut self, connection: &mut Connection) -> Result<Caught> {
        let Some(signals) = &self.signals else { return Ok(Caught::Nothing) };
        let mut caught = Caught::Nothing;
        while let Some(signal) = signals.take() {
            match signal {
                SIGWINCH => {
                    // The size is read afterwards, since a second signal in the meantime goes unnoticed.
                    signals.pass_on(signal);
                    connection.queue(&Request::Resize(terminal::size(self.terminal.input.as_fd())))?;
                    caught = Caught::Resized;
                }
                SIGCONT => {
                    signals.pass_on(signal);
                    // Whatever stopped the job, the shell has had the terminal since.
                    if self.phase == Phase::Editing {
                        self.phase = Phase::Resuming;
                    }
                }
                SIGTSTP if matches!(self.phase, Phase::Asked | Phase::Editing) => {
                    connection.queue(&Request::Pause)?;
                    self.phase = Phase::PausingToStop;
                }
                SIGTSTP => signals.pass_on(signal),
                _ => return Ok(Caught::Ending(signal)),
            }
        }
        Ok(caught)
    }

    /// The step of job control that is due, if it is the caller's to take.
    pub fn leave_to_caller(&mut self) -> Option<Progress> {
        match self.phase {
            _ if !self.terminal.stopped_by_caller || self.questions.is_in_function() => None,
            Phase::Suspending => {
                self.phase = Phase::Resuming;
                Some(Progress::Suspend)
            }
            Phase::Unasked | Phase::Resuming if terminal::in_background(self.terminal.input.as_fd()) => {
                Some(Progress::Background)
            }
            _ => None,
        }
    }

    /// Takes the step that the phase calls for. True if signals must be looked at again first.
    pub fn follow_job_control(&mut self, connection: &mut Connection) -> Result<bool> {
        let input = self.terminal.input.as_fd();
        match self.phase {
            _ if self.questions.is_in_function() => {}
            Phase::Suspending => {
                self.with_own_handlers(|| process::signal_job(input, SIGTSTP));
                self.phase = Phase::Resuming;
                return Ok(true);
            }
            Phase::Unasked | Phase::Resuming if terminal::in_background(input) => {
                return match terminal::wait_for_foreground(input) {
                    Err(error) if error.kind() != Interrupted => Err(Error::Terminal(error)),
                    _ => Ok(true),
                };
            }
            Phase::Unasked => self.ask(connection)?,
            Phase::Resuming => self.resume(connection)?,
            _ => {}
        }
        Ok(false)
    }

    pub fn stop_self(&self) {
        self.signals.iter().for_each(|signals| signals.pass_on(SIGTSTP));
    }

    /// Runs `action` with the program's own handling of signals.
    pub fn with_own_handlers<T>(&self, action: impl FnOnce() -> T) -> T {
        match &self.signals {
            Some(signals) => signals.uncaught(&[SIGTSTP], action),
            None => action(),
        }
    }
}
