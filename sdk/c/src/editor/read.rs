//! The read that the daemon has open for an editor, and the terminal's modes around it.

use std::ffi::c_int;
use std::os::fd::BorrowedFd;
use std::sync::{Mutex, PoisonError, Weak};
use std::time::Instant;

use editd::session::{Progress, Terminal};
use editd::{Error, Result};
use editd_protocol::readline::{Drawing, ReadlineRequest};
use editd_protocol::{Ending, Modes, ReadOption, Request, Size, TtySetting};
use editd_sys::ModesExt;
use editd_sys::modes::RawMode;
use editd_sys::{self as sys, terminal};
use libc::sigset_t;

use super::signals::{self, Watch};
use super::{EditLine, Editor};

/// The editor that last let a handler run during a read. If the handler jumped, that read is still open.
static STEPPED_ASIDE: Mutex<Weak<EditLine>> = Mutex::new(Weak::new());

pub struct Read {
    pub terminal: BorrowedFd<'static>,
    pub signals: Watch,
    original: Modes,
    /// The editing modes, while a signal handler has the original ones.
    aside: Option<Modes>,
    size: Size,
    /// What came for an outer call while an inner one was waiting.
    pub held: Option<Progress>,
    /// The question of the program's function that is running.
    pub function: Option<u64>,
    /// It is the library's own completer, and has printed a list below the line.
    pub has_listed: bool,
    /// That function accepted the line, which then has no newline added.
    pub accepted_by_function: bool,
    pub wants_input: bool,
    /// The last key was Esc, which the daemon takes for a key by itself at this time.
    pub escape_due: Option<Instant>,
    /// The daemon has been asked to say when it is searching, and has said so since the last key.
    pub is_watched: bool,
    pub is_searching: bool,
    /// An unbuffered read has run a command, and waits to be told to go on.
    pub awaits_step: bool,
    /// The text to edit in `$EDITOR`, and then the result.
    pub external: Option<String>,
}

impl Editor {
    /// Starts a read with the line as it stands.
    pub fn open_read(&mut self, program_mask: &sigset_t) -> Result<()> {
        self.close_read();
        self.close_abandoned_read();
        self.raw_mode = None;
        let (Some(input), Some(output)) = (self.streams.input.terminal(), self.streams.output.terminal()) else {
            return Err(Error::NotATerminal);
        };
        let mut terminal = Terminal::new(input)?.drawing_on(output)?.catching(&[]).stopped_by_caller();
        // An unbuffered program watches the terminal itself, so the daemon must leave the keys there.
        if self.is_unbuffered || !self.character_source.is_null() {
            terminal = terminal.fed_by_caller();
        }
        // Such a program counts on its handler running inside its own function, where it reads.
        if !self.character_source.is_null() && signals::is_handled(libc::SIGINT) {
            terminal = terminal.interrupting();
        }
        let (text, cursor) = self.line.contents();
        let [left, right] = self.prompts.each_ref().map(|prompt| prompt.text.clone());
        let mut options = vec![
            ReadOption::Prompt(left),
            ReadOption::RightPrompt(right),
            ReadOption::Text { text, cursor: Some(cursor) },
        ];
        options.extend(self.history_name.clone().filter(|_| self.history.is_some()).map(ReadOption::History));
        options.extend(self.alias.map(|_| ReadOption::Aliases));
        options.extend(self.is_unbuffered.then_some(ReadOption::Unbuffered));
        let read = Read {
            terminal: input,
            signals: Watch::new(program_mask).map_err(Error::Terminal)?,
            original: Modes::of(input).map_err(Error::Terminal)?.repaired(),
            aside: None,
            size: terminal::size(input),
            held: None,
            function: None,
            has_listed: false,
            accepted_by_function: false,
            wants_input: false,
            escape_due: None,
            is_watched: false,
            is_searching: false,
            awaits_step: false,
            external: None,
        };
        self.send_pushed();
        self.backend.session.start(terminal, options)?;
        (self.read, self.size_is_stale) = (Some(read), true);
        Ok(())
    }

    /// Restores the terminal. The ending is `Cancelled`, unless the user ended the read first.
    pub fn close_read(&mut self) -> Option<Ending> {
        self.read = None;
        self.backend.session.cancel(false)
    }

    /// The program has the screen from here on, so the end of the read must draw nothing. A daemon of the first release
    /// cannot be told that; returns whether this one was.
    pub fn leave_screen_to_program(&mut self) -> bool {
        let is_able = self.backend.session.protocol_version() > Some(1);
        for drawing in [Drawing::Forget, Drawing::Release].into_iter().filter(|_| is_able) {
            self.send(Request::Readline(ReadlineRequest::Draw(drawing)));
        }
        is_able
    }

    /// Has the daemon report its state for the rest of this read, if it is able to.
    pub fn watch_state(&mut self) {
        let is_new = self.read.as_mut().is_some_and(|read| !std::mem::replace(&mut read.is_watched, true));
        if is_new && self.backend.session.protocol_version() > Some(1) {
            self.send(Request::Readline(ReadlineRequest::Configure(Vec::new())));
        }
    }

    fn close_abandoned_read(&self) {
        let last = std::mem::take(&mut *STEPPED_ASIDE.lock().unwrap_or_else(PoisonError::into_inner)).upgrade();
        // This editor's own lock is held, so it passes itself over.
        if let Some(mut other) = last.as_ref().and_then(|last| last.0.try_lock().ok())
            && other.read.as_ref().is_some_and(|read| read.aside.is_some())
        {
            other.close_read();
        }
    }

    /// Only something over a limit is refused.
    pub fn send(&mut self, request: Request) {
        if let Err(error) = self.backend.session.send(request) {
            self.streams.errors.complain(error);
        }
    }

    pub fn send_pushed(&mut self) {
        if !self.pushed.is_empty() && self.backend.session.push(self.pushed.drain(..).collect()).is_err() {
            self.beep();
        }
    }

    pub fn send_prompts(&mut self) {
        let [left, right] = self.prompts.each_ref().map(|prompt| prompt.text.clone());
        self.send(Request::SetPrompt(left));
        self.send(Request::SetRightPrompt(right));
    }

    pub fn follow_size(&mut self) {
        let Some(read) = &mut self.read else { return };
        let size = terminal::size(read.terminal);
        if std::mem::replace(&mut read.size, size) != size {
            self.send(Request::Resize(size));
        }
    }

    /// Waits until the daemon has drawn all that it was sent. It draws after it replies, hence the second question.
    pub fn catch_up(&mut self) {
        self.state();
        self.state();
    }

    /// Gives the terminal its own modes while a handler runs, with no mark on the screen. The daemon takes no key from
    /// a terminal whose modes are not its own, so a program that jumps out of the handler can use it at once.
    pub fn step_aside(&mut self) {
        // The round trip also lets a read that was just asked for begin.
        let is_ansi = self.is_ansi();
        let Some(read) = &mut self.read else { return };
        read.aside = Modes::of(read.terminal).ok().filter(|modes| modes.newlines_swapped() && !modes.is_line_mode());
        if read.aside.is_some() && !terminal::in_background(read.terminal) {
            let _ = read.original.set(read.terminal);
            self.set_bracketed_paste(is_ansi, false);
            *STEPPED_ASIDE.lock().unwrap_or_else(PoisonError::into_inner) = self.handle.clone();
        }
    }

    /// The handler has returned.
    pub fn step_back(&mut self, needs_redraw: bool) {
        let Some(read) = &mut self.read else { return };
        let editing = read.aside.take();
        if needs_redraw {
            self.backend.session.take_terminal_again();
        } else if let Some(editing) = editing.filter(|_| !terminal::in_background(read.terminal)) {
            let _ = editing.set(read.terminal);
            let is_ansi = self.is_ansi();
            self.set_bracketed_paste(is_ansi, true);
        }
    }

    fn is_ansi(&mut self) -> bool {
        self.gettc("ce").is_some_and(|clear_to_end| clear_to_end.starts_with("\x1b["))
    }

    fn set_bracketed_paste(&self, is_ansi: bool, on: bool) {
        if let Some(output) = self.streams.output.terminal().filter(|_| is_ansi) {
            let _ = sys::write_all(output, if on { b"\x1b[?2004h" } else { b"\x1b[?2004l" });
        }
    }

    /// Sets editing modes without a read, in which keys still send signals. Returns whether this call set them.
    pub fn hold_raw_mode(&mut self) -> bool {
        let Some(input) = self.streams.terminal().filter(|_| self.raw_mode.is_none() && self.read.is_none()) else {
            return false;
        };
        let signals = [TtySetting::Flag { name: "isig".into(), on: true }];
        self.raw_mode = Modes::of(input).and_then(|modes| RawMode::enter(input, &modes.repaired(), &signals, &[])).ok();
        self.raw_mode.is_some()
    }

    /// Clears `O_NONBLOCK`, for `EL_SAFEREAD`.
    pub fn make_input_blocking(&self) {
        let descriptor: c_int = self.streams.input.descriptor;
        // SAFETY: these two commands take no pointer.
        unsafe { libc::fcntl(descriptor, libc::F_SETFL, libc::fcntl(descriptor, libc::F_GETFL) & !libc::O_NONBLOCK) };
    }
}
