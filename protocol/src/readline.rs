//! What GNU readline's C interface needs beyond an ordinary read. There a program looks at the line between any two
//! keys, runs the editor's commands itself, and prints around the drawing. Offsets count bytes of UTF-8.

use serde::{Deserialize, Serialize};

use crate::frame::list;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ReadlineRequest {
    /// No reply, and mistakes are passed over: the client has tried each on an engine of its own. From the first of
    /// these on, the connection's reads send [`ReadlineEvent::State`].
    Configure(#[serde(deserialize_with = "list")] Vec<Change>),
    /// Replaces the line, as one step for undo. No reply.
    SetLine(Line),
    /// Runs a command as if `key` were bound to it, also while a `Function` question is open. Reply: `Done`.
    Run { command: String, argument: Option<i32>, key: char },
    /// Reply: `Done`.
    Draw(Drawing),
    /// The changes so far can no longer be undone. No reply.
    ForgetUndo,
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
    /// Lines of an inputrc, with its includes already put in.
    Inputrc(String),
    /// Lines of an editrc.
    Editrc(String),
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Drawing {
    /// Brings the screen up to date.
    Update,
    /// Draws nothing more until the next `Update`. With `keys_too`, keys draw nothing either, until a `Hold` without.
    Hold { keys_too: bool },
    /// The client has moved the cursor below the drawing, so the next one starts there.
    Forget,
    /// Removes the drawing.
    Erase,
    /// Leaves only the prompt and the line, and the terminal fit for another program. The drawing can go on from there.
    Release,
    /// As `Release`, and moves the cursor to the start of the row below.
    Leave,
}
