//! Serves the program's requests with a [`Session`], and keeps the terminal's business from the program.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::time::{Duration, Instant};

use editd::session::{JOB_SIGNALS, Progress, Session, Startup, Terminal, edit_externally_with};
use editd::{Error, Result};
use editd_protocol::{
    Answer, Cause, Ending, ErrorKind, Event, Modes, PauseReason, Question, ReadOption, Request, Setting,
};
use editd_sys::{self as sys, ModesExt};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use super::channel::Channel;
use super::job::Job;
use crate::failure::Failure;

/// How long a shell takes to set its own modes after it has taken the terminal.
const SHELL_SETTLES: Duration = Duration::from_millis(50);

pub struct Settings {
    pub startup: Startup,
    pub terminal: Option<OwnedFd>,
    pub relay: bool,
}

/// The read that the program waits for.
struct OpenRead {
    terminal: OwnedFd,
    /// `Print` and `Write` requests that have had no reply.
    prints: usize,
    /// Who has asked for a `Pause` that has not yet come about.
    pausing: Option<Pauser>,
    /// The job is in the background, and is not to be stopped before then.
    idle_until: Option<Instant>,
}

#[derive(PartialEq, Eq)]
enum Pauser {
    Program,
    Job,
}

pub struct Server {
    channel: Channel,
    session: Session,
    job: Job,
    settings: Settings,
    read: Option<OpenRead>,
}

impl Server {
    pub fn new(channel: Channel, session: Session, job: Job, settings: Settings) -> Self {
        Self { channel, session, job, settings, read: None }
    }

    /// Returns at the end of the input, with the terminal restored.
    pub fn run(mut self) -> std::result::Result<(), Failure> {
        let served = self.serve_all();
        self.cancel(false);
        self.channel.flush(self.job.must_end.then(Instant::now));
        served
    }

    fn serve_all(&mut self) -> std::result::Result<(), Failure> {
        loop {
            while let Some(request) = self.channel.next_request()? {
                if let Err(error) = self.serve(request) {
                    let (kind, message) = self.explain(&error);
                    self.channel.refuse(kind, message);
                }
                self.advance();
            }
            let was_stopped = self.job.take_stop();
            if self.channel.has_ended || self.job.must_end {
                return Ok(());
            }
            if was_stopped {
                self.follow_stop();
            }
            self.advance();
            self.wait().map_err(Failure::new)?;
        }
    }

    fn wait(&mut self) -> io::Result<()> {
        let idle_until = self.read.as_ref().and_then(|read| read.idle_until);
        let (sources, deadline) = match &self.read {
            _ if idle_until.is_some() => ([None; 3], idle_until),
            Some(_) => (self.session.sources(), self.session.deadline()),
            None => ([self.session.idle_source(), None, None], None),
        };
        let inputs = [self.channel.input(), self.job.source()].into_iter().chain(sources.into_iter().flatten());
        let output = self.channel.blocked_output().map(|fd| PollFd::new(fd, PollFlags::POLLOUT));
        let mut polled: Vec<_> = inputs.map(|fd| PollFd::new(fd, PollFlags::POLLIN)).chain(output).collect();
        let left = deadline.map(|time| time.saturating_duration_since(Instant::now()).as_micros().div_ceil(1000));
        let timeout = left.map_or(PollTimeout::NONE, |left| left.try_into().unwrap_or(PollTimeout::MAX));
        sys::allow_interruption(poll(&mut polled, timeout).map(drop).map_err(Into::into))?;
        if polled[0].any().unwrap_or(true) {
            self.channel.receive();
        }
        Ok(())
    }

    fn serve(&mut self, request: Request) -> Result<()> {
        let invalid = |message: &str| Err(Error::Refused { kind: ErrorKind::Invalid, message: message.into() });
        if matches!(request, Request::Command(_) | Request::Source { .. } | Request::Inputrc(_)) {
            self.settings.startup.choose_keys(&mut self.session)?;
        }
        let reply = match (request, &mut self.read) {
            (Request::Read(_), Some(_)) => return invalid("a read is already open"),
            (Request::Read(options), None) => {
                if let Err(error) = self.start(options) {
                    self.fail(&error);
                }
                return Ok(());
            }
            (Request::Input(_), _) => return invalid("`edclient attach` reads the keys itself; use `Push`"),
            (Request::Cancel { erase }, _) => {
                self.cancel(erase);
                return Ok(());
            }
            (Request::Configure(settings), _) => return settings.into_iter().try_for_each(|each| self.configure(each)),
            (Request::Command(words), _) => Event::Report { output: self.session.command(words)?, errors: Vec::new() },
            (Request::Source { file_name, contents }, _) => {
                let report = self.session.source_contents(file_name.as_ref(), contents)?;
                Event::Report { output: report.output, errors: report.errors }
            }
            (Request::Inputrc(files), _) => {
                let report = self.session.source_inputrc(files)?;
                Event::Report { output: report.output, errors: report.errors }
            }
            (Request::GetState, _) => {
                self.settings.startup.run_file(&mut self.session)?;
                Event::State(self.session.state()?)
            }
            (Request::GetText, _) => {
                let (text, cursor) = self.session.text().unwrap_or_default();
                Event::Text { text, cursor: cursor as u32 }
            }
            (Request::Push(text), None) => return self.session.push(text),
            (Request::Print(_) | Request::Write(_), None) => Event::Printed(false),
            (request @ (Request::Print(_) | Request::Write(_)), Some(read)) => {
                read.prints += 1;
                return self.session.send(request);
            }
            (Request::Pause, Some(read)) if !self.session.is_paused() => {
                read.pausing = Some(Pauser::Program);
                return self.session.send(Request::Pause);
            }
            (request @ (Request::Answer { .. } | Request::ReadKey | Request::Step | Request::Resume), _) => {
                return self.session.send(request);
            }
            (request, _) => return self.session.forward(request),
        };
        self.channel.send(&reply);
        Ok(())
    }

    fn configure(&mut self, setting: Setting) -> Result<()> {
        match &setting {
            // The session reports its own directory, in which the user's editor runs too. A lost one is no great loss.
            Setting::Directory(path) => drop(std::env::set_current_dir(path)),
            Setting::Keys(keys) => self.settings.startup.keys = Some(*keys),
            _ => {}
        }
        self.session.forward(Request::Configure(vec![setting]))
    }

    fn start(&mut self, mut options: Vec<ReadOption>) -> Result<()> {
        let named = |error: io::Error| io::Error::new(error.kind(), format!("/dev/tty: {error}"));
        let fd = match (self.channel.passed.take(), &self.settings.terminal) {
            (Some(passed), _) => Ok(passed),
            (None, Some(inherited)) => inherited.try_clone(),
            (None, None) => File::options().read(true).write(true).open("/dev/tty").map(Into::into).map_err(named),
        };
        let fd = fd.map_err(Error::Terminal)?;
        let relay = self.settings.relay || options.iter().any(|option| matches!(option, ReadOption::Relay(_)));
        options.retain(|option| !matches!(option, ReadOption::Relay(_)));
        let terminal =
            Terminal::new(fd.as_fd())?.relayed(relay).stopped_by_caller().reporting_faults().catching(JOB_SIGNALS);
        self.settings.startup.run_file(&mut self.session)?;
        // They must be shown before the terminal is raw.
        self.send_warnings();
        self.session.start(terminal, options)?;
        self.read = Some(OpenRead { terminal: fd, prints: 0, pausing: None, idle_until: None });
        Ok(())
    }

    /// Does what can be done without waiting for the user or the program.
    fn advance(&mut self) {
        if let Err(error) = self.advance_read() {
            self.session.cancel(false);
            self.fail(&error);
        }
        while let Some(event) = self.session.idle_event() {
            self.channel.send(&event);
        }
        self.confirm_prints();
        self.send_warnings();
        self.channel.flush(Some(Instant::now()));
    }

    fn advance_read(&mut self) -> Result<()> {
        while let Some(read) = &mut self.read {
            read.idle_until = None;
            let terminal = read.terminal.as_fd();
            match self.session.poll()? {
                Some(Progress::Finished(ending)) => self.finish(ending),
                Some(Progress::Ask { id, question: Question::ExternalEdit { line } }) => {
                    let edited = edit_externally_with(&line, terminal, |editor| self.job.run_editor(editor, terminal));
                    let edited = edited.inspect_err(|error| self.session.warn(&error.to_string())).unwrap_or_default();
                    self.session.send(Request::Answer { id, answer: Answer::Edited(edited) })?;
                }
                Some(Progress::Ask { id, question }) => self.channel.send(&Event::Ask { id, question }),
                Some(Progress::Withdraw { id }) => self.channel.send(&Event::Withdraw { id }),
                Some(Progress::Key(key)) => self.channel.send(&Event::Key(key)),
                Some(Progress::Stepped { line, cursor }) => {
                    self.channel.send(&Event::Stepped { line, cursor: cursor as u32 })
                }
                Some(Progress::Event(event)) => self.channel.send(&event),
                Some(Progress::Suspend) => self.job.suspend(terminal),
                Some(Progress::Background) => {
                    // Requests and the end of the input come first, since the job may stay stopped for good.
                    let has_input = sys::is_readable(self.channel.input()) || self.channel.has_ended;
                    let later = if has_input { Ok(None) } else { self.job.wait_for_foreground(terminal) };
                    read.idle_until = later.map_err(Error::Terminal)?;
                    break;
                }
                Some(_) => {}
                None => match read.pausing.take_if(|_| self.session.is_paused()) {
                    Some(Pauser::Program) => self.channel.send(&Event::Paused(PauseReason::Requested)),
                    Some(Pauser::Job) => self.session.send(Request::Resume)?,
                    None => break,
                },
            }
        }
        Ok(())
    }

    /// After `SIGTSTP` from outside. The program stops at once, so the shell may have the screen before the daemon knows.
    fn follow_stop(&mut self) {
        let Some(read) = &mut self.read else { return };
        if !self.job.await_stop(read.terminal.as_fd()) {
            return;
        }
        std::thread::sleep(SHELL_SETTLES);
        // A shell as plain as dash sets no modes, and needs ours taken back.
        if Modes::of(read.terminal.as_fd()).is_ok_and(|modes| !modes.sends_signals() && modes.newlines_swapped()) {
            read.pausing = self.session.send(Request::Pause).ok().map(|()| Pauser::Job);
        } else {
            self.session.take_terminal_again();
        }
    }

    fn cancel(&mut self, erase: bool) {
        if let Some(ending) = self.session.cancel(erase) {
            self.finish(ending);
        }
    }

    fn fail(&mut self, error: &Error) {
        self.confirm_prints();
        self.send_warnings();
        if let Error::Refused { kind, .. } = error {
            self.channel.send(&Event::Cause(Cause::Refused(*kind)));
        }
        let (_, message) = self.explain(error);
        self.finish(Ending::Failed(message));
    }

    fn finish(&mut self, ending: Ending) {
        self.confirm_prints();
        self.send_warnings();
        self.read = None;
        let mut event = Event::Finished(ending);
        self.channel.send(&event);
        // It may be a secret.
        if let Event::Finished(Ending::Line(line)) = &mut event {
            editd_protocol::frame::wipe(&mut std::mem::take(line).into_bytes());
        }
    }

    /// During a read the session sees to it that each text is shown, by the daemon or by itself.
    fn confirm_prints(&mut self) {
        while let Some(read) = self.read.as_mut().filter(|read| read.prints > self.session.unprinted()) {
            read.prints -= 1;
            self.channel.send(&Event::Printed(true));
        }
    }

    fn send_warnings(&mut self) {
        self.session.take_warnings().into_iter().for_each(|text| self.channel.send(&Event::Warning(text)));
    }

    /// Sends the cause of an error that is not the daemon's own word, and returns what a refusal says of it.
    fn explain(&mut self, error: &Error) -> (ErrorKind, String) {
        let cause = match error {
            Error::Refused { kind, message } => return (*kind, message.clone()),
            Error::Frame(_) => return (ErrorKind::TooLarge, error.to_string()),
            Error::NotInstalled => Cause::NotInstalled,
            Error::CannotStart(_) | Error::NotRunning => Cause::CannotStart,
            Error::ForeignDaemon { .. } | Error::Path(sys::paths::PathError::FolderNotPrivate(_)) => {
                Cause::UnsafeSocket
            }
            Error::NotEditd(_) => Cause::NotEditd,
            Error::Version { .. } => Cause::Version,
            Error::NotAnswering(_) => Cause::NotAnswering,
            Error::Disconnected | Error::UnexpectedReply => Cause::Disconnected,
            Error::Terminal(_) | Error::NotATerminal => Cause::Terminal,
            _ => Cause::CannotConnect,
        };
        self.channel.send(&Event::Cause(cause));
        (ErrorKind::Failed, error.to_string())
    }
}
