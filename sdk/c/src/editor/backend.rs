//! Who keeps an editor's settings and runs its editrc commands: the daemon, or an engine in this process when there is
//! no terminal or no daemon. That engine reads no keys; it lets the same calls give the same results.

use std::path::Path;

use editd::session::{Report, Session, load_terminfo, read_editrc};
use editd::{EditorState, Error, ErrorKind};
use editd_engine::CommandError;
use editd_protocol::Setting;

use crate::boundary::is_privileged;
use crate::streams::Streams;

#[derive(Clone, Copy, PartialEq)]
enum Daemon {
    Untried,
    Reached,
    /// It has this editor's settings, so each new line tries it again.
    Lost,
    Unavailable,
}

pub struct Backend {
    pub session: Session,
    daemon: Daemon,
    local: editd_engine::Editor,
}

impl Backend {
    pub fn new(program: &str) -> Self {
        let mut local = editd_engine::Editor::new();
        local.set_program(program);
        // A set-user-ID program must not run whatever its caller's PATH offers.
        let daemon = if is_privileged() { Daemon::Unavailable } else { Daemon::Untried };
        Self { session: Session::new(program), daemon, local }
    }

    /// Whether lines can be edited, as far as is known.
    pub fn is_remote(&self, streams: &Streams) -> bool {
        matches!(self.daemon, Daemon::Untried | Daemon::Reached) && streams.terminal().is_some()
    }

    pub fn try_again(&mut self) {
        if self.daemon == Daemon::Lost {
            self.daemon = Daemon::Reached;
        }
    }

    pub fn lose(&mut self, cause: &Error, streams: &Streams) {
        self.daemon = if self.daemon == Daemon::Untried { Daemon::Unavailable } else { Daemon::Lost };
        streams.errors.complain_of_no_daemon(cause);
    }

    /// False when the setting is over a limit.
    pub fn configure(&mut self, setting: Setting) -> bool {
        match &setting {
            Setting::Mode(mode) => self.local.set_mode(*mode),
            Setting::Locale(name) => self.local.set_locale(name),
            Setting::Function { name, help } if self.local.add_function(name, help).is_err() => return false,
            _ => {}
        }
        self.session.configure(setting);
        true
    }

    /// Returns whether terminfo has an entry of that name.
    pub fn set_terminal_type(&mut self, name: &str) -> bool {
        self.local.set_terminal(name, &load_terminfo(name));
        self.session.set_terminal_type(name)
    }

    pub fn command(&mut self, words: Vec<String>, streams: &Streams) -> Result<String, CommandError> {
        let refusal = |kind, message| match kind {
            ErrorKind::UnknownCommand => CommandError::Unknown(message),
            _ => CommandError::Failed(message),
        };
        let remote = self.ask(streams, |session| match session.command(words.clone()) {
            Err(Error::Refused { kind, message }) => Ok(Err(refusal(kind, message))),
            reply => reply.map(Ok),
        });
        remote.unwrap_or_else(|| self.local.command(&words))
    }

    /// `None` when the file cannot be read.
    pub fn source(&mut self, path: &Path, streams: &Streams) -> Option<Report> {
        let contents = read_editrc(path).ok()?;
        let remote = self.ask(streams, |session| match session.source_contents(path, contents.clone()) {
            Err(Error::Refused { message, .. }) => Ok(Report { output: String::new(), errors: vec![message] }),
            reply => reply,
        });
        remote.or_else(|| {
            let report = self.local.source(&path.to_string_lossy(), &self.local.charset().decode_file(&contents));
            Some(Report { output: report.output, errors: report.errors })
        })
    }

    pub fn state(&mut self, streams: &Streams) -> EditorState {
        self.ask(streams, Session::state).unwrap_or_else(|| self.local.state())
    }

    fn ask<T>(&mut self, streams: &Streams, question: impl FnOnce(&mut Session) -> editd::Result<T>) -> Option<T> {
        match self.is_remote(streams).then(|| question(&mut self.session))? {
            Ok(answer) => {
                self.daemon = Daemon::Reached;
                return Some(answer);
            }
            // An open read finds itself a new daemon.
            Err(_) if self.session.is_reading() => {}
            Err(cause) => self.lose(&cause, streams),
        }
        None
    }
}
