//! The editor's commands. One table feeds `bind`, `bind -l` and the key reference; the bodies are in files by topic.

mod case;
mod count;
mod history;
mod insert;
mod kill;
mod movement;
mod repeat;
mod session;
mod table;
mod vi;
mod walk;

use std::{fmt, ptr};

pub use insert::{Inserted, paste};
pub use movement::{Operator, take_character};
pub use repeat::Repeat;
pub use session::{accept, continue_line, start_over};
pub use table::*;
pub use walk::{Entry, Walk};

use crate::read::{Context, Step};

pub struct Command {
    pub name: &'static str,
    pub help: &'static str,
    pub run: fn(&mut Context<'_>) -> Step,
}

/// Runs of commands from one of these are undone together.
static UNDO_GROUPS: &[&[&Command]] = &[
    &[&ED_INSERT, &ED_DIGIT],
    &[&EM_DELETE_PREV_CHAR, &VI_DELETE_PREV_CHAR],
    &[&ED_PREV_HISTORY, &ED_NEXT_HISTORY, &ED_SEARCH_PREV_HISTORY, &ED_SEARCH_NEXT_HISTORY],
    &[&EM_INC_SEARCH_PREV, &EM_INC_SEARCH_NEXT, &SEARCH_PREV, &SEARCH_NEXT],
    &[&EM_YANK, &YANK_POP],
    &[&COMPLETE, &COMPLETE_BACK],
];

static MAY_STOP_READING: &[&Command] = &[
    &ED_NEWLINE,
    &ED_END_OF_FILE,
    &ED_COMMAND,
    &EM_DELETE_OR_LIST,
    &VI_LIST_OR_EOF,
    &VI_COMMENT_OUT,
    &VI_HISTEDIT,
    &VI_ALIAS,
    &VI_SEARCH_PREV,
    &VI_SEARCH_NEXT,
    &EDIT_LINE,
];

impl Command {
    pub fn is_typing(&self) -> bool {
        UNDO_GROUPS[0].contains(&self)
    }

    /// Whether it goes on with what `previous` began, so that the two are undone together.
    pub fn continues(&self, previous: &Self) -> bool {
        *self != EM_YANK && UNDO_GROUPS.iter().any(|group| group.contains(&self) && group.contains(&previous))
    }

    /// Whether it can end the read, hand it over, or change which keys do.
    pub fn may_stop_reading(&self) -> bool {
        MAY_STOP_READING.contains(&self)
    }
}

impl PartialEq for Command {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl fmt::Debug for Command {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

pub fn named(name: &str) -> Option<&'static Command> {
    ALL.iter().copied().find(|command| command.name == name)
}
