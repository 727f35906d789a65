//! An editor at the level of the protocol, for a program that brings its own callbacks, such as the C library.
//!
//! A [`Session`] looks after the connection, the terminal, job control and a daemon that dies. It hands the daemon's
//! questions to its caller.

mod drive;
mod job;
mod read;
mod recovery;
mod relay;
mod terminal;
mod watchdog;

use std::fs::File;
use std::io::{self, Read as _};
use std::path::Path;

use editd_protocol::limits::EDITRC_BYTES;
use editd_protocol::terminal_type::is_dumb;
use editd_protocol::{Draft, EditorState, Ending, Event, Question, Request, Setting};
use editd_sys::process::host_name;
use editd_text as text;

use self::read::OpenRead;
pub use self::terminal::{JOB_SIGNALS, Terminal, USUAL_SIGNALS, writable};
use crate::connection::Connection;
use crate::error::warn;
pub use crate::external::edit_externally;
pub use crate::terminfo::load as load_terminfo;
use crate::{Error, Result};

/// What an open read needs from the caller.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Send [`Request::Answer`] with this id.
    Ask { id: u64, question: Question },
    /// That answer is no longer wanted.
    Withdraw { id: u64 },
    /// The character that [`Request::ReadKey`] asked for.
    Key(String),
    /// An unbuffered read has run one command; [`Request::Step`] goes on.
    Stepped { line: String, cursor: usize },
    /// With [`Terminal::fed_by_caller`]: send [`Request::Input`].
    WantInput,
    /// With [`Terminal::stopped_by_caller`]: the suspend character was typed, so send the job `SIGTSTP`.
    Suspend,
    /// With [`Terminal::stopped_by_caller`]: poll again once the job is in the foreground.
    Background,
    /// The window changed, and the daemon has been told.
    Resized,
    /// The read is over and the terminal is restored.
    Finished(Ending),
}

/// What an editrc file printed, and its mistakes as `FILE:LINE: cause`.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub output: String,
    pub errors: Vec<String>,
}

/// One editor in the daemon. It connects at first need.
#[derive(Debug)]
pub struct Session {
    connection: Option<Connection>,
    /// What makes a new daemon's editor like the last one's.
    setup: Vec<Request>,
    local_history: Vec<String>,
    /// Text for the next read to take as typed.
    pushed: Vec<String>,
    is_dumb: bool,
    read: Option<OpenRead>,
    interrupted: Option<Draft>,
}

impl Session {
    /// Takes the terminal type, the locale and `NO_COLOR` from the environment.
    pub fn new(program: &str) -> Self {
        let colorless = editd_sys::paths::variable("NO_COLOR").is_some();
        let mut settings = vec![
            Setting::Program(program.into()),
            Setting::Locale(text::locale_from_env()),
            Setting::Color(!colorless),
        ];
        settings.extend(host_name().map(Setting::Host));
        let setup = vec![Request::Configure(settings)];
        let mut session = Self {
            connection: None,
            setup,
            local_history: Vec::new(),
            pushed: Vec::new(),
            is_dumb: true,
            read: None,
            interrupted: None,
        };
        session.set_terminal_type(&std::env::var("TERM").unwrap_or_default());
        session
    }

    /// Returns whether terminfo has an entry of that name.
    pub fn set_terminal_type(&mut self, name: &str) -> bool {
        let terminfo = load_terminfo(name);
        let known = !terminfo.is_empty();
        self.is_dumb = is_dumb(name);
        self.configure(Setting::Terminal { name: name.into(), terminfo });
        known
    }

    /// Needs no daemon yet.
    pub fn configure(&mut self, setting: Setting) {
        let request = Request::Configure(vec![setting]);
        if self.connection.as_mut().is_some_and(|connection| connection.queue(&request).is_err()) {
            return;
        }
        self.remember(request);
    }

    /// Runs one editrc command, or `gettc CAP`, and returns what it printed.
    pub fn command(&mut self, words: Vec<String>) -> Result<String> {
        let request = Request::Command(words);
        let report = self.report(&request)?;
        // A command that prints is a question, and changes nothing.
        if report.output.is_empty() {
            self.remember(request);
        }
        Ok(report.output)
    }

    /// Runs an editrc file. An empty one needs no daemon.
    pub fn source(&mut self, path: &Path) -> Result<Report> {
        self.source_contents(path, read_editrc(path)?)
    }

    /// Runs what [`read_editrc`] gave for this path.
    pub fn source_contents(&mut self, path: &Path, contents: Vec<u8>) -> Result<Report> {
        if contents.is_empty() {
            return Ok(Report::default());
        }
        let request = Request::Source { file_name: path.to_string_lossy().into_owned(), contents };
        let report = self.report(&request)?;
        self.remember(request);
        Ok(report)
    }

    /// Runs the user's editrc, if there is one. What it prints and what is wrong with it go to stderr.
    pub fn load_editrc(&mut self, path: &Path) -> Result<()> {
        match self.source(path) {
            Ok(report) => {
                let _ = io::Write::write_all(&mut io::stderr(), report.output.as_bytes());
                report.errors.iter().for_each(|error| warn(error));
            }
            Err(Error::Io(error)) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
            }
            Err(error @ (Error::Io(_) | Error::Refused { .. })) => warn(&error.to_string()),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    pub fn state(&mut self) -> Result<EditorState> {
        match self.call(&Request::GetState, |event| matches!(event, Event::State(_)))? {
            Event::State(state) => Ok(state),
            _ => Err(Error::UnexpectedReply),
        }
    }

    /// Sets the caller's own history list, oldest first, which Up shows after the shared entries. Needs no daemon yet.
    pub fn set_local_history(&mut self, entries: Vec<String>) -> Result<()> {
        let request = match entries.strip_prefix(&self.local_history[..]) {
            Some([]) => return Ok(()),
            Some(added) => Request::LocalHistory { append: true, entries: added.to_vec() },
            None => Request::LocalHistory { append: false, entries: entries.clone() },
        };
        self.local_history = entries;
        self.connection.as_mut().map_or(Ok(()), |connection| connection.queue(&request))
    }

    /// Queues text as if it were typed, for the open read or the next.
    pub fn push(&mut self, text: String) -> Result<()> {
        if self.read.is_some() {
            return self.send(Request::Push(text));
        }
        self.pushed.push(text);
        Ok(())
    }

    fn remember(&mut self, request: Request) {
        // Each of these has the same effect when repeated, so only the last copy counts.
        if !matches!(&request, Request::Configure(settings) if matches!(settings[..], [Setting::Function { .. }])) {
            self.setup.retain(|earlier| *earlier != request);
        }
        if !self.setup.contains(&request) {
            self.setup.push(request);
        }
    }

    fn report(&mut self, request: &Request) -> Result<Report> {
        match self.call(request, is_report)? {
            Event::Report { output, errors } => Ok(Report { output, errors }),
            _ => Err(Error::UnexpectedReply),
        }
    }

    fn call(&mut self, request: &Request, is_reply: fn(&Event) -> bool) -> Result<Event> {
        let mut reply = self.connected()?.call(request, is_reply);
        // An open read is recovered at its next poll.
        if self.read.is_none() {
            if matches!(reply, Err(Error::Disconnected)) {
                self.connection = None;
                reply = self.connected()?.call(request, is_reply);
            }
            if !matches!(reply, Ok(_) | Err(Error::Refused { .. })) {
                self.connection = None;
            }
        }
        reply
    }

    fn connected(&mut self) -> Result<&mut Connection> {
        let connection = match self.connection.take() {
            Some(connection) => connection,
            None => self.connect()?,
        };
        Ok(self.connection.insert(connection))
    }

    fn connect(&self) -> Result<Connection> {
        let mut connection = Connection::open()?;
        for request in &self.setup {
            connection.queue(request)?;
            if !matches!(request, Request::Configure(_)) {
                // Its mistakes were reported the first time.
                match connection.reply(is_report) {
                    Ok(_) | Err(Error::Refused { .. }) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        if !self.local_history.is_empty() {
            connection.queue(&Request::LocalHistory { append: false, entries: self.local_history.clone() })?;
        }
        Ok(connection)
    }
}

/// The bytes of an editrc file.
pub fn read_editrc(path: &Path) -> io::Result<Vec<u8>> {
    let mut contents = Vec::new();
    // One byte over the limit is enough for the daemon to refuse it.
    let read = File::open(path).and_then(|file| file.take(EDITRC_BYTES as u64 + 1).read_to_end(&mut contents));
    read.map_err(|error| io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display())))?;
    Ok(contents)
}

fn is_report(event: &Event) -> bool {
    matches!(event, Event::Report { .. })
}

impl Drop for Session {
    fn drop(&mut self) {
        self.cancel(false);
    }
}
