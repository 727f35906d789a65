//! The ways in which a call ends without its result.

use std::io;
use std::path::PathBuf;

use editd_protocol::ErrorKind;
use editd_protocol::frame::FrameError;
use editd_protocol::handshake::Versions;
use editd_protocol::history::BadHistoryName;
use editd_sys::paths::PathError;

pub type Result<T> = std::result::Result<T, Error>;

/// Each message is one line that names the cause and, where there is one, the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Ctrl-D on an empty line, the end of piped input, or a closed terminal.
    #[error("end of input")]
    Eof,
    /// Ctrl-C. No signal is sent; that is the caller's choice.
    #[error("interrupted")]
    Interrupted,
    #[error("no line was entered in time")]
    Timeout,
    /// [`Handle::cancel`](crate::Handle::cancel) ended the read. It holds the text so far, unless that is secret.
    #[error("the read was cancelled")]
    Cancelled { text: String, cursor: usize },
    /// A signal other than `SIGINT` ended the read, and the program's handler for it has returned.
    #[error("the read was ended by signal {0}")]
    Signal(i32),
    /// Piped input ended inside a quote or after a backslash.
    #[error("the input ends inside a quote or after a backslash")]
    Incomplete,
    #[error("this needs a terminal, and the input is not one")]
    NotATerminal,
    #[error(
        "the editd daemon is not running and `edclient` is not on PATH; install it with \
         `cargo install --locked --path client` in editd's source folder, or from its Debian package"
    )]
    NotInstalled,
    #[error("the editd daemon is not running; start it with `edclient daemon start`")]
    NotRunning,
    #[error("cannot start the editd daemon: {0}")]
    CannotStart(String),
    #[error("cannot connect to {socket:?}: {cause}; set EDITD_SOCKET to a path in a folder you own")]
    CannotConnect { socket: PathBuf, cause: io::Error },
    #[error("the editd daemon at {0:?} is not answering; run `edclient daemon restart`")]
    NotAnswering(PathBuf),
    #[error("the daemon at {socket:?} belongs to user {uid}; unset EDITD_SOCKET, or set it to a socket of your own")]
    ForeignDaemon { socket: PathBuf, uid: u32 },
    #[error("{0:?} is another program's socket; set EDITD_SOCKET to a free path")]
    NotEditd(PathBuf),
    #[error(
        "the running editd daemon speaks protocol {daemon} and this program speaks {ours}; \
         upgrade the older one, then run `edclient daemon restart`"
    )]
    Version { daemon: Versions, ours: Versions },
    #[error("the editd daemon closed the connection; `edclient doctor` may say why")]
    Disconnected,
    /// The daemon refused the request, or could not carry it out.
    #[error("{message}")]
    Refused { kind: ErrorKind, message: String },
    #[error("the editd daemon sent an unexpected reply; run `edclient daemon restart`")]
    UnexpectedReply,
    #[error(transparent)]
    Frame(#[from] FrameError),
    #[error(transparent)]
    Path(#[from] PathError),
    #[error(transparent)]
    HistoryName(#[from] BadHistoryName),
    #[error("cannot use the terminal: {0}")]
    Terminal(io::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Tells the user of a problem that does not stop the read.
pub(crate) fn warn(message: &str) {
    let line = format!("editd: {}\n", editd_text::harmless(message));
    // With stderr closed there is nobody to tell.
    let _ = io::Write::write_all(&mut io::stderr(), line.as_bytes());
}
