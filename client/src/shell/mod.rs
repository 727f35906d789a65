//! The integration with bash, zsh and fish.
//!
//! `init` prints a script. At its first prompt the script starts one helper process, which lasts as long as the shell.
//! The shell's own built-in commands write to the helper through a pipe, so a prompt never waits for the daemon.

mod channel;
mod commands;
mod connection;
mod helper;
mod listing;
mod merge;
mod message;
mod pick;
mod recall;
pub mod report;
mod script;
mod walk;

use clap::Subcommand;
use editd::HistoryName;

pub use self::report::{history_file, is_typed};
pub use self::script::{Init, init};
use crate::failure::Outcome;

/// Set, to the helper's process id, in a shell that has the hook and in the programs that it starts.
pub const HOOK_VARIABLE: &str = "EDITD_HOOK";

/// What the scripts run.
#[derive(Subcommand)]
pub enum Hook {
    /// Start a helper for the shell with this process id, and print the helper's
    Start { shell: u32 },
    /// Be that helper
    Serve { shell: u32 },
    /// Open the picker with stdin as its query, and print the choice
    Pick {
        /// Draw under the cursor's row, and not over it
        #[arg(long)]
        below: bool,
        /// End with status 10 if the choice is to be run
        #[arg(long)]
        may_run: bool,
    },
}

pub fn hook(hook: Hook) -> Outcome {
    match hook {
        Hook::Start { shell } => helper::start(shell),
        Hook::Serve { shell } => helper::serve(shell),
        Hook::Pick { below, may_run } => pick::run(below, may_run),
    }
}

/// The history that the hooks record in.
pub fn history_name() -> HistoryName {
    HistoryName::for_program("shell")
}
