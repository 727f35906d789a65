//! The state of one open read, and what each of the daemon's events does to it.

use std::collections::VecDeque;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use editd_protocol::{
    Answer, Draft, Ending, ErrorKind, Event, Modes, PauseReason, Question, ReadOption, Request, Setting, TtySetting,
};
use editd_sys::ModesExt;
use editd_sys::signals::Signals;
use editd_sys::terminal;
use editd_text as text;
use zeroize::Zeroize;

use super::questions::{Asked, Questions};
use super::relay::{self, Carrier};
use super::watchdog::Watchdog;
use super::{Progress, Terminal, first_version};
use crate::connection::Connection;
use crate::history::working_directory;
use crate::{Error, Result, inputrc, location};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// `Read` is to be sent, once this job is in the foreground.
    Unasked,
    /// `Started` is awaited.
    Asked,
    Editing,
    /// Ctrl-Z was typed, and the job is to be stopped.
    Suspending,
    /// `SIGTSTP` came from outside, and has its effect once `Paused` arrives.
    PausingToStop,
    /// `Resume` is to be sent, once this job is in the foreground.
    Resuming,
    /// The caller has the terminal, until it sends `Resume` or answers `ExternalEdit`.
    Lent,
}

#[derive(Debug)]
pub(super) struct OpenRead {
    pub terminal: Terminal,
    pub phase: Phase,
    pub watchdog: Watchdog,
    pub questions: Questions,
    /// The number of the `Read` request on the present connection.
    number: u64,
    pub carrier: Option<Carrier>,
    /// Declared after `carrier`, so that the modes are restored before the program's handlers are.
    pub signals: Option<Signals>,
    pub options: Vec<ReadOption>,
    pub deadline: Option<Instant>,
    pub original: Option<Modes>,
    pub settings: (Vec<TtySetting>, Vec<TtySetting>),
    /// Set once something is on the screen.
    pub draft: Option<Draft>,
    /// `Print` and `Write` requests that the daemon has not confirmed.
    pub unprinted: VecDeque<Request>,
    pub warnings: Vec<String>,
    /// When daemons have died under this read.
    pub losses: Vec<Instant>,
    /// Relay mode: keys that the daemon has not yet reacted to, and those that one died with. Never a secret's.
    pub keys_in_flight: Vec<u8>,
    pub keys_to_repeat: Vec<u8>,
}

impl OpenRead {
    pub fn new(terminal: Terminal, mut options: Vec<ReadOption>) -> Result<Self> {
        let now = Instant::now();
        let mut deadline = None;
        options.retain(|option| {
            let ReadOption::TimeoutMs(milliseconds) = option else { return true };
            deadline = now.checked_add(Duration::from_millis(*milliseconds));
            false
        });
        let signals = if terminal.signals.is_empty() { None } else { Some(Signals::catch(terminal.signals)?) };
        Ok(Self {
            terminal,
            phase: Phase::Unasked,
            watchdog: Watchdog::heard(now),
            questions: Questions::default(),
            number: 0,
            carrier: None,
            signals,
            options,
            deadline,
            original: None,
            settings: Default::default(),
            draft: None,
            unprinted: VecDeque::new(),
            warnings: Vec::new(),
            losses: Vec::new(),
            keys_in_flight: Vec::new(),
            keys_to_repeat: Vec::new(),
        })
    }

    /// Sends `Read`; after the loss of a daemon, with what that one left behind.
    pub fn ask(&mut self, connection: &mut Connection) -> Result<()> {
        let mut options = self.options.clone();
        match &self.original {
            Some(original) if !self.terminal.relay => options.push(ReadOption::OriginalModes(original.clone())),
            Some(_) => {}
            None => self.note_modes()?,
        }
        options.extend(self.draft.clone().map(ReadOption::Recover));
        let now = Instant::now();
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(now).as_micros().div_ceil(1000));
        options.extend(left.map(|milliseconds| ReadOption::TimeoutMs(milliseconds.try_into().unwrap_or(u64::MAX))));
        let real = terminal::resolve_alias(self.terminal.input.as_fd());
        let input = real.as_ref().unwrap_or(&self.terminal.input).as_fd();
        if let Some(original) = self.original.as_ref().filter(|_| self.terminal.relay) {
            let newlines_swapped = !self.terminal.held_by_caller || original.newlines_swapped();
            options.push(ReadOption::Relay(relay::describe(input, original, newlines_swapped)));
        }
        if let Some(directory) = working_directory() {
            let recalls = options.iter().any(|option| matches!(option, ReadOption::History(_) | ReadOption::Picker));
            let location = recalls.then(|| Setting::Location(location::find(&directory)));
            connection.queue(&Request::Configure(vec![Setting::Directory(directory)]))?;
            location
                .into_iter()
                .try_for_each(|setting| connection.queue_optional(&Request::Configure(vec![setting])))?;
        }
        connection.queue(&Request::Read(options))?;
        self.number = connection.last_request();
        self.unprinted.iter().try_for_each(|request| connection.queue(request))?;
        connection.send_some((!self.terminal.relay).then_some(input));
        (self.phase, self.watchdog) = (Phase::Asked, Watchdog::asked(now));
        Ok(())
    }

    pub fn resume(&mut self, connection: &mut Connection) -> Result<()> {
        self.leave_screen();
        self.note_modes()?;
        connection.queue(&Request::Resize(terminal::size(self.terminal.input.as_fd())))?;
        connection.queue(&Request::Resume)?;
        (self.phase, self.watchdog) = (Phase::Asked, Watchdog::asked(Instant::now()));
        Ok(())
    }

    /// Queues a request in the form that this daemon knows.
    pub fn steer(&mut self, mut request: Request, connection: &mut Connection) -> Result<()> {
        if let Request::Answer { id, answer: Answer::Invalid { message, cursor } } = &request
            && let Some(line) = self.questions.line().filter(|_| first_version::is_spoken(connection))
        {
            for request in first_version::in_place_of_invalid(*id, line, message, *cursor) {
                if matches!(request, Request::Print(_)) {
                    self.note(&request);
                }
                connection.queue(&request)?;
            }
            return Ok(());
        }
        first_version::queue(connection, &request)?;
        // Keys may be a secret's.
        if let Request::Input(keys) = &mut request {
            keys.zeroize();
        }
        Ok(())
    }

    fn note_modes(&mut self) -> Result<()> {
        self.original = Some(Modes::of(self.terminal.input.as_fd()).map_err(Error::Terminal)?.repaired());
        Ok(())
    }

    pub fn handle(&mut self, event: Event, connection: &mut Connection) -> Result<Option<Progress>> {
        self.watchdog = Watchdog::heard(Instant::now());
        // A daemon that is stopping sends a last draft, without the keys that it has not read.
        if !matches!(event, Event::Draft(_)) {
            self.keys_in_flight.clear();
        }
        if let Event::Draft(draft) = &event {
            self.questions.drafted(draft);
        }
        let is_refused = self.is_refused_by(&event);
        match event {
            Event::Ask { id, question: question @ (Question::Inputrc | Question::Home { .. }) } => {
                inputrc::answer(&question).map_or(Ok(()), |answer| connection.queue(&Request::Answer { id, answer }))?
            }
            Event::Ask { id, question } => match self.questions.asked(id, &question) {
                Asked::New(id) => return Ok(Some(Progress::Ask { id, question })),
                Asked::Again(said) => said.into_iter().try_for_each(|request| self.steer(request, connection))?,
            },
            Event::Withdraw { id } => return Ok(Some(Progress::Withdraw { id: self.questions.withdrawn(id) })),
            Event::Key(key) => {
                self.questions.key_arrived();
                return Ok(Some(Progress::Key(key)));
            }
            Event::Stepped { line, cursor } => return Ok(Some(Progress::Stepped { line, cursor: cursor as usize })),
            Event::Finished(ending) => return Ok(Some(Progress::Finished(ending))),
            Event::WantInput { .. } if !self.keys_to_repeat.is_empty() => {
                let request = Request::Input(std::mem::take(&mut self.keys_to_repeat));
                self.note(&request);
                connection.queue(&request)?;
            }
            Event::WantInput { stop_after } if self.terminal.drawn_by_caller => {
                return Ok(Some(Progress::WantKeys { stop_after }));
            }
            Event::Output(bytes) if self.terminal.drawn_by_caller => return Ok(Some(Progress::Output(bytes))),
            Event::WantInput { .. } if self.terminal.fed_by_caller => return Ok(Some(Progress::WantInput)),
            Event::WantInput { stop_after } => {
                self.carrier.iter_mut().for_each(|carrier| carrier.wanted = Some(stop_after.clone()))
            }
            Event::Started { edit, execute } => self.started(edit, execute)?,
            // A terminal that has closed is noticed on its reading side.
            Event::Output(bytes) => drop(self.terminal.write(&bytes)),
            // It was on its way while the job was stopped and the shell had the screen.
            Event::Draft(draft) if matches!(self.phase, Phase::Resuming | Phase::Asked) => {
                self.draft = Some(Draft { cursor_row: 0, ..draft })
            }
            Event::Draft(draft) => self.draft = Some(draft),
            Event::Paused(reason) => self.paused(reason),
            Event::Printed(shown) => self.printed(shown),
            Event::Warning(text) => self.warnings.push(text),
            Event::Error { kind, message } | Event::Refused { kind, message, .. } if is_refused => {
                self.refused(kind, message, connection)?
            }
            // A refused answer or prompt is no reason to lose the line.
            Event::Error { message, .. } | Event::Refused { message, .. } => {
                let request = Request::Print(format!("editd: {message}"));
                self.note(&request);
                connection.queue(&request)?;
            }
            // The watchdog's question has been answered.
            Event::State(_) => {}
            event => return Ok(Some(Progress::Event(event))),
        }
        Ok(None)
    }

    /// Whether the event refuses the read itself. The first version of the protocol leaves that to a guess.
    pub fn is_refused_by(&self, event: &Event) -> bool {
        match event {
            Event::Refused { request, .. } => *request == self.number,
            Event::Error { kind, .. } => self.phase == Phase::Asked || *kind == ErrorKind::NeedRelay,
            _ => false,
        }
    }

    fn refused(&mut self, kind: ErrorKind, message: String, connection: &mut Connection) -> Result<()> {
        let is_old = first_version::is_spoken(connection) && !self.terminal.drawn_by_caller;
        match kind {
            ErrorKind::NeedRelay if !self.terminal.relay => self.terminal.relay = true,
            ErrorKind::Unsupported if is_old && self.options.iter().any(first_version::can_drop) => {
                self.options.retain(|option| !first_version::can_drop(option))
            }
            _ => return Err(Error::Refused { kind, message }),
        }
        self.phase = Phase::Unasked;
        // Prints that followed the refused read are answered before the next one starts.
        while !self.unprinted.is_empty() {
            connection.reply(|event| matches!(event, Event::Printed(_)))?;
            self.printed(false);
        }
        Ok(())
    }

    fn started(&mut self, edit: Vec<TtySetting>, execute: Vec<TtySetting>) -> Result<()> {
        if let Some(original) = self.original.as_ref().filter(|_| self.terminal.relay && !self.terminal.held_by_caller)
        {
            self.carrier = None;
            let edit = [&edit[..], &self.terminal.own_settings()].concat();
            let carrier = Carrier::enter(self.terminal.input.clone(), original, &edit, &execute);
            self.carrier = Some(carrier.map_err(Error::Terminal)?);
        }
        self.settings = (edit, execute);
        let first_draft = || {
            let initial = self.options.iter().find_map(|option| match option {
                ReadOption::Text { text, cursor } => Some((text.clone(), cursor.unwrap_or(text.len() as u32))),
                _ => None,
            });
            let (text, cursor) = initial.unwrap_or_default();
            Draft { text, cursor, ..Draft::default() }
        };
        self.draft = self.draft.take().or_else(|| Some(first_draft()));
        if self.phase == Phase::Asked {
            self.phase = Phase::Editing;
        }
        Ok(())
    }

    /// The rows above the cursor are no longer the drawing's, so a new daemon must not draw over them.
    fn leave_screen(&mut self) {
        self.carrier = None;
        self.draft.iter_mut().for_each(|draft| draft.cursor_row = 0);
    }

    fn paused(&mut self, reason: PauseReason) {
        match &mut self.carrier {
            // The function's own read may be setting the modes just now.
            Some(carrier) if self.questions.is_in_function() => carrier.wanted = None,
            _ => self.leave_screen(),
        }
        self.phase = match (self.phase, reason) {
            // A `Resume` is already on its way.
            (Phase::Asked, PauseReason::TerminalTaken) => Phase::Asked,
            (Phase::PausingToStop, PauseReason::Requested | PauseReason::TerminalTaken) => {
                self.stop_self();
                Phase::Resuming
            }
            (_, PauseReason::Suspend) => Phase::Suspending,
            (_, PauseReason::TerminalTaken) => Phase::Resuming,
            (_, PauseReason::Requested | PauseReason::ExternalEdit) => Phase::Lent,
        };
    }

    /// Settles the oldest print; one that the daemon did not show is written here.
    pub fn printed(&mut self, shown: bool) {
        let bytes = match self.unprinted.pop_front().filter(|_| !shown) {
            Some(Request::Print(text)) => text::printable_lines(&text).into_bytes(),
            Some(Request::Write(bytes)) => bytes,
            _ => return,
        };
        let _ = self.terminal.write(&bytes);
    }

    /// The ending of a read that the daemon could not end.
    pub fn as_cancelled(&self) -> Ending {
        let Draft { text, cursor, .. } = self.draft.clone().unwrap_or_default();
        Ending::Cancelled { cursor: cursor.min(text.len() as u32), text }
    }
}
