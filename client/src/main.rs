//! `edclient`: the command line of editd, and with `daemon run` the daemon itself.

mod attach;
mod choose;
mod complete;
mod confirm;
mod daemon;
mod doctor;
mod failure;
mod history;
mod manual;
mod progress;
mod prompt;
mod question;
mod readline;
mod run;
mod setup;
mod shell;
mod startup_file;
mod sync;
mod time;
mod tokenize;
mod wording;
mod words;
mod wrap;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::failure::Outcome;

/// A line editor that runs as a service, with one history for all terminals.
#[derive(Parser)]
#[command(name = "edclient", version, after_help = failure::STATUS_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

// Only the chosen subcommand's options are built, which shortens the way to the first prompt.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Edit a line on the terminal, and print it
    Readline(readline::Arguments),
    /// Choose from a list that narrows as you type, and print the choice
    Choose(choose::Arguments),
    /// Ask for a yes (status 0) or a no (status 1)
    Confirm(confirm::Arguments),
    /// Split text into words by the quoting rules of libedit
    Tokenize(tokenize::Arguments),
    /// Search, import and manage the shared history
    #[command(subcommand)]
    History(history::Command),
    /// Import your old history and add the hook to your shell, after asking
    Setup(setup::Arguments),
    /// Share the history with your other machines. Alone: return when this machine and the store agree
    Sync(sync::Arguments),
    /// Print the lines that give bash, zsh or fish the shared history
    Init(shell::Init),
    #[command(subcommand, hide = true)]
    Hook(shell::Hook),
    /// Run a program that uses readline or libedit, such as psql or python3, on editd
    Run(run::Arguments),
    /// Give line editing and history to a program that has none
    Wrap(wrap::Arguments),
    /// Serve one program's requests on stdin and stdout, and edit on its terminal
    Attach(attach::Arguments),
    /// Check the set-up, and say what to change
    Doctor,
    /// Print the completions of edclient for a shell
    Completions(manual::CompletionArguments),
    /// Print the man page of edclient
    Man,
    /// Start, stop or look at the daemon
    #[command(subcommand)]
    Daemon(daemon::Command),
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Readline(arguments) => readline::run(arguments),
        Command::Choose(arguments) => choose::run(arguments),
        Command::Confirm(arguments) => confirm::run(arguments),
        Command::Run(arguments) => run::run(arguments),
        Command::Tokenize(arguments) => tokenize::run(arguments),
        Command::History(command) => command.run(),
        Command::Setup(arguments) => setup::run(arguments),
        Command::Sync(arguments) => sync::run(arguments),
        Command::Init(arguments) => shell::init(arguments),
        Command::Hook(hook) => shell::hook(hook),
        Command::Attach(arguments) => attach::run(arguments),
        Command::Wrap(arguments) => wrap::run(arguments),
        Command::Doctor => doctor::run(),
        Command::Completions(arguments) => manual::print_completions(arguments, Arguments::command()),
        Command::Man => manual::print_man_page(Arguments::command()),
        Command::Daemon(command) => daemon::run(command),
    }
}

fn main() -> ExitCode {
    editd::daemon::locate_executable_with(editd::daemon::own_executable);
    let outcome = Arguments::try_parse().map_err(Into::into).and_then(|arguments| run(arguments.command));
    outcome.unwrap_or_else(failure::Failure::report)
}
