//! How a command says what became of it.

use std::ops::Range;

use editd_protocol::{Candidate, Ending, Mode};

use super::{Awaited, Context, Modal};
use crate::{Busy, TooLarge};

pub type CommandResult = Result<Flow, Stop>;

/// The rest of a completion. The offset is as in [`Answer::Candidates`](editd_protocol::Answer::Candidates).
pub type TakeCandidates = Box<dyn FnOnce(&mut Context<'_>, Option<usize>, Vec<Candidate>) -> CommandResult + Send>;
/// Puts a home folder in place of a range of the line.
pub type TakeHome = fn(&mut Context<'_>, Range<usize>, &str) -> CommandResult;

pub enum Flow {
    Done,
    /// The next key goes on with this one, so the count and operator stay.
    Continue,
    /// Dispatch does the rest.
    Effect(Effect),
}

/// What a command cannot do with the line alone.
pub enum Effect {
    /// Ends the read with the line, or adds a row if the program needs more.
    Accept,
    Finish(Ending),
    Await(Awaited),
    Open(Box<dyn Modal>),
    PickHistory,
    /// Asks the program for candidates.
    Complete(TakeCandidates),
    /// Asks the program for the text of an alias, and runs that as keys.
    Alias(String),
    EditExternally {
        then_accept: bool,
    },
    /// Asks the program for a user's home folder.
    ExpandHome {
        user: String,
        range: Range<usize>,
        then: TakeHome,
    },
    ClearScreen {
        scrollback: bool,
    },
    Redraw,
    /// Runs one line of editrc.
    Editrc(String),
    ReadInputrc,
    /// The bindings stay.
    SwitchMode(Mode),
    /// Prints above the prompt, below a copy of the line if it `keeps_line`; and may then open a modal.
    Print {
        text: String,
        keeps_line: bool,
        then: Option<Box<dyn Modal>>,
    },
    PrintKeyboardMacro,
    Dump(Dump),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dump {
    Functions,
    Macros,
    Variables,
}

impl From<Effect> for CommandResult {
    fn from(effect: Effect) -> Self {
        Ok(Flow::Effect(effect))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Bell,
    /// The bell, and this message below the line.
    Refused(String),
    /// Run the same key again when the history is ready.
    Busy,
    /// Run the same key again when others have had a turn.
    Yield,
}

impl From<Busy> for Stop {
    fn from(_: Busy) -> Self {
        Self::Busy
    }
}

impl From<TooLarge> for Stop {
    fn from(error: TooLarge) -> Self {
        Self::Refused(error.to_string())
    }
}
