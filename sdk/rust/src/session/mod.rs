//! An editor at the level of the protocol, for a program that brings its own callbacks, such as the C library.
//!
//! A [`Session`] looks after the connection, the terminal, job control and a daemon that dies. It hands the daemon's
//! questions to its caller.

mod drive;
mod external;
mod first_version;
mod forward;
mod job;
mod questions;
mod read;
mod recovery;
mod relay;
mod setup;
mod startup;
mod terminal;
mod watchdog;

use std::fs::File;
use std::io::{self, Read as _};
use std::os::fd::AsFd;
use std::path::Path;

use editd_protocol::history::{HistoryName, HistoryRequest, NewEntry};
use editd_protocol::limits::EDITRC_BYTES;
use editd_protocol::terminal_type::is_dumb;
use editd_protocol::{Draft, EditorState, Ending, Event, Question, Request, Setting};
use editd_sys::process::host_name;
use editd_text as text;

pub use self::external::{edit_externally, edit_externally_by, edit_externally_with};
use self::read::OpenRead;
use self::setup::Setup;
pub use self::startup::Startup;
pub use self::terminal::{JOB_SIGNALS, Terminal, USUAL_SIGNALS, writable};
use crate::connection::Connection;
use crate::error::warn;
use crate::history::{new_token, working_directory};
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
    /// With [`Terminal::drawn_by_caller`], in place of `WantInput`. No key may be read after one of these bytes.
    WantKeys { stop_after: Vec<u8> },
    /// With [`Terminal::drawn_by_caller`]: bytes for the terminal.
    Output(Vec<u8>),
    /// With [`Terminal::drawn_by_caller`]: the read was carried over to a new daemon.
    Restarted,
    /// An event that is not the terminal's business.
    Event(Event),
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
    setup: Setup,
    /// Text for the next read to take as typed.
    pushed: Vec<String>,
    is_dumb: bool,
    read: Option<OpenRead>,
    interrupted: Option<Draft>,
    /// Set if the caller shows the warnings.
    warnings: Option<Vec<String>>,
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
        let setup = Setup { requests: vec![Request::Configure(settings)], ..Setup::default() };
        let mut session = Self {
            connection: None,
            setup,
            pushed: Vec::new(),
            is_dumb: true,
            read: None,
            interrupted: None,
            warnings: None,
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
        if self.connection.as_mut().is_some_and(|connection| first_version::queue(connection, &request).is_err()) {
            return;
        }
        self.setup.remember(request);
    }

    /// As [`Self::configure`] for any request that has no reply. Each new daemon gets all of these, in their order.
    pub fn prepare(&mut self, request: Request) {
        if self.connection.as_mut().is_none_or(|connection| connection.queue(&request).is_ok()) {
            self.setup.requests.push(request);
        }
    }

    /// The version of the protocol that was agreed with the present daemon.
    pub fn protocol_version(&self) -> Option<u32> {
        self.connection.as_ref()?.version()
    }

    /// From now on warnings wait for [`Self::take_warnings`], and do not go to stderr.
    pub fn keep_warnings(&mut self) {
        self.warnings.get_or_insert_default();
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        self.warnings.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Tells the user of a problem that does not stop the read.
    pub fn warn(&mut self, message: &str) {
        match &mut self.warnings {
            Some(kept) => kept.push(message.into()),
            None => warn(message),
        }
    }

    /// The same for one of the daemon's, which it repeats until it is told that a person has seen it.
    fn show_warning(&mut self, warning: &str) {
        match &mut self.warnings {
            Some(kept) => kept.push(warning.into()),
            None => crate::history::show_warning(warning),
        }
    }

    /// Runs one editrc command, or `gettc CAP`, and returns what it printed.
    pub fn command(&mut self, words: Vec<String>) -> Result<String> {
        let request = Request::Command(words);
        let report = self.report(&request)?;
        // A command that prints is a question, and changes nothing.
        if report.output.is_empty() {
            self.setup.remember(request);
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
        self.setup.remember(request);
        Ok(report)
    }

    pub fn state(&mut self) -> Result<EditorState> {
        match self.call(&Request::GetState, |event| matches!(event, Event::State(_)))? {
            Event::State(state) => Ok(state),
            _ => Err(Error::UnexpectedReply),
        }
    }

    /// Sets the caller's own history list, oldest first, which Up shows after the shared entries. Needs no daemon yet.
    pub fn set_local_history(&mut self, entries: Vec<String>) -> Result<()> {
        let known = &self.setup.local_history;
        if known.iter().eq(entries.iter().take(known.len())) {
            return self.change_local_history(0, 0, entries[known.len()..].to_vec());
        }
        self.setup.local_history = entries.into();
        self.connection.as_mut().map_or(Ok(()), |connection| connection.queue(&self.setup.whole_local_history()))
    }

    /// As [`Self::set_local_history`], at a cost that follows the change and not the list.
    pub fn change_local_history(&mut self, drop_oldest: usize, drop_newest: usize, added: Vec<String>) -> Result<()> {
        self.setup.trim_local_history(drop_oldest, drop_newest);
        self.setup.local_history.extend(added.iter().cloned());
        let Some(connection) = &mut self.connection else { return Ok(()) };
        if drop_oldest > 0 || drop_newest > 0 {
            // The first version of the protocol cannot trim the list.
            if connection.version() < Some(2) {
                return connection.queue(&self.setup.whole_local_history());
            }
            let [oldest, newest] = [drop_oldest, drop_newest].map(|count| count.try_into().unwrap_or(u32::MAX));
            connection.queue(&Request::TrimLocalHistory { oldest, newest })?;
        }
        if added.is_empty() {
            Ok(())
        } else {
            connection.queue(&Request::LocalHistory { append: true, entries: added })
        }
    }

    /// Adds a line to a history. One that a privacy rule leaves out is still recalled by this session's reads.
    pub fn record(&mut self, history: HistoryName, line: &str) -> Result<()> {
        let entry = NewEntry { text: line.to_owned(), cwd: working_directory(), ..NewEntry::default() };
        let request = Request::History(HistoryRequest::Add { history, entry, token: Some(new_token()) });
        self.call(&request, |event| matches!(event, Event::History(_))).map(drop)
    }

    /// Queues text as if it were typed, for the open read or the next.
    pub fn push(&mut self, text: String) -> Result<()> {
        if self.read.is_some() {
            return self.send(Request::Push(text));
        }
        self.pushed.push(text);
        Ok(())
    }

    fn report(&mut self, request: &Request) -> Result<Report> {
        match self.call(request, is_report)? {
            Event::Report { output, errors } => Ok(Report { output, errors }),
            _ => Err(Error::UnexpectedReply),
        }
    }

    fn call(&mut self, request: &Request, is_reply: fn(&Event) -> bool) -> Result<Event> {
        let call =
            |connection: &mut Connection| connection.queue(request).and_then(|()| connection.reply_to_last(is_reply));
        let mut reply = call(self.connected()?);
        // An open read is recovered at its next poll.
        if self.read.is_none() {
            if matches!(reply, Err(Error::Disconnected)) {
                self.connection = None;
                reply = call(self.connected()?);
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
            None => self.setup.connect()?,
        };
        Ok(self.connection.insert(connection))
    }

    /// An open read notices the loss by itself.
    fn forget_lost_daemon(&mut self) {
        self.connection.take_if(|connection| self.read.is_none() && editd_sys::has_hung_up(connection.as_fd()));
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
