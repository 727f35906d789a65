//! One read in progress.

mod plain;
mod rows;

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::Instant;

use editd_protocol::history::Choice;
use editd_protocol::{Answer, Ending, ErrorKind, Question, ReadOption, Request, Until};
use editd_sys::signals::Signal;
use editd_sys::{self as sys, process};
use editd_tokenizer::{Status, split_entered};

use self::plain::Plain;
use self::rows::Rows;
use crate::handle::{Handle, Mail, deliver_without_read};
use crate::hooks::Hooks;
use crate::session::{Progress, Terminal, edit_externally};
use crate::{Backend, Editor, Error, ReadOptions, Result};

/// How much mail is sent on before the daemon's events get a turn.
const MAIL_BATCH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Line,
    Words,
    Key,
    /// The text that the picker gives.
    Entry,
    /// That, and how the picker was left.
    Choice,
    /// The ids of some of the caller's items.
    Items {
        multiple: bool,
    },
}

/// What a read gave.
#[derive(Default)]
pub(crate) struct Entered {
    pub line: String,
    pub words: Vec<String>,
    pub choice: Option<Choice>,
    pub ids: Vec<u64>,
}

/// A read that an event loop drives. Dropping it cancels the read and restores the terminal.
///
/// ```no_run
/// # fn wait_until_readable(_: std::os::fd::BorrowedFd<'_>, _: Option<std::time::Instant>) {}
/// let mut editor = editd::Editor::new()?;
/// let mut reading = editor.start_readline("> ")?;
/// let line = loop {
///     if let Some(line) = reading.poll()? {
///         break line;
///     }
///     let deadline = reading.deadline();
///     wait_until_readable(reading.fd()?, deadline); // beside the loop's other sources
/// };
/// # Ok::<(), editd::Error>(())
/// ```
pub struct Reading<'editor, T> {
    editor: &'editor mut Editor,
    wanted: Wanted,
    select: fn(Entered) -> T,
    /// `None` on a terminal.
    rows: Option<Rows>,
    is_over: bool,
    /// The descriptor that [`Self::fd`] gave out.
    set: Option<OwnedFd>,
}

impl<'editor, T> Reading<'editor, T> {
    pub(crate) fn start(
        editor: &'editor mut Editor,
        wanted: Wanted,
        options: ReadOptions,
        select: fn(Entered) -> T,
    ) -> Result<Self> {
        let is_picker = matches!(wanted, Wanted::Entry | Wanted::Choice | Wanted::Items { .. });
        let is_open = matches!(wanted, Wanted::Line | Wanted::Words) && !options.secret;
        let settings = &editor.settings;
        let record = is_open && settings.history.is_some() && options.record.unwrap_or(settings.record);
        // A secret is shown only to a validator that was given for it.
        let secret_hooks = Hooks { validator: options.hooks.validator.clone(), ..Hooks::default() };
        editor.callbacks.begin(if is_open { options.hooks.clone().or(settings.hooks.clone()) } else { secret_hooks });
        let rows = match if is_picker { Backend::Editd } else { editor.backend()? } {
            Backend::Editd => {
                let terminal = Terminal::new(editor.input())?.relayed(editor.settings.relay);
                let options = protocol_options(editor, wanted, options, is_open, record);
                editor.prepared()?.start(terminal, options)?;
                None
            }
            Backend::Plain => Some(Rows::new(wanted, &options, false, Some(Plain::start(editor.input(), &options)?))),
            Backend::Pipe => {
                let record = record && (editor.settings.record_piped || options.record.is_some());
                Some(Rows::new(wanted, &options, record, None))
            }
        };
        editor.mailbox.open();
        Ok(Self { editor, wanted, select, rows, is_over: false, set: None })
    }

    /// Does what can be done without waiting for the user. Call it first, and then whenever [`Self::fd`] is readable or
    /// [`Self::deadline`] passes. A result or an error ends the read.
    pub fn poll(&mut self) -> Result<Option<T>> {
        if self.is_over {
            return Err(Error::Refused { kind: ErrorKind::Invalid, message: "the read is already over".into() });
        }
        let entered = self.advance().and_then(|entered| self.update_set().map(|()| entered));
        if !matches!(entered, Ok(None)) {
            self.finish();
        }
        Ok(entered?.map(self.select))
    }

    /// One descriptor, the same throughout the read, that is readable when [`Self::poll`] has work.
    pub fn fd(&mut self) -> Result<BorrowedFd<'_>> {
        if self.set.is_none() {
            self.set = Some(sys::any_of(&[self.editor.mailbox.as_fd()])?);
            self.update_set()?;
        }
        Ok(self.set.as_ref().map_or(self.editor.mailbox.as_fd(), AsFd::as_fd))
    }

    /// When to call [`Self::poll`] even if the descriptor is not readable.
    pub fn deadline(&self) -> Option<Instant> {
        self.rows.as_ref().map_or_else(|| self.editor.session.deadline(), |rows| rows.deadline)
    }

    /// For printing above the prompt or changing it.
    pub fn handle(&self) -> Handle {
        self.editor.handle()
    }

    /// The line as it stands, and its cursor; `None` unless it is being edited.
    pub fn text(&mut self) -> Option<(String, usize)> {
        self.editor.session.text()
    }

    /// Waits for the result.
    pub fn wait(mut self) -> Result<T> {
        loop {
            if let Some(result) = self.poll()? {
                return Ok(result);
            }
            let mailbox = Some(self.editor.mailbox.as_fd());
            let waited = match &self.rows {
                Some(rows) => {
                    sys::wait_readable([Some(self.editor.input()), mailbox, self.plain_signals()], rows.deadline)
                        .map(drop)
                }
                None => self.editor.session.wait(mailbox),
            };
            sys::allow_interruption(waited)?;
        }
    }

    fn plain_signals(&self) -> Option<BorrowedFd<'_>> {
        Some(self.rows.as_ref()?.plain.as_ref()?.signals())
    }

    fn update_set(&mut self) -> Result<()> {
        let Some(set) = &self.set else { return Ok(()) };
        let [socket, signals, terminal] = self.editor.session.sources();
        // A socket that has been closed leaves the set by itself.
        [socket, signals, self.plain_signals()]
            .into_iter()
            .flatten()
            .try_for_each(|fd| sys::set_member(set.as_fd(), fd, true))?;
        match sys::set_member(set.as_fd(), self.editor.input(), terminal.is_some() || self.rows.is_some()) {
            // A file cannot be waited for, and need not be.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Ok(()),
            changed => Ok(changed?),
        }
    }

    fn advance(&mut self) -> Result<Option<Entered>> {
        let editor = &mut *self.editor;
        for mail in std::iter::from_fn(|| editor.mailbox.take()).take(MAIL_BATCH) {
            match (mail, &mut self.rows) {
                (Mail::Panic(payload), _) => std::panic::resume_unwind(payload),
                (Mail::Cancel, Some(_)) => return Err(Error::Cancelled { text: String::new(), cursor: 0 }),
                (Mail::Cancel, None) => {
                    return editor.session.cancel(false).map(|ending| outcome(ending, editor)).transpose();
                }
                (Mail::Text(reply), None) => drop(reply.send(editor.session.text())),
                (Mail::Send(request), None) => editor.session.send(request)?,
                (mail, Some(_)) => deliver_without_read(mail),
            }
        }
        if let Some(rows) = &mut self.rows {
            return rows.take(editor);
        }
        while let Some(progress) = editor.session.poll()? {
            match progress {
                // With a validator, the daemon leaves the splitting to us.
                Progress::Finished(Ending::Line(line)) if self.wanted == Wanted::Words => {
                    return Ok(Some(Entered { words: split_entered(&line).argv, line, ..Entered::default() }));
                }
                Progress::Finished(ending) => return outcome(ending, editor).map(Some),
                Progress::Ask { id, question: Question::IsComplete { line } }
                    if self.wanted == Wanted::Words && split_entered(&line).status != Status::Complete =>
                {
                    editor.session.send(Request::Answer { id, answer: Answer::IsComplete(false) })?;
                }
                Progress::Ask { id, question: Question::ExternalEdit { line } } => {
                    let edited = editor.session.lend_terminal(|terminal| edit_externally(&line, terminal));
                    editor.session.send(Request::Answer { id, answer: Answer::Edited(edited.flatten()) })?;
                }
                Progress::Ask { id, question } => {
                    if let Some(answer) = editor.callbacks.answer(id, question, &editor.mailbox)? {
                        editor.session.send(Request::Answer { id, answer })?;
                    }
                }
                Progress::Withdraw { id } => editor.callbacks.withdraw(Some(id)),
                _ => {}
            }
        }
        Ok(None)
    }

    fn finish(&mut self) {
        if !std::mem::replace(&mut self.is_over, true) {
            self.rows = None;
            self.editor.session.cancel(false);
            self.editor.callbacks.withdraw(None);
            self.editor.mailbox.close();
        }
    }
}

impl<T> Drop for Reading<'_, T> {
    fn drop(&mut self) {
        self.finish();
    }
}

fn protocol_options(
    editor: &Editor,
    wanted: Wanted,
    options: ReadOptions,
    is_open: bool,
    record: bool,
) -> Vec<ReadOption> {
    let (settings, hooks) = (&editor.settings, &editor.callbacks.hooks);
    let validates = hooks.validator.is_some();
    let switches = [
        (record, ReadOption::Record),
        (is_open && settings.suggest, ReadOption::Suggest),
        (hooks.completer.is_some(), ReadOption::Complete),
        (hooks.hinter.is_some() || hooks.highlighter.is_some(), ReadOption::Decorate),
        (validates, ReadOption::Until(Until::ClientAgrees)),
        (wanted == Wanted::Words && !validates, ReadOption::Until(Until::WordsComplete)),
        (wanted == Wanted::Key, ReadOption::OneKey),
        (wanted == Wanted::Key, ReadOption::NamedKey),
        (matches!(wanted, Wanted::Entry | Wanted::Choice), ReadOption::Picker),
        (wanted == Wanted::Choice, ReadOption::ReportChoice),
    ];
    let source = match wanted {
        Wanted::Items { multiple } => Some(ReadOption::Choose { multiple }),
        _ => settings.history.clone().filter(|_| !options.secret).map(ReadOption::History),
    };
    let switched_on = switches.into_iter().filter(|(on, _)| *on).map(|(_, option)| option);
    options.into_protocol().into_iter().chain(source).chain(switched_on).collect()
}

fn outcome(ending: Ending, editor: &Editor) -> Result<Entered> {
    Err(match ending {
        Ending::Line(line) | Ending::Key(line) => return Ok(Entered { line, ..Entered::default() }),
        Ending::Words { line, words } => return Ok(Entered { line, words, ..Entered::default() }),
        Ending::Picked(choice) => return Ok(Entered { choice: Some(choice), ..Entered::default() }),
        Ending::Chosen(ids) => return Ok(Entered { ids, ..Entered::default() }),
        Ending::Dismissed => return Ok(Entered::default()),
        Ending::EndOfFile | Ending::HungUp => Error::Eof,
        Ending::Interrupt => Error::Interrupted,
        Ending::Quit => {
            process::signal_job(editor.input(), Signal::SIGQUIT);
            Error::Signal(Signal::SIGQUIT as i32)
        }
        Ending::Timeout => Error::Timeout,
        Ending::Cancelled { text, cursor } => Error::Cancelled { text, cursor: cursor as usize },
        Ending::Failed(message) => Error::Refused { kind: ErrorKind::Failed, message },
    })
}
