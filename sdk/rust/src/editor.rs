//! The editor that a program reads lines from.

use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use editd_protocol::history::Choice;
use editd_protocol::{Answer, EditorState, HistoryName, Mode, Outcome, Setting};

use crate::callbacks::{Callbacks, Line};
use crate::error::warn;
use crate::handle::{Handle, Mailbox};
use crate::hooks::Hooks;
use crate::piped::Piped;
use crate::reading::{Reading, Wanted};
use crate::session::{Report, Session, Startup};
use crate::{Builder, Error, History, ReadOptions, Result};

/// A daemon that hangs must not hold up every prompt.
const RETRY_AFTER: Duration = Duration::from_secs(60);

/// What a read takes its line from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    Editd,
    /// The terminal's own line input, since there is no daemon to be had.
    Plain,
    /// A pipe or a file.
    Pipe,
}

pub(crate) struct Settings {
    pub history: Option<HistoryName>,
    pub record: bool,
    pub record_piped: bool,
    pub suggest: bool,
    pub relay: bool,
    pub fallback: bool,
    pub hooks: Hooks,
    /// Stdin when `None`.
    pub input: Option<OwnedFd>,
    /// These are taken when the daemon is first needed.
    pub bindings: Vec<[String; 2]>,
    pub startup: Startup,
}

/// Reads lines from the terminal, or from a pipe or a file. Key bindings and the kill ring last as long as it does.
///
/// While a read is open it catches the signals that would leave the terminal raw, and passes each on after restoring the
/// terminal. Between reads it changes nothing in the process or the terminal.
pub struct Editor {
    pub(crate) session: Session,
    pub(crate) settings: Settings,
    pub(crate) callbacks: Callbacks,
    pub(crate) mailbox: Arc<Mailbox>,
    pub(crate) piped: Piped,
    history: History,
    stdin: io::Stdin,
    /// When the daemon last could not be had.
    failed_at: Option<Instant>,
}

impl Editor {
    /// An editor with the default settings.
    pub fn new() -> Result<Self> {
        Self::builder().build()
    }

    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(crate) fn assemble(session: Session, settings: Settings, callbacks: Callbacks, mailbox: Arc<Mailbox>) -> Self {
        let history = settings.history.clone().map_or_else(History::unchosen, History::named);
        Self {
            session,
            settings,
            callbacks,
            mailbox,
            piped: Piped::default(),
            history,
            stdin: io::stdin(),
            failed_at: None,
        }
    }

    /// Reads a line, without its newline. From a pipe or a file it takes exactly one line, and draws nothing.
    pub fn readline(&mut self, options: impl Into<ReadOptions>) -> Result<String> {
        self.start_readline(options)?.wait()
    }

    /// Reads a line and splits it into words. An open quote or a final backslash asks for another row.
    pub fn read_argv(&mut self, options: impl Into<ReadOptions>) -> Result<Vec<String>> {
        self.start_read_argv(options)?.wait()
    }

    /// Reads one key, and draws nothing. It gives a character, or a name such as `up`, `f1` or `alt-x`.
    pub fn read_key(&mut self) -> Result<String> {
        Reading::start(self, Wanted::Key, ReadOptions::default(), |entered| entered.line)?.wait()
    }

    /// Opens the history picker, with the options' text as its query. `None` when nothing was chosen.
    pub fn pick(&mut self, options: impl Into<ReadOptions>) -> Result<Option<String>> {
        let chosen = Reading::start(self, Wanted::Entry, options.into(), |entered| entered.line)?.wait()?;
        Ok(Some(chosen).filter(|line| !line.is_empty()))
    }

    /// As [`Self::pick`], and says how the picker was left.
    pub fn pick_choice(&mut self, options: impl Into<ReadOptions>) -> Result<Option<Choice>> {
        let entered = Reading::start(self, Wanted::Choice, options.into(), |entered| entered)?.wait()?;
        // A daemon of the first release gives the text alone.
        Ok(entered.choice.or((!entered.line.is_empty()).then_some(Choice::Edit(entered.line))))
    }

    /// For `edclient choose`: `items` gives those that match a query, from an offset on, and this many. Returns ids.
    #[doc(hidden)]
    pub fn choose(
        &mut self,
        options: impl Into<ReadOptions>,
        multiple: bool,
        items: impl FnMut(&str, u64, u32) -> Answer + Send + 'static,
    ) -> Result<Vec<u64>> {
        self.callbacks.items = Some(Box::new(items));
        let chosen = Reading::start(self, Wanted::Items { multiple }, options.into(), |entered| entered.ids)
            .and_then(Reading::wait);
        self.callbacks.items = None;
        chosen
    }

    /// [`Self::readline`] for an event loop.
    pub fn start_readline(&mut self, options: impl Into<ReadOptions>) -> Result<Reading<'_, String>> {
        Reading::start(self, Wanted::Line, options.into(), |entered| entered.line)
    }

    /// [`Self::read_argv`] for an event loop.
    pub fn start_read_argv(&mut self, options: impl Into<ReadOptions>) -> Result<Reading<'_, Vec<String>>> {
        Reading::start(self, Wanted::Words, options.into(), |entered| entered.words)
    }

    /// For printing above the prompt, changing it or cancelling a read from another thread.
    pub fn handle(&self) -> Handle {
        Handle(self.mailbox.clone())
    }

    /// The history that this editor recalls; if it has none, `default`, from which it deletes nothing.
    pub fn history(&mut self) -> &mut History {
        &mut self.history
    }

    /// Whether lines are edited on a terminal, and not taken from a pipe or a file.
    pub fn is_interactive(&self) -> bool {
        self.input().is_terminal()
    }

    /// What the next read would use. With [`Builder::fallback`] off, a daemon that cannot be had is an error.
    pub fn backend(&mut self) -> Result<Backend> {
        if !self.is_interactive() {
            return Ok(Backend::Pipe);
        }
        if self.failed_at.is_some_and(|time| time.elapsed() < RETRY_AFTER) {
            return Ok(Backend::Plain);
        }
        let falls_back = self.settings.fallback;
        // Only a reply shows that the daemon does not hang.
        let reach = |session: &mut Session| if falls_back { session.state().map(drop) } else { Ok(()) };
        match self.prepared().and_then(reach) {
            Err(error) if falls_back && !matches!(error, Error::Refused { .. }) => {
                if self.failed_at.replace(Instant::now()).is_none() && !matches!(error, Error::NotInstalled) {
                    warn(&format!("{error}; going on with plain input"));
                }
                Ok(Backend::Plain)
            }
            reached => reached.map(|()| Backend::Editd),
        }
    }

    /// What lines are read from.
    pub fn input(&self) -> BorrowedFd<'_> {
        self.settings.input.as_ref().map_or(self.stdin.as_fd(), AsFd::as_fd)
    }

    /// The mode and the other settings that editrc can change.
    pub fn state(&mut self) -> Result<EditorState> {
        self.prepared()?.state()
    }

    /// Switches to this mode's default key bindings.
    pub fn set_mode(&mut self, mode: Mode) -> Result<()> {
        self.prepared().map(|session| session.configure(Setting::Mode(mode)))
    }

    /// Binds a key, in editrc's notation, to a command.
    pub fn bind(&mut self, key: &str, command: &str) -> Result<()> {
        self.prepared()?.command(vec!["bind".into(), key.into(), command.into()]).map(drop)
    }

    /// Adds a command that [`Self::bind`] can name.
    pub fn add_function(
        &mut self,
        name: &str,
        help: &str,
        function: impl FnMut(&mut Line) -> Outcome + Send + 'static,
    ) {
        self.session.configure(Setting::Function { name: name.into(), help: help.into() });
        self.callbacks.functions.insert(name.into(), Box::new(function));
    }

    /// Runs one line of editrc, such as `bind -s ^X hello`, and returns what it printed.
    pub fn command(&mut self, line: &str) -> Result<String> {
        let tokens = editd_tokenizer::split_entered(line);
        if tokens.status != editd_tokenizer::Status::Complete {
            return Err(Error::Incomplete);
        }
        self.prepared()?.command(tokens.argv)
    }

    /// Runs an editrc file. A line with a mistake is reported, and the others still apply.
    pub fn source(&mut self, path: impl AsRef<Path>) -> Result<Report> {
        self.prepared()?.source(path.as_ref())
    }

    /// Queues text for the next read on a terminal, as if it were typed.
    pub fn push(&mut self, text: impl Into<String>) -> Result<()> {
        self.session.push(text.into())
    }

    /// The session, with the program's bindings and then the user's editrc applied.
    pub(crate) fn prepared(&mut self) -> Result<&mut Session> {
        self.settings.startup.choose_keys(&mut self.session)?;
        while let Some([key, command]) = self.settings.bindings.first() {
            self.session.command(vec!["bind".into(), key.clone(), command.clone()])?;
            self.settings.bindings.remove(0);
        }
        self.settings.startup.run_file(&mut self.session)?;
        Ok(&mut self.session)
    }
}

impl std::fmt::Debug for Editor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Editor").field("history", &self.settings.history).finish_non_exhaustive()
    }
}
