//! Setting an editor up.

use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::sync::Arc;

use editd_protocol::{HistoryName, Keys, Mode, Outcome, Setting, Span};

use crate::callbacks::{Callbacks, Line};
use crate::completion::{Completion, Completions};
use crate::editor::{Editor, Settings};
use crate::handle::Mailbox;
use crate::hooks::{Hooks, Verdict};
use crate::session::{Session, Startup};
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
    ignore_space: bool,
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
            fallback: true,
            hooks: Hooks::default(),
            input: None,
            bindings: Vec::new(),
            startup: Startup::default(),
        };
        let history = Some(HistoryName::default().to_string());
        Self {
            history,
            suggest: None,
            program: None,
            mode: None,
            use_tty: false,
            ignore_space: true,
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

    /// Whether a line that starts with a space stays out of the history; on by default. A language that indents turns
    /// it off.
    pub fn ignore_space(mut self, ignore: bool) -> Self {
        self.ignore_space = ignore;
        self
    }

    /// Whether a read uses the terminal's own line input when there is no daemon to be had; on by default. Otherwise
    /// it fails.
    pub fn fallback(mut self, fallback: bool) -> Self {
        self.settings.fallback = fallback;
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

    /// Whose commands, keys and start-up file apply. By default that is the user's choice, or libedit's if
    /// [`Self::editrc`] is called.
    pub fn keys(mut self, keys: Keys) -> Self {
        self.settings.startup.keys = Some(keys);
        self
    }

    /// The editrc file to read, or none; `$EDITRC` or `~/.editrc` by default. Its mistakes go to stderr.
    pub fn editrc(mut self, path: Option<PathBuf>) -> Self {
        self.settings.startup.editrc = Some(path);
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
        self.settings.hooks.set_completer(completer);
        self
    }

    /// Gives dim text to show after the line, from the line and the cursor. Keys never wait for it.
    pub fn hinter(mut self, hinter: impl Fn(&str, usize) -> Option<String> + Send + Sync + 'static) -> Self {
        self.settings.hooks.hinter = Some(Arc::new(hinter));
        self
    }

    /// Styles the line. Keys never wait for it.
    pub fn highlighter(mut self, highlighter: impl Fn(&str) -> Vec<Span> + Send + Sync + 'static) -> Self {
        self.settings.hooks.highlighter = Some(Arc::new(highlighter));
        self
    }

    /// Says at Enter whether the input is complete. If it is not, Enter adds a row. For `read_argv` it is asked
    /// once no quote is open.
    pub fn validator(self, is_complete: impl FnMut(&str) -> bool + Send + 'static) -> Self {
        self.validate_with(is_complete)
    }

    /// As [`Self::validator`], for one that can also refuse the line with a message.
    pub fn validate_with<Said: Into<Verdict>>(mut self, validator: impl FnMut(&str) -> Said + Send + 'static) -> Self {
        self.settings.hooks.set_validator(validator);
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
        let settings = [
            Some(Setting::KeepBindings),
            self.mode.map(Setting::Mode),
            (!self.ignore_space).then_some(Setting::RecordIndented),
        ];
        settings.into_iter().flatten().chain(self.functions).for_each(|setting| session.configure(setting));
        Ok(Editor::assemble(session, self.settings, self.callbacks, Mailbox::new()?))
    }
}

fn own_name() -> String {
    let path = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
