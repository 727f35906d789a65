//! The editor's commands, in a folder for each dialect. A key of any dialect can be bound to any of them.

pub mod libedit;
pub mod readline;

use crate::command::Command;

/// Whether `command` can end the read, hand it over, or change which keys do.
pub fn may_stop_reading(command: &Command) -> bool {
    libedit::MAY_STOP_READING.contains(&command) || readline::MAY_STOP_READING.contains(&command)
}

pub fn enters_command_mode(command: &Command) -> bool {
    [&libedit::VI_COMMAND_MODE, &readline::VI_MOVEMENT_MODE].contains(&command)
}
