//! GNU readline's commands. One table names them all; the bodies are in files by topic.

mod argument;
mod completion;
mod edit;
mod history;
mod incremental;
mod keyboard_macro;
mod kill;
mod movement;
mod search;
mod table;
mod text;
mod vi;
mod walk;
mod words;

pub use argument::starts as starts_argument;
use editd_protocol::{Ending, Mode};
pub use keyboard_macro::record;
pub use table::*;
pub use text::paste;

use super::libedit;
use crate::command::{Command, Context, Effect};
use crate::state::{Kills, Series, Variable};

/// What the terminal's end-of-file character does on an empty line, whatever it is bound to.
pub static END_OF_FILE: Command =
    Command { name: "end-of-file", help: "", run: |_| Effect::Finish(Ending::EndOfFile).into() };
static FETCH_NEXT_LINE: Command = Command { name: "", help: "", run: history::fetch_next_line };

/// These can end the read, hand it over, or change which keys do.
pub static MAY_STOP_READING: &[&Command] = &[
    &ACCEPT_LINE,
    &CALL_LAST_KBD_MACRO,
    &EMACS_EDITING_MODE,
    &INSERT_COMMENT,
    &OPERATE_AND_GET_NEXT,
    &RE_READ_INIT_FILE,
    &START_KBD_MACRO,
    &VI_EDITING_MODE,
    &VI_EOF_MAYBE,
];

/// Case counts only between names that differ in nothing else, such as `vi-bword` and `vi-bWord`.
pub fn named(name: &str) -> Option<&'static Command> {
    let find = |is_same: fn(&str, &str) -> bool| ALL.iter().copied().find(|command| is_same(command.name, name));
    find(str::eq).or_else(|| find(str::eq_ignore_ascii_case))
}

pub fn owns(command: &Command) -> bool {
    ALL.contains(&command)
}

/// Returns the command that the line starts with, if any.
pub fn begin_line(context: &mut Context<'_>) -> Option<&'static Command> {
    if context.variables.is_on(Variable::RevertAllAtNewline) {
        context.memory.readline.edited.clear();
    }
    if context.mode == Mode::Vi && !context.line.command_mode {
        let _ = vi::begin_insertion(context);
    }
    let wants_next = context.memory.readline.next_line.is_some() && !context.options.secret;
    (wants_next && context.text().is_empty() && !context.options.picker).then_some(&FETCH_NEXT_LINE)
}

/// A command goes on from the last one only if both are in one of these.
static SERIES: &[&[&Command]] = &[
    &[&COMPLETE],
    &[&MENU_COMPLETE, &MENU_COMPLETE_BACKWARD, &OLD_MENU_COMPLETE],
    &[&YANK, &YANK_POP, &VI_PUT, &VI_YANK_POP],
    &[&YANK_LAST_ARG],
    &[&HISTORY_SEARCH_BACKWARD, &HISTORY_SEARCH_FORWARD],
    &[&HISTORY_SUBSTRING_SEARCH_BACKWARD, &HISTORY_SUBSTRING_SEARCH_FORWARD],
];

pub fn before_command(context: &mut Context<'_>, command: &Command) {
    let line = &mut *context.line;
    line.highlight = None;
    // libedit's commands leave insert mode in their own way.
    line.readline.in_undo_group &= !line.command_mode;
    if !line.readline.in_undo_group {
        line.buffer.end_undo_step();
    }
    let goes_on = |series: &&[&Command]| series.contains(&command) && series.contains(&context.recent.previous);
    if !argument::starts(command) && !SERIES.iter().any(goes_on) {
        line.readline.series = Series::None;
    }
}

pub fn after_command(context: &mut Context<'_>) {
    let kills = &mut context.line.readline.kills;
    *kills = if *kills == Kills::ByThisCommand { Kills::ByLastCommand } else { Kills::None };
    libedit::rest_cursor(context);
}
