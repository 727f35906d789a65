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
mod walk;

use std::io::{self, Write};
use std::os::unix::ffi::OsStringExt;
use std::process::ExitCode;

use clap::{Args, Subcommand, ValueEnum};
use editd::HistoryName;

#[allow(unused_imports, reason = "the history commands are about to use them")]
pub use self::report::{history_file, is_typed};
use crate::failure::Outcome;

/// Set, to the helper's process id, in a shell that has the hook and in the programs that it starts.
pub const HOOK_VARIABLE: &str = "EDITD_HOOK";

#[derive(Clone, Copy, ValueEnum)]
enum Shell {
    Bash,
    Zsh,
    Fish,
}

#[derive(Args)]
#[command(after_help = "Add one line to the shell's start-up file:\n  \
    ~/.bashrc                    eval \"$(edclient init bash)\"\n  \
    ~/.zshrc                     eval \"$(edclient init zsh)\"\n  \
    ~/.config/fish/config.fish   edclient init fish | source")]
pub struct Init {
    shell: Shell,
    /// Leave Up and Down, and vi's k and j, as they are
    #[arg(long)]
    no_up: bool,
    /// Leave Ctrl-R as it is
    #[arg(long)]
    no_ctrl_r: bool,
}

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
    },
}

pub fn init(arguments: Init) -> Outcome {
    let script = match arguments.shell {
        Shell::Bash => include_str!("init.bash"),
        Shell::Zsh => include_str!("init.zsh"),
        Shell::Fish => include_str!("init.fish"),
    };
    let script = script.replace("@BIND_UP@", &(!arguments.no_up).to_string());
    let script = script.replace("@BIND_CTRL_R@", &(!arguments.no_ctrl_r).to_string());
    // By its full path, so that a later change of PATH does not unhook the shell.
    let executable = quoted(arguments.shell, &helper::executable()?.into_os_string().into_vec());
    let parts: Vec<_> = script.split("@EDCLIENT@").map(str::as_bytes).collect();
    io::stdout().write_all(&parts.join(&executable[..]))?;
    Ok(ExitCode::SUCCESS)
}

pub fn hook(hook: Hook) -> Outcome {
    match hook {
        Hook::Start { shell } => helper::start(shell),
        Hook::Serve { shell } => helper::serve(shell),
        Hook::Pick { below } => pick::run(below),
    }
}

/// The history that the hooks record in.
pub fn history_name() -> HistoryName {
    HistoryName::for_program("shell")
}

fn quoted(shell: Shell, word: &[u8]) -> Vec<u8> {
    let mut quoted = vec![b'\''];
    for &byte in word {
        match (byte, shell) {
            (b'\'' | b'\\', Shell::Fish) => quoted.extend([b'\\', byte]),
            // zsh's rc_quotes would misread the usual '\''.
            (b'\'', _) => quoted.extend(br#"'"'"'"#),
            _ => quoted.push(byte),
        }
    }
    quoted.push(b'\'');
    quoted
}
