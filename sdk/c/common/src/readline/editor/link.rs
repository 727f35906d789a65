//! The read that the daemon has open. Each call here returns when the daemon has done and drawn what it was sent, and
//! the program's variables are up to date.

use std::io;
use std::os::fd::{AsRawFd, RawFd};
use std::time::{Duration, Instant};

use editd::session::{Progress, Session, Terminal};
use editd::{Error, Result};
use editd_protocol::readline::{Drawing, KeymapName, Line, ReadState, ReadlineEvent, ReadlineRequest, Undo};
use editd_protocol::{Ending, Event, Question, ReadOption, Request, Setting, Size};

use super::{line, prompt, settings, terminal};
use crate::boundary::is_privileged;
use crate::locale;
use crate::readline::cells::{Global, Var};
use crate::readline::history::{list, typed};
use crate::readline::library::is_gnu;
use crate::readline::variables::*;

/// Signals wait while the daemon has a turn, so one that is silent for this long is given up on.
const TIMEOUT: Duration = Duration::from_secs(5);

/// Whether the program is being asked for a line, and the daemon is to edit it.
pub static IS_EDITING: Var<bool> = Var::new(false);
/// How many reads have been opened.
pub static OPENED: Var<u64> = Var::new(0);
/// None could be reached at the first prompt. One that is lost later is tried again for each line.
static HAS_NO_DAEMON: Var<bool> = Var::new(false);
/// The open read's keymap.
pub static KEYMAP: Var<Option<KeymapName>> = Var::new(None);

#[derive(Default)]
struct Link {
    /// With the process that it belongs to.
    session: Option<(u32, Session)>,
    read: Option<Read>,
    /// How the last read ended, until the program's call has dealt with it.
    ending: Option<Ending>,
    locale: String,
    terminal_type: String,
}

#[derive(Default)]
pub struct Read {
    /// What the daemon has, as far as is known.
    pub state: ReadState,
    prompt: String,
    size: Size,
    /// The daemon draws nothing until it is told to.
    pub is_held: bool,
    /// It waits for keys. None may be sent in one batch with what follows these bytes.
    pub stop_after: Option<Vec<u8>>,
    pub question: Option<(u64, Question)>,
    /// It takes no keys while a function of the program's runs.
    pub in_function: bool,
    pub key: Option<String>,
    awaits_done: bool,
    pub has_failed: bool,
}

static LINK: Global<Link> = Global::new();

pub fn can_edit() -> bool {
    // A set-user-ID program must not run whatever its caller's PATH offers.
    input().terminal().is_some()
        && (is_gnu() || output().terminal().is_some())
        && !is_privileged()
        && !HAS_NO_DAEMON.get()
}

pub fn with_read<R>(action: impl FnOnce(&mut Read) -> R) -> Option<R> {
    LINK.with(|link| link.read.as_mut().map(action))
}

pub fn take_ending() -> Option<Ending> {
    LINK.with(|link| link.ending.take())
}

/// Opens a read with the line as it stands, if one is due. It draws nothing yet. Returns whether one is open.
pub fn open() -> bool {
    attempt(|link| if link.read.is_none() && link.ending.is_none() && IS_EDITING.get() { link.open() } else { Ok(()) })
}

/// Ends the read, and leaves the screen as it is.
pub fn close() {
    LINK.with(Link::close);
}

/// Sends what the program has changed, and then the requests. Returns whether the read is still open.
pub fn send(requests: impl IntoIterator<Item = Request>) -> bool {
    attempt(|link| link.send(requests))
}

pub fn request(drawing: Drawing) -> Request {
    Request::Readline(ReadlineRequest::Draw(drawing))
}

/// For a screen that the program may have written on: nothing that it has changed is sent, or drawn, first.
pub fn draw(drawing: Drawing) {
    attempt(|link| link.exchange([request(drawing)]));
}

/// A request that changes nothing, and whose reply shows that the daemon has dealt with those before it.
pub fn barrier() -> Request {
    request(if with_read(|read| read.is_held) == Some(true) { Drawing::Hold } else { Drawing::Update })
}

/// Takes what the daemon has sent unasked.
pub fn catch_up() {
    attempt(Link::settle);
}

/// What to wait on for [`catch_up`], and until when at most.
pub fn source() -> Option<(RawFd, Option<Instant>)> {
    LINK.with(|link| {
        let (_, session) = link.session.as_ref()?;
        Some((session.sources()[0]?.as_raw_fd(), session.deadline()))
    })
}

/// After a failure, the rest of this line is read plainly.
fn attempt(action: impl FnOnce(&mut Link) -> Result<()>) -> bool {
    LINK.with(|link| {
        link.leave_parent();
        if let Err(cause) = action(link) {
            link.close();
            IS_EDITING.set(false);
            HAS_NO_DAEMON.set(OPENED.get() == 0);
            terminal::leave_raw_mode();
            errors().complain_of_no_daemon(&cause);
        }
        link.read.is_some()
    })
}

impl Link {
    /// A child of `fork` must not speak on its parent's connection.
    fn leave_parent(&mut self) {
        if self.session.as_ref().is_some_and(|(owner, _)| *owner != std::process::id()) {
            std::mem::forget(std::mem::take(self));
            settings::forget_sent();
            list::forget_sent();
        }
    }

    fn open(&mut self) -> Result<()> {
        let new = || (std::process::id(), Session::new(&rl_readline_name.get().text()));
        let (_, session) = self.session.get_or_insert_with(new);
        let (locale, terminal_type) = (locale::name(), settings::terminal_type());
        if std::mem::replace(&mut self.locale, locale.clone()) != locale {
            session.configure(Setting::Locale(locale));
        }
        if std::mem::replace(&mut self.terminal_type, terminal_type.clone()) != terminal_type {
            session.set_terminal_type(&terminal_type);
        }
        send_settings(session)?;
        let (Line { text, cursor, .. }, prompt) = (line::contents(), prompt::shown());
        let state = ReadState { line: Line { text: text.clone(), cursor, mark: 0 }, ..ReadState::default() };
        let mut options = vec![ReadOption::Prompt(prompt.clone()), ReadOption::Text { text, cursor: Some(cursor) }];
        options.push(ReadOption::ContinuationPrompt(String::new()));
        if let Some(name) = typed::history_name().filter(|_| _rl_echoing_p.get() != 0) {
            options.extend([ReadOption::History(name), ReadOption::Suggest]);
        }
        let input = input().terminal().ok_or(Error::NotATerminal)?;
        session.start(Terminal::new(input)?.held_by_caller().drawn_by_caller(), options)?;
        let size = editd_sys::terminal::size(input);
        self.read = Some(Read { state, prompt, size, ..Read::default() });
        OPENED.update(|opened| *opened += 1);
        line::UNDO.set(Undo::StepIfChanged);
        self.exchange([request(Drawing::Hold)])
    }

    fn close(&mut self) {
        self.leave_parent();
        self.read = None;
        KEYMAP.set(None);
        self.session.iter_mut().for_each(|(_, session)| _ = session.cancel(false));
    }

    fn send(&mut self, requests: impl IntoIterator<Item = Request>) -> Result<()> {
        let (Some((_, session)), Some(read)) = (&mut self.session, &mut self.read) else { return Ok(()) };
        let mut requests = requests.into_iter().peekable();
        // Between keys in callback mode, and in its functions, the program may have changed anything.
        let (line, undo) = (line::contents(), line::UNDO.replace(Undo::StepIfChanged));
        if undo != Undo::StepIfChanged || line != read.state.line {
            read.state.line = line.clone();
            session.send(Request::Readline(ReadlineRequest::SetLine { line, undo }))?;
        }
        let (prompt, size) = (prompt::shown(), terminal::window());
        if std::mem::replace(&mut read.prompt, prompt.clone()) != prompt {
            session.send(Request::SetPrompt(prompt))?;
        }
        if std::mem::replace(&mut read.size, size) != size {
            session.send(Request::Resize(size))?;
        }
        if !matches!(requests.peek(), Some(Request::Input(_))) {
            send_settings(session)?;
        }
        self.exchange(requests)
    }

    fn exchange(&mut self, requests: impl IntoIterator<Item = Request>) -> Result<()> {
        let (Some((_, session)), Some(read)) = (&mut self.session, &mut self.read) else { return Ok(()) };
        for request in requests {
            match &request {
                Request::Input(_) => read.stop_after = None,
                Request::Readline(ReadlineRequest::Run { .. }) => read.awaits_done = true,
                Request::Readline(ReadlineRequest::Draw(drawing)) => {
                    (read.awaits_done, read.is_held) = (true, *drawing != Drawing::Update);
                }
                _ => {}
            }
            session.send(request)?;
        }
        self.settle()
    }

    fn settle(&mut self) -> Result<()> {
        let mut heard = Instant::now();
        while let (Some((_, session)), Some(read)) = (&mut self.session, &mut self.read) {
            match session.poll()? {
                Some(Progress::Finished(ending)) => {
                    (self.read, self.ending) = (None, Some(accepted(ending)));
                    KEYMAP.set(None);
                }
                Some(progress) => {
                    read.follow(progress);
                    heard = Instant::now();
                }
                None if read.is_settled() => break,
                None if heard.elapsed() > TIMEOUT => return Err(io::Error::other("the daemon does not answer").into()),
                None => {
                    let deadline = session.deadline().into_iter().chain([heard + TIMEOUT]).min();
                    let _ = editd_sys::wait_readable([session.sources()[0]], deadline);
                }
            }
        }
        Ok(())
    }
}

fn send_settings(session: &mut Session) -> Result<()> {
    let changes = settings::take_unsent();
    if !changes.is_empty() {
        session.prepare(Request::Readline(ReadlineRequest::Configure(changes)));
    }
    let (update, lines) = list::take_update();
    // A list over the daemon's limit is not recalled; the shared entries still are.
    let _ = session.change_local_history(update.drop_oldest, update.drop_newest, lines);
    Ok(())
}

fn accepted(ending: Ending) -> Ending {
    if let Ending::Line(text) = &ending {
        line::store(&locale::encode(text));
        rl_done.set(1);
    }
    ending
}

impl Read {
    fn is_settled(&self) -> bool {
        !self.awaits_done
            && (self.stop_after.is_some() || self.question.is_some() || self.in_function || self.key.is_some())
    }

    fn follow(&mut self, progress: Progress) {
        match progress {
            Progress::Output(bytes) if _rl_echoing_p.get() != 0 => output().write_bytes(&bytes),
            Progress::WantKeys { stop_after } => self.stop_after = Some(stop_after),
            Progress::Ask { id, question } => self.question = Some((id, question)),
            Progress::Key(key) => self.key = Some(key),
            Progress::Event(Event::Readline(ReadlineEvent::State(state))) => self.take_state(state),
            Progress::Event(Event::Readline(ReadlineEvent::Done { failed })) => {
                (self.awaits_done, self.has_failed) = (false, failed)
            }
            Progress::Restarted => (self.awaits_done, self.is_held, self.stop_after) = (false, false, None),
            _ => {}
        }
    }

    fn take_state(&mut self, state: ReadState) {
        if state.line != self.state.line {
            line::load(&state.line);
        }
        if KEYMAP.replace(Some(state.keymap)) != Some(state.keymap) {
            rl_editing_mode.set((state.keymap == KeymapName::Emacs).into());
        }
        rl_insert_mode.set((!state.overwrite).into());
        State::Overwriting.set(state.overwrite);
        State::NumericArgument.set(state.argument.is_some());
        self.state = state;
    }
}
