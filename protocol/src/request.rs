//! What a client sends. A connection is one editor: its settings, key bindings and kill ring last until it closes.

use serde::{Deserialize, Serialize};

use crate::frame::list;
use crate::history::{HistoryName, HistoryRequest, Location};
use crate::readline::ReadlineRequest;
use crate::{Answer, Draft, Modes, Relay, Size};

/// Requests are served in order. Any of them can get [`Event::Refused`](crate::Event::Refused) in place of its reply.
/// Those that steer a read do nothing when none is open, since it may just have ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Request {
    /// Reply: `Status`.
    Status,
    /// Ends the daemon. No reply: the connection closes when the history is saved.
    Stop,
    /// No reply.
    Configure(#[serde(deserialize_with = "list")] Vec<Setting>),
    /// Runs an editrc file, in whatever encoding it was saved. Reply: `Report`.
    Source {
        file_name: String,
        #[serde(with = "serde_bytes")]
        contents: Vec<u8>,
    },
    /// Runs one editrc command that is already split into words, or `gettc CAP`. Reply: `Report`, with no errors in it.
    Command(#[serde(deserialize_with = "list")] Vec<String>),
    /// Reply: `State`.
    GetState,
    /// Starts a read. Unless it has `Relay`, the terminal's descriptor travels with the frame.
    /// Reply: `Started`; later `Finished`.
    Read(#[serde(deserialize_with = "list")] Vec<ReadOption>),
    /// Relay mode: bytes from the terminal, after a `WantInput`. No bytes means that the terminal has closed.
    Input(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Answers the `Ask` with this id.
    Answer {
        id: u64,
        answer: Answer,
    },
    /// The window changed.
    Resize(Size),
    /// Gives the terminal back without ending the read. Reply: `Paused`, unless the read has ended or was paused.
    Pause,
    /// Takes the terminal again and redraws. Reply: `Started`, unless the read has ended.
    Resume,
    /// Ends the read as `Cancelled`; `erase` removes the prompt and line from the screen.
    Cancel {
        erase: bool,
    },
    /// Shows text above the prompt. Colours are kept and other controls are made harmless. Reply: `Printed`.
    Print(String),
    /// Writes bytes above the prompt as they are. Reply: `Printed`.
    Write(#[serde(with = "serde_bytes")] Vec<u8>),
    SetPrompt(String),
    SetRightPrompt(String),
    SetLine {
        text: String,
        cursor: u32,
    },
    /// Draws the prompt and line anew.
    Redisplay,
    /// Queues text as if it were typed; with no read open, for the next one.
    Push(String),
    /// While a `Function` question is open, reads one character. Reply: `Key`, unless the read ends.
    ReadKey,
    /// Lets an `Unbuffered` read run one more command.
    Step,
    /// The client's own history list, oldest first, which Up shows after the shared entries. No reply.
    LocalHistory {
        /// Add to the list that the daemon has, instead of replacing it.
        append: bool,
        #[serde(deserialize_with = "list")]
        entries: Vec<String>,
    },
    /// Splits text as libedit does; `cursor` counts characters. Reply: `Tokens`.
    Tokenize {
        text: String,
        separators: Option<String>,
        cursor: Option<u32>,
    },
    /// Splits a line as a read `Until` `WordsComplete` would. Reply: `Tokens`.
    Split(String),
    /// Reply: `History`. Later requests on the connection wait for it, so use another connection during a read.
    History(HistoryRequest),
    /// Ends the syncer, and starts another if sync is set up. Reply: `History`, with `Done`.
    RestartSyncer,
    /// Drops this many entries from each end of the `LocalHistory` list. No reply.
    TrimLocalHistory {
        oldest: u32,
        newest: u32,
    },
    /// Asks whose keys the user's settings choose. Reply: `Keys`.
    GetKeys,
    /// Runs the first file as an inputrc; the others are those that it may `$include`. Reply: `Report`.
    Inputrc(#[serde(deserialize_with = "list")] Vec<InputrcFile>),
    /// What readline's C interface needs of the editor. No reply of its own.
    Readline(ReadlineRequest),
    /// Changes the toolbar; no text removes it.
    SetToolbar(String),
    /// Reply: `Text`.
    GetText,
}

/// Something about the client that holds for all its reads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Setting {
    /// The name that editrc's `prog:` lines match.
    Program(String),
    /// Resets the key bindings to this mode's.
    Mode(Mode),
    /// `$TERM` and its compiled terminfo entry; no bytes when there is none.
    Terminal {
        name: String,
        #[serde(with = "serde_bytes")]
        terminfo: Vec<u8>,
    },
    /// The name of the `LC_CTYPE` locale.
    Locale(String),
    /// Off under `NO_COLOR`.
    Color(bool),
    /// The working directory, which is recorded with entries.
    Directory(String),
    /// The client's host name, which is recorded with entries; the daemon's by default.
    Host(String),
    /// A function of the client's that `bind` can name.
    Function { name: String, help: String },
    /// Resets the key bindings to this library's, and keeps the mode.
    Keys(Keys),
    /// Where the client is, for the picker's scopes. It lasts until the next `Directory`.
    Location(Location),
    /// The bindings that `Command` has made survive a `bind -v` or `bind -e` in the user's editrc.
    KeepBindings,
    /// Lines that start with a space are recorded too, as in a language that indents.
    RecordIndented,
}

/// The set of key bindings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    #[default]
    Emacs,
    Vi,
}

/// Whose commands, default keys and start-up file apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Keys {
    #[default]
    Libedit,
    Readline,
}

/// An inputrc, or a file that one includes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct InputrcFile {
    /// As `$include` spells it.
    pub name: String,
    pub text: String,
    /// Why it could not be read.
    pub error: Option<String>,
}

/// One part of a read's description. Each is off or empty when it is not given.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ReadOption {
    Prompt(String),
    RightPrompt(String),
    /// Starts each row of the buffer after the first; `"> "` by default.
    ContinuationPrompt(String),
    /// The text to start from, and the cursor in it (at the end by default).
    Text {
        text: String,
        cursor: Option<u32>,
    },
    /// The shared history to recall.
    History(HistoryName),
    /// Add the accepted line to that history.
    Record,
    /// Suggest the rest of the line from that history.
    Suggest,
    /// Nothing is echoed, recorded, suggested or kept.
    Secret,
    Until(Until),
    /// The client answers `Complete`.
    Complete,
    /// The client answers `Decorate`.
    Decorate,
    /// The client answers `Alias`.
    Aliases,
    TimeoutMs(u64),
    /// The client carries the terminal's bytes.
    Relay(Relay),
    /// Send bytes that were read past the end of the line in `Unread`, instead of keeping them for the next read.
    ReturnUnread,
    /// Send `Stepped` after each command, and wait for `Step`.
    Unbuffered,
    /// Draw nothing, and finish with the next character.
    OneKey,
    /// Show only the history picker, with the text as its query.
    Picker,
    Start(Start),
    /// Carry on from the last draft of a daemon that died, over what it left on the screen.
    Recover(Draft),
    /// The modes to restore at the end, when a daemon that died has left the terminal raw.
    OriginalModes(Modes),
    /// With `Picker`: end with `Picked`, not `Line`.
    ReportChoice,
    /// Dim text in an empty line.
    Placeholder(String),
    /// Rows below the line, which may hold colour codes.
    Toolbar(String),
    /// With `Secret`: this character is shown for each one that is typed.
    Mask(String),
    /// Takes the place of the prompt, and of the right prompt, once the read has ended.
    FinalPrompt(String),
    /// A new row is indented as the one above, and by `unit` more if that ends in one of the characters of `after`.
    AutoIndent {
        unit: String,
        after: String,
    },
    /// With `Complete`: ask after each change too, and show the candidates. Keys never wait for those answers.
    CompleteWhileTyping,
    Matching(Matching),
    /// The line is a query over the client's items, for which it answers `Items`. The read ends with `Chosen`.
    Choose {
        multiple: bool,
    },
    /// With `OneKey`: a key that sends several characters is taken whole, and given by a name such as `up` or `alt-x`.
    NamedKey,
}

/// Which of the client's candidates are offered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Matching {
    /// Those that start with the typed word.
    #[default]
    Prefix,
    /// Those that hold its characters in order, best first.
    Fuzzy,
    /// All of them, in the client's order.
    All,
}

/// When Enter ends the read. Otherwise it adds a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Until {
    #[default]
    Enter,
    /// When no quote is open and there is no final backslash. The read ends with `Words`.
    WordsComplete,
    /// When the client answers `IsComplete` with true.
    ClientAgrees,
}

/// Where the prompt is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Start {
    /// On the cursor's row if that is empty, else on the next.
    #[default]
    FreshRow,
    /// Over the cursor's row.
    ThisRow,
    /// On the next row; the cursor comes back up when the drawing is erased.
    Below,
}
