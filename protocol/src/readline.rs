//! What GNU readline's C interface needs beyond an ordinary read. There a program looks at the line between any two
//! keys, runs the editor's commands itself, and prints around the drawing. Offsets count bytes of UTF-8.

use serde::{Deserialize, Serialize};

use crate::InputrcFile;
use crate::frame::list;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ReadlineRequest {
    /// No reply, and mistakes are passed over: the client has tried each on an engine of its own. From the first of
    /// these on, the connection's reads send [`ReadlineEvent::State`].
    Configure(#[serde(deserialize_with = "list")] Vec<Change>),
    /// Replaces the line. No reply.
    SetLine { line: Line, undo: Undo },
    /// Runs a command as if `key` were bound to it, also while a `Function` question is open. Reply: `Done`.
    Run { command: String, argument: Option<i32>, key: char },
    /// Reply: `Done`.
    Draw(Drawing),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ReadlineEvent {
    /// Follows the output of keys that changed it, and comes before a `Function` question and before `Done`.
    State(ReadState),
    /// `failed` is for a command that rang the bell.
    Done { failed: bool },
}

/// One change to the keys or settings.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Change {
    /// Takes readline's default keys in place of libedit's.
    ReadlineKeys,
    /// The name that `$if` and `prog:` lines match.
    Program(String),
    /// As [`Request::Inputrc`](crate::Request::Inputrc).
    Inputrc(#[serde(deserialize_with = "list")] Vec<InputrcFile>),
    /// Lines of inputrc that come from no file. A `set keymap` among them lasts.
    InputrcLines(String),
    Editrc {
        file_name: String,
        text: String,
    },
    Variable {
        name: String,
        value: String,
    },
    /// A function of the client's. It replaces a command of the same name.
    Function(String),
    Bind {
        keymap: KeymapName,
        keys: String,
        action: Action,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum KeymapName {
    #[default]
    Emacs,
    ViInsert,
    ViCommand,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    Nothing,
    /// A command or a function, by name.
    Named(String),
    Macro(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    pub text: String,
    pub cursor: u32,
    pub mark: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReadState {
    pub line: Line,
    pub keymap: KeymapName,
    pub overwrite: bool,
    /// The numeric argument that has been typed.
    pub argument: Option<i32>,
    /// The name of the command or function that ran last.
    pub previous: String,
    /// More will happen without another key, as when Esc may yet start an arrow or a search is under way.
    pub busy: bool,
    /// Of that, a search of the history, which ends by itself.
    pub searching: bool,
}

/// What a new line means for undo.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Undo {
    StepIfChanged,
    /// A step even if the text is the same, as after a completion that added nothing.
    Step,
    /// Neither this change nor earlier ones can be undone.
    Forget,
}

/// After any of these but `Update`, the daemon draws nothing until the next `Update` or the end of the read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Drawing {
    /// Brings the screen up to date.
    Update,
    Hold,
    /// The client has moved the cursor below the drawing, so the next one starts on a fresh row there.
    Forget,
    /// As `Forget`, but the next drawing goes over the cursor's row.
    Overwrite,
    /// Removes the drawing.
    Erase,
    /// Leaves only the prompt and the line, with the cursor after them, and then is as `Forget`.
    Release,
}
