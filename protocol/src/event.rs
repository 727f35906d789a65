//! What the daemon sends: replies, and events during a read. A client skips a frame whose tag it does not know.

use serde::{Deserialize, Serialize};

use crate::frame::list;
use crate::history::{Choice, HistoryChange, HistoryReply};
use crate::readline::ReadlineEvent;
use crate::{Keys, Mode, Question, TtySetting};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Event {
    /// A failure that no one request caused. In version 1 also a refused request, after which the connection stays usable.
    Error {
        kind: ErrorKind,
        message: String,
    },
    /// Something for the user to read on stderr. It comes just before a `Finished` or a `History`.
    Warning(String),
    Status(DaemonStatus),
    /// What editrc commands printed, and their mistakes as `FILE:LINE: cause`.
    Report {
        output: String,
        #[serde(deserialize_with = "list")]
        errors: Vec<String>,
    },
    State(EditorState),
    /// The read has started or resumed. A relay client now sets raw mode, with the changes in `edit`; it applies
    /// `execute` when it restores the modes.
    Started {
        #[serde(deserialize_with = "list")]
        edit: Vec<TtySetting>,
        #[serde(deserialize_with = "list")]
        execute: Vec<TtySetting>,
    },
    /// Relay mode: bytes for the terminal.
    Output(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Relay mode: the client may send one `Input`. So that keys typed after the line stay in the terminal, it reads
    /// a byte at a time and stops after any byte in `stop_after`. When that is empty it may read in bulk.
    WantInput {
        #[serde(with = "serde_bytes")]
        stop_after: Vec<u8>,
    },
    /// The client replies with an `Answer` that has this id.
    Ask {
        id: u64,
        question: Question,
    },
    /// That question's answer is no longer wanted.
    Withdraw {
        id: u64,
    },
    /// The state of the line after a pause in typing, to recover from if the daemon dies.
    Draft(Draft),
    /// The daemon has let go of the terminal, and a relay client restores its modes. `Resume` goes on.
    Paused(PauseReason),
    /// False when no prompt was on the screen: the client writes the text itself.
    Printed(bool),
    /// The character that `ReadKey` asked for.
    Key(String),
    /// An `Unbuffered` read has run one command.
    Stepped {
        line: String,
        cursor: u32,
    },
    /// With `ReturnUnread`, just before `Finished`: bytes that belong to the next reader.
    Unread(#[serde(with = "serde_bytes")] Vec<u8>),
    /// The read is over. In direct mode the terminal is already restored.
    Finished(Ending),
    Tokens(Tokens),
    History(HistoryReply),
    /// Sent to a connection that watches a history.
    HistoryChanged(HistoryChange),
    /// Since version 2, in place of `Error` for a request: `request` counts the connection's frames from 1.
    Refused {
        request: u64,
        kind: ErrorKind,
        message: String,
    },
    /// The `keys` setting, if the user has made it.
    Keys(Option<Keys>),
    Readline(ReadlineEvent),
    /// Only from `edclient attach`: why the `Refused` or `Finished(Failed)` that comes next came about.
    Cause(Cause),
    /// The line and its cursor; empty when no read is open, or it is secret.
    Text {
        text: String,
        cursor: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ErrorKind {
    /// The request could not be decoded: it is malformed, or from a later release.
    Unsupported,
    /// The request makes no sense now, or a value in it is wrong.
    Invalid,
    /// Something in it is over a limit.
    TooLarge,
    /// The daemon cannot hold this terminal; ask again in relay mode.
    NeedRelay,
    /// Another client is reading from this terminal.
    TerminalBusy,
    /// There is no editrc command of that name.
    UnknownCommand,
    /// The request was understood, and failed.
    Failed,
}

/// What kind of failure `edclient attach` met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    Refused(ErrorKind),
    NotInstalled,
    CannotStart,
    CannotConnect,
    UnsafeSocket,
    NotEditd,
    Version,
    NotAnswering,
    Disconnected,
    Terminal,
}

/// How a read ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    Line(String),
    Words {
        line: String,
        #[serde(deserialize_with = "list")]
        words: Vec<String>,
    },
    /// The character that a `OneKey` read asked for.
    Key(String),
    EndOfFile,
    /// The interrupt character, usually Ctrl-C.
    Interrupt,
    /// The quit character, usually Ctrl-\.
    Quit,
    Timeout,
    /// With the text so far, unless it is secret.
    Cancelled {
        text: String,
        cursor: u32,
    },
    /// The picker was left with nothing chosen.
    Dismissed,
    /// The terminal has closed.
    HungUp,
    Failed(String),
    /// What Enter gave in a picker that was asked to `ReportChoice`.
    Picked(Choice),
    /// The ids of the items that a `Choose` read ended with.
    Chosen(#[serde(deserialize_with = "list")] Vec<u64>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PauseReason {
    /// The client sent `Pause`.
    Requested,
    /// The suspend character, usually Ctrl-Z: the client stops its process group, and resumes when continued.
    Suspend,
    /// Another program has the terminal: the client resumes once it is in the foreground.
    TerminalTaken,
    /// An `ExternalEdit` question follows.
    ExternalEdit,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Draft {
    /// Empty for a secret read.
    pub text: String,
    pub cursor: u32,
    /// How many rows of the drawing are above the terminal's cursor.
    pub cursor_row: u16,
    pub vi_command_mode: bool,
    pub stage: Stage,
}

/// How far a draft's read had come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stage {
    #[default]
    Editing,
    /// A paste was arriving. The next daemon skips the rest of it, which would otherwise pass for keys.
    Pasting,
    /// The line was accepted. The next daemon ends the read at once, and by this token stores the line only once.
    Accepted(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EditorState {
    pub mode: Mode,
    /// False after editrc's `edit off`.
    pub editing: bool,
    /// From editrc's `history size`.
    pub history_size: Option<u64>,
    /// From editrc's `history unique`.
    pub history_unique: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DaemonStatus {
    pub pid: u32,
    /// The release, such as `0.1.0`.
    pub version: String,
    pub socket: String,
    pub data_dir: Option<String>,
    pub uptime_seconds: u64,
    pub connections: u32,
    /// How many lines are being edited.
    pub reads: u32,
    /// What is wrong with the history store or the settings now.
    #[serde(deserialize_with = "list")]
    pub problems: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tokens {
    pub status: TokenStatus,
    #[serde(deserialize_with = "list")]
    pub argv: Vec<String>,
    pub cursor_word: u32,
    /// In characters.
    pub cursor_offset: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TokenStatus {
    Complete,
    OpenSingleQuote,
    OpenDoubleQuote,
    Continued,
}
