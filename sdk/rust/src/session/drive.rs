//! Starting, advancing and ending a session's read.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use editd_protocol::{Answer, Draft, Ending, ErrorKind, Event, ReadOption, Request};
use editd_sys as sys;
use editd_sys::signals::Signal;

use super::job::Caught;
use super::read::{OpenRead, Phase};
use super::watchdog::{Verdict, Watchdog};
use super::{Progress, Session, Terminal};
use crate::connection::{Connection, PATIENCE};
use crate::{Error, Result};

/// How soon to try again when the socket is full.
const SEND_RETRY: Duration = Duration::from_millis(2);
/// How long Ctrl-C waits for a daemon that has not answered at all.
const FIRST_WORD: Duration = Duration::from_millis(300);

impl Session {
    /// Opens a read, in place of any that is open. Advance it with [`Self::poll`] and [`Self::wait`].
    pub fn start(&mut self, terminal: Terminal, options: Vec<ReadOption>) -> Result<()> {
        self.cancel(false);
        self.forget_lost_daemon();
        let pushed = std::mem::take(&mut self.pushed);
        let connection = self.connected()?;
        pushed.into_iter().try_for_each(|text| connection.queue(&Request::Push(text)))?;
        self.read = Some(OpenRead::new(terminal, options)?);
        Ok(())
    }

    pub fn is_reading(&self) -> bool {
        self.read.is_some()
    }

    /// Whether the read has let go of the terminal until [`Request::Resume`].
    pub fn is_paused(&self) -> bool {
        self.read.as_ref().is_some_and(|read| read.phase == Phase::Lent)
    }

    /// Steers the open read: an answer, input, text to print, a new prompt and so on. Without one it does nothing.
    pub fn send(&mut self, request: Request) -> Result<()> {
        let (Some(read), Some(connection)) = (&mut self.read, &mut self.connection) else { return Ok(()) };
        read.note(&request);
        if read.phase == Phase::Unasked && matches!(request, Request::Print(_) | Request::Write(_)) {
            return Ok(());
        }
        if read.phase == Phase::Lent
            && matches!(request, Request::Resume | Request::Answer { answer: Answer::Edited(_), .. })
        {
            read.phase = Phase::Resuming;
            // Keys that signalled the program which had the terminal were not meant for this one.
            while let Some(signal) = read.signals.as_ref().and_then(|signals| signals.take()) {
                if matches!(signal, Signal::SIGTERM | Signal::SIGHUP) {
                    return Err(self.end_by(signal));
                }
            }
        }
        if let Some(request) = read.questions.translate(request).filter(|request| *request != Request::Resume) {
            read.steer(request, connection)?;
            connection.send_some(None);
        }
        Ok(())
    }

    /// Redraws after the job was stopped, for a caller that catches `SIGCONT` itself.
    pub fn take_terminal_again(&mut self) {
        if let Some(read) = self.read.as_mut().filter(|read| read.phase == Phase::Editing) {
            read.phase = Phase::Resuming;
        }
    }

    /// The line as it last stood in a read that the interrupt or quit character has ended.
    pub fn take_interrupted_draft(&mut self) -> Draft {
        self.interrupted.take().unwrap_or_default()
    }

    /// The line of the open read, and its cursor. A secret's is empty.
    pub fn text(&mut self) -> Option<(String, usize)> {
        let is_shown = self.read.as_ref()?.phase != Phase::Unasked;
        match is_shown.then(|| self.call(&Request::GetText, |event| matches!(event, Event::Text { .. }))) {
            Some(Ok(Event::Text { text, cursor })) => Some((text, cursor as usize)),
            // The last draft is a few milliseconds old at most.
            _ => self
                .read
                .as_ref()
                .map(|read| read.draft.clone().unwrap_or_default())
                .map(|draft| (draft.text, draft.cursor as usize)),
        }
    }

    /// How many `Print` and `Write` requests the daemon has not yet shown.
    pub fn unprinted(&self) -> usize {
        self.read.as_ref().map_or(0, |read| read.unprinted.len())
    }

    /// Runs a program that needs the terminal, during an `ExternalEdit` question.
    pub fn lend_terminal<T>(&self, action: impl FnOnce(BorrowedFd<'_>) -> T) -> Option<T> {
        let read = self.read.as_ref()?;
        Some(read.with_own_handlers(|| action(read.terminal.input.as_fd())))
    }

    /// Does what can be done without waiting for the user. After `None`, wait for [`Self::sources`] or
    /// [`Self::deadline`]. After an error the read is over and the terminal restored.
    pub fn poll(&mut self) -> Result<Option<Progress>> {
        loop {
            let error = match self.advance() {
                Ok(Some(Progress::Finished(ending))) => {
                    let by_key = matches!(ending, Ending::Interrupt | Ending::Quit);
                    self.interrupted = self.read.as_mut().filter(|_| by_key).and_then(|read| read.draft.take());
                    self.close_read();
                    return Ok(Some(Progress::Finished(ending)));
                }
                Ok(progress) => return Ok(progress),
                Err(Error::Disconnected) => match self.recover() {
                    Ok(()) if self.read.as_ref().is_some_and(|read| read.terminal.drawn_by_caller) => {
                        return Ok(Some(Progress::Restarted));
                    }
                    Ok(()) => continue,
                    Err(error) => error,
                },
                Err(error) => error,
            };
            match &error {
                // The terminal is another reader's to restore.
                Error::Refused { kind: ErrorKind::TerminalBusy, .. } => self.close_read(),
                Error::Terminal(_) => {
                    let is_closed =
                        self.read.as_ref().is_some_and(|read| sys::has_hung_up(read.terminal.input.as_fd()));
                    self.cancel(false);
                    if is_closed {
                        return Ok(Some(Progress::Finished(Ending::HungUp)));
                    }
                }
                _ => {
                    let draft = self.read.as_ref().and_then(|read| read.draft.clone());
                    let reports_faults = self.read.as_ref().is_some_and(|read| read.terminal.reports_faults);
                    if self.abandon_read() && !reports_faults {
                        self.interrupted = draft;
                        return Ok(Some(Progress::Finished(Ending::Interrupt)));
                    }
                }
            }
            return Err(error);
        }
    }

    fn advance(&mut self) -> Result<Option<Progress>> {
        let (Some(read), Some(connection)) = (&mut self.read, &mut self.connection) else { return Ok(None) };
        loop {
            match read.take_signals(connection)? {
                Caught::Nothing => {}
                Caught::Resized => return Ok(Some(Progress::Resized)),
                Caught::Ending(signal) => return Err(self.end_by(signal)),
            }
            if let Some(progress) = read.leave_to_caller() {
                return Ok(Some(progress));
            }
            if read.follow_job_control(connection)? {
                continue;
            }
            if let Some(keys) = read.carrier.as_mut().and_then(|carrier| carrier.take_keys()) {
                let request = Request::Input(keys);
                read.note(&request);
                read.steer(request, connection)?;
                read.watchdog = Watchdog::heard(Instant::now());
            }
            connection.send_some(None);
            let Some(mut event) = connection.try_numbered_event()? else {
                return check_watchdog(read, connection).map(|()| None);
            };
            loop {
                if let Some(progress) = read.handle(event, connection)? {
                    return Ok(Some(progress));
                }
                let Some(next) = (if connection.has_buffered() { connection.try_numbered_event()? } else { None })
                else {
                    break;
                };
                event = next;
            }
        }
    }

    /// The descriptors to wait on. They can differ after each [`Self::poll`].
    pub fn sources(&self) -> [Option<BorrowedFd<'_>>; 3] {
        let Some(read) = &self.read else { return [None; 3] };
        let wants_keys = read.carrier.as_ref().is_some_and(|carrier| carrier.wanted.is_some());
        let watched = wants_keys || is_watched(read) && read.watchdog == Watchdog::WatchingTerminal;
        [
            self.connection.as_ref().map(AsFd::as_fd),
            read.signals.as_ref().map(AsFd::as_fd),
            watched.then(|| read.terminal.input.as_fd()),
        ]
    }

    /// When to call [`Self::poll`] even if no source is ready.
    pub fn deadline(&self) -> Option<Instant> {
        let (read, connection) = (self.read.as_ref()?, self.connection.as_ref()?);
        let has_step = matches!(read.phase, Phase::Unasked | Phase::Resuming | Phase::Suspending);
        if connection.has_buffered() || has_step && !read.questions.is_in_function() {
            return Some(Instant::now());
        }
        if connection.has_unsent() {
            return Some(Instant::now() + SEND_RETRY);
        }
        read.watchdog.deadline().or(read.deadline).filter(|_| is_watched(read))
    }

    /// Sleeps until there is something for [`Self::poll`], or `other` is readable. A signal that the program handles
    /// gives [`io::ErrorKind::Interrupted`]; one that the read catches does not.
    pub fn wait(&self, other: Option<BorrowedFd<'_>>) -> io::Result<()> {
        let [socket, signals, terminal] = self.sources();
        match sys::wait_readable([socket, signals, terminal, other], self.deadline()) {
            Err(_) if signals.is_some_and(sys::is_readable) => Ok(()),
            waited => waited.map(drop),
        }
    }

    /// Ends the open read and restores the terminal; `erase` removes the prompt and line from the screen. The ending
    /// is `Cancelled`, unless the user ended the read first.
    pub fn cancel(&mut self, erase: bool) -> Option<Ending> {
        let read = self.read.as_mut()?;
        if read.phase == Phase::Unasked {
            let ending = read.as_cancelled();
            if read.losses.is_empty() {
                self.close_read();
            } else {
                self.abandon_read();
            }
            return Some(ending);
        }
        match self.connection.as_mut().map(|connection| await_cancelled(read, connection, erase)) {
            Some(Ok(ending)) => {
                self.close_read();
                Some(ending)
            }
            _ => {
                let ending = read.as_cancelled();
                self.abandon_read();
                Some(ending)
            }
        }
    }

    /// Ends the read, then lets the signal have the effect that it would have had.
    fn end_by(&mut self, signal: Signal) -> Error {
        self.cancel(false);
        let _ = nix::sys::signal::raise(signal);
        if signal == Signal::SIGINT { Error::Interrupted } else { Error::Signal(signal as i32) }
    }

    pub(super) fn close_read(&mut self) {
        let Some(mut read) = self.read.take() else { return };
        read.carrier = None;
        while !read.unprinted.is_empty() {
            let sent_on = self.connection.as_mut().filter(|_| read.phase != Phase::Unasked);
            let reply = sent_on.map(|connection| connection.next_event(Some(Instant::now() + PATIENCE)));
            match reply {
                Some(Ok(Some(Event::Printed(shown)))) => read.printed(shown),
                Some(Ok(Some(_))) => {}
                Some(_) => self.connection = None,
                None => read.printed(false),
            }
        }
        read.warnings.iter().for_each(|warning| self.show_warning(warning));
    }
}

/// Whether silence from the daemon can mean that it hangs. It waits for a terminal that takes no output, and so may we.
fn is_watched(read: &OpenRead) -> bool {
    read.phase == Phase::Asked || !matches!(read.phase, Phase::Lent | Phase::Unasked) && read.unprinted.is_empty()
}

fn check_watchdog(read: &mut OpenRead, connection: &mut Connection) -> Result<()> {
    if !is_watched(read) {
        return Ok(());
    }
    let now = Instant::now();
    let is_behind = || {
        read.phase == Phase::PausingToStop
            || read.deadline.is_some_and(|deadline| deadline <= now)
            || read.carrier.as_ref().is_some_and(|carrier| carrier.wanted.is_none())
            || sys::is_readable(read.terminal.input.as_fd())
    };
    match read.watchdog.check(now, is_behind) {
        Verdict::Fine => Ok(()),
        Verdict::Question => connection.queue(&Request::GetState).map(|()| connection.send_some(None)),
        Verdict::Hung => Err(Error::NotAnswering(connection.socket().into())),
    }
}

fn await_cancelled(read: &mut OpenRead, connection: &mut Connection, erase: bool) -> Result<Ending> {
    connection.queue(&Request::Cancel { erase })?;
    loop {
        let patience = if connection.was_greeted() { PATIENCE } else { FIRST_WORD };
        let event = match connection.next_numbered_event(Some(Instant::now() + patience))? {
            Some(event) => event,
            None if patience == FIRST_WORD && connection.was_greeted() => continue,
            None => return Err(Error::NotAnswering(connection.socket().into())),
        };
        // A read that was refused has no ending of its own.
        if read.is_refused_by(&event) {
            return Ok(read.as_cancelled());
        }
        if let Some(Progress::Finished(ending)) = read.handle(event, connection)? {
            return Ok(ending);
        }
    }
}
