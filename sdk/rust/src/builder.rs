//! Setting an editor up.

use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::sync::Arc;

use editd_protocol::{HistoryName, Mode, Outcome, Setting, Span};
use editd_sys::paths;

use crate::callbacks::{Callbacks, Line};
use crate::completion::{Completion, Completions};
use crate::editor::{Editor, Settings};
use crate::handle::Mailbox;
use crate::session::Session;
use crate::{Error, Result};

/// Describes an [`Editor`].
///
/// ```no_run
/// use editd::{Color, Editor, Outcome, Span};
///
/// let mut editor = Editor::builder()
///     .history("sql")
///     .completer(|_| ["select", "insert", "update"])
///     .highlighter(|line| line.match_indices("select").map(|(at, _)| Span::new(at..at + 6, Color::BLUE.into())).collect())
///     .validator(|text| text.trim_end().ends_with(';'))
///     .function("shout", "Puts the line in capitals", |line| {
///         line.text = line.text.to_uppercase();
///         Outcome::Refresh
///     })
///     .bind("^O", "shout")
///     .build()?;
/// # Ok::<(), editd::Error>(())
/// ```
///
/// A panic in any callback restores the terminal and goes on in the thread that is reading.
#[must_use]
pub struct Builder {
    history: Option<String>,
    suggest: Option<bool>,
    program: Option<String>,
    mode: Option<Mode>,
    use_tty: bool,
    settings: Settings,
    callbacks: Callbacks,
    functions: Vec<Setting>,
}

impl Default for Builder {
    fn default() -> Self {
        let settings = Settings {
            history: None,
            record: true,
            record_piped: false,
            suggest: false,
            relay: false,
            input: None,
            bindings: Vec::new(),
            editrc: paths::editrc_file(),
        };
        let history = Some(HistoryName::default().to_string());
        Self {
            history,
            suggest: None,
            program: None,
            mode: None,
            use_tty: false,
            settings,
            callbacks: Callbacks::default(),
            functions: Vec::new(),
        }
    }
}

impl Builder {
    /// The shared history to recall and record; `default` by default.
    pub fn history(mut self, name: impl Into<String>) -> Self {
        (self.history, self.settings.suggest) = (Some(name.into()), true);
        self
    }

    /// Recalls and records nothing.
    pub fn no_history(mut self) -> Self {
        self.history = None;
        self
    }

    /// Whether accepted lines go into the history by themselves; on by default.
    pub fn record(mut self, record: bool) -> Self {
        self.settings.record = record;
        self
    }

    /// Whether that holds for lines from a pipe or a file too; off by default.
    pub fn record_piped(mut self, record: bool) -> Self {
        self.settings.record_piped = record;
        self
    }

    /// Whether the rest of the line is suggested from the history. By default it is if [`Self::history`] names one,
    /// since many programs share `default`.
    pub fn suggest(mut self, suggest: bool) -> Self {
        self.suggest = Some(suggest);
        self
    }

    /// The name that editrc's `prog:` lines match; the executable's by default.
    pub fn program(mut self, name: impl Into<String>) -> Self {
        self.program = Some(name.into());
        self
    }

    /// The mode to start in, before editrc is read.
    pub fn mode(mut self, mode: Mode) -> Self {
        self.mode = Some(mode);
        self
    }

    /// The editrc file to read, or none; `$EDITRC` or `~/.editrc` by default. Its mistakes go to stderr.
    pub fn editrc(mut self, path: Option<PathBuf>) -> Self {
        self.settings.editrc = path;
        self
    }

    /// Edits on `/dev/tty`, although stdin is redirected.
    pub fn tty(mut self, use_tty: bool) -> Self {
        self.use_tty = use_tty;
        self
    }

    /// Reads from this terminal, pipe or file instead of stdin.
    pub fn input(mut self, input: impl Into<OwnedFd>) -> Self {
        self.settings.input = Some(input.into());
        self
    }

    /// Carries the terminal's bytes through this process. That happens unasked when the daemon cannot hold the terminal.
    pub fn relay(mut self, relay: bool) -> Self {
        self.settings.relay = relay;
        self
    }

    /// Offers candidates when Tab is pressed. It runs on a thread of its own, and the user can interrupt it.
    pub fn completer<Answer: Into<Completions>>(
        mut self,
        completer: impl Fn(&Completion) -> Answer + Send + Sync + 'static,
    ) -> Self {
        self.callbacks.completer = Some(Arc::new(move |request| completer(request).into()));
        self
    }

    /// Gives dim text to show after the line, from the line and the cursor. Keys never wait for it.
    pub fn hinter(mut self, hinter: impl Fn(&str, usize) -> Option<String> + Send + Sync + 'static) -> Self {
        self.callbacks.hinter = Some(Arc::new(hinter));
        self
    }

    /// Styles the line. Keys never wait for it.
    pub fn highlighter(mut self, highlighter: impl Fn(&str) -> Vec<Span> + Send + Sync + 'static) -> Self {
        self.callbacks.highlighter = Some(Arc::new(highlighter));
        self
    }

    /// Says at Enter whether the input is complete. If it is not, Enter adds a row. For `read_argv` it is asked
    /// once no quote is open.
    pub fn validator(mut self, is_complete: impl FnMut(&str) -> bool + Send + 'static) -> Self {
        self.callbacks.validator = Some(Box::new(is_complete));
        self
    }

    /// Adds a command that [`Self::bind`] and the user's editrc can name.
    pub fn function(
        mut self,
        name: &str,
        help: &str,
        function: impl FnMut(&mut Line) -> Outcome + Send + 'static,
    ) -> Self {
        self.functions.push(Setting::Function { name: name.into(), help: help.into() });
        self.callbacks.functions.insert(name.into(), Box::new(function));
        self
    }

    /// Binds a key, in editrc's notation, to a command. The user's editrc is read afterwards, and so has the last word.
    pub fn bind(mut self, key: &str, command: &str) -> Self {
        self.settings.bindings.push([key.into(), command.into()]);
        self
    }

    /// Needs no daemon yet: the first read on a terminal finds or starts it.
    pub fn build(mut self) -> Result<Editor> {
        self.settings.history = self.history.map(HistoryName::try_from).transpose()?;
        self.settings.suggest = self.suggest.unwrap_or(self.settings.suggest);
        if self.use_tty {
            let tty = std::fs::File::options().read(true).write(true).open("/dev/tty");
            let named = |error: std::io::Error| {
                std::io::Error::new(error.kind(), format!("/dev/tty: {error}; run this from a terminal"))
            };
            self.settings.input = Some(tty.map_err(named).map_err(Error::Terminal)?.into());
        }
        let mut session = Session::new(&self.program.unwrap_or_else(own_name));
        self.mode.map(Setting::Mode).into_iter().chain(self.functions).for_each(|setting| session.configure(setting));
        Ok(Editor::assemble(session, self.settings, self.callbacks, Mailbox::new()?))
    }
}

fn own_name() -> String {
    let path = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
