//! `edclient wrap`: line editing for a program that has none.
//!
//! Output and keys pass straight through, as if nothing were between the terminal and the program. The editor opens only
//! when a key is typed while the program's terminal is in line mode with echo on. An accepted line is erased again, and
//! the program's terminal echoes it.

mod child;
mod console;
mod line;
mod paste;
mod prompt;
mod relay;
mod throttle;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::os::unix::process::CommandExt;
use std::process::Command;

use editd::HistoryName;
use editd::session::{Session, Startup};
use editd_protocol::Setting;

use self::line::LineEditor;
use crate::failure::{Failure, Outcome, warn};
use crate::prompt::{KeyMode, KeySet};
use crate::{complete, words};

#[derive(clap::Args)]
pub struct Arguments {
    /// The history to recall and record [default: the command's name]
    #[arg(short = 'H', long, value_name = "NAME", overrides_with = "no_history")]
    history: Option<HistoryName>,
    /// Recall and record nothing
    #[arg(long, overrides_with = "history")]
    no_history: bool,
    /// The name that editrc's `prog:` lines match [default: the command's name]
    #[arg(long, value_name = "NAME", value_parser = words::text())]
    prog: Option<String>,
    /// Whose keys and start-up file apply [default: readline's if you have an inputrc and no editrc]
    #[arg(long, value_enum)]
    keys: Option<KeySet>,
    /// The mode to start in, before that file is read
    #[arg(long, value_enum)]
    mode: Option<KeyMode>,
    #[command(flatten)]
    completion: complete::Sources,
    /// The command and its arguments
    #[arg(required = true, trailing_var_arg = true, value_hint = clap::ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let program = arguments.command[0].to_string_lossy();
    let cannot_run = |error: io::Error| Failure::cannot_run(&program, &error);
    let mut command = Command::new(&arguments.command[0]);
    command.args(&arguments.command[1..]);
    if !io::stdin().is_terminal() {
        return Err(cannot_run(command.exec()));
    }
    let name = HistoryName::for_program(&program);
    let mut session = Session::new(arguments.prog.as_deref().unwrap_or(name.as_str()));
    arguments.mode.into_iter().for_each(|mode| session.configure(Setting::Mode(mode.into())));
    let mut startup = Startup::default();
    startup.keys = arguments.keys.map(Into::into);
    let ready = session.state().and_then(|_| startup.run_file(&mut session));
    if let Err(error) = ready {
        warn(format!("running without line editing: {error}"));
        return Err(cannot_run(command.exec()));
    }
    let history = (!arguments.no_history).then(|| arguments.history.unwrap_or(name));
    let relay = relay::Relay::prepare().map_err(editd::Error::Terminal)?;
    let child = child::Child::spawn(command, relay.original()).map_err(cannot_run)?;
    let ending = relay.run(child, LineEditor::new(session, history, arguments.completion));
    complete::stop_commands();
    Ok(ending.map_err(editd::Error::Terminal)?.imitate())
}
