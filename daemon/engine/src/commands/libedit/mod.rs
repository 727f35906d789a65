//! libedit's commands, and editd's own. One table names them all; the bodies are in files by topic.

mod case;
mod count;
mod history;
mod insert;
mod kill;
mod menu;
mod movement;
mod query;
mod repeat;
mod search;
mod session;
mod table;
mod vi;
mod walk;

pub use case::{lower, upper};
pub use insert::paste;
pub use query::list_history;
pub use session::{continue_line, retrace, start_over};
pub use table::*;

use crate::command::{Command, Context, Invocation};
use crate::line::graphemes::{ends_row, previous, starts_row};

/// Runs of commands from one of these are undone together.
static UNDO_GROUPS: &[&[&Command]] = &[
    &[&ED_INSERT, &ED_DIGIT],
    &[&EM_DELETE_PREV_CHAR, &VI_DELETE_PREV_CHAR],
    &[&ED_PREV_HISTORY, &ED_NEXT_HISTORY, &ED_SEARCH_PREV_HISTORY, &ED_SEARCH_NEXT_HISTORY],
    &[&EM_INC_SEARCH_PREV, &EM_INC_SEARCH_NEXT, &SEARCH_PREV, &SEARCH_NEXT],
    &[&EM_YANK, &YANK_POP],
    &[&COMPLETE, &COMPLETE_BACK],
];

/// These can end the read, hand it over, or change which keys do.
pub static MAY_STOP_READING: &[&Command] = &[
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

/// Notes a key for `.` to type again.
pub fn record_keys(context: &mut Context<'_>, command: &Command, keys: &str) {
    if let Some(repeat) = repeat::recording(context) {
        repeat.record_keys(keys, *command == VI_DELETE_PREV_CHAR);
    }
}

/// A word is undone at once, and so is a run of backspaces or a walk through history.
pub fn joins_undo_step(context: &Context<'_>, Invocation { command, key, .. }: Invocation) -> bool {
    let starts_word = UNDO_GROUPS[0].contains(&command) && key == ' ' && context.recent.current.key != ' ';
    let is_in_run = |group: &&[&Command]| group.contains(&command) && group.contains(&context.recent.previous);
    !starts_word && *command != EM_YANK && UNDO_GROUPS.iter().any(is_in_run)
}

/// In command mode the cursor is on a character, if its row has any.
pub fn rest_cursor(context: &mut Context<'_>) {
    let (text, cursor) = (context.text(), context.cursor());
    if context.line.command_mode && ends_row(text, cursor) && !starts_row(text, cursor) {
        context.line.buffer.move_to(previous(text, cursor));
    }
}

pub fn named(name: &str) -> Option<&'static Command> {
    ALL.iter().copied().find(|command| command.name == name)
}
