//! `edclient history`: the commands that add to, search and manage the shared history.

mod add;
mod backup;
mod delete;
mod export;
mod import;
mod output;
mod pick;
mod search;
mod selection;
mod stats;
mod watch;

use std::process::ExitCode;

use crate::failure::Outcome;

// Only the options of the command that is run are built.
#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Record one entry
    Add(add::Add),
    /// Print entries, oldest first
    List(search::List),
    /// Print the entries that match a query, newest first
    Search(search::Search),
    /// Choose an entry from a list that narrows as you type, and print it
    Pick(pick::Pick),
    /// Print entries as they are added and deleted
    Watch(watch::Watch),
    /// Bring in the history of a shell or another tool
    Import(import::Import),
    /// Write a history file that a shell or another tool can load
    Export(export::Export),
    /// Remove entries for good, by id, text or age
    Delete(delete::Delete),
    /// Remove all of a history for good
    Clear(delete::Clear),
    /// Copy the whole database to a file, while the daemon runs
    Backup(backup::Backup),
    /// Put a backup in the database's place, which is kept aside
    Restore(backup::Restore),
    /// Show the commonest commands, and activity by hour and day
    Stats(stats::Summary),
    /// List the histories
    Names(stats::Names),
}

impl Command {
    pub fn run(self) -> Outcome {
        let done = match self {
            Self::Add(command) => command.run(),
            Self::List(command) => command.run(),
            Self::Search(command) => command.run(),
            Self::Pick(command) => command.run(),
            Self::Watch(command) => command.run(),
            Self::Import(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Delete(command) => command.run(),
            Self::Clear(command) => command.run(),
            Self::Backup(command) => command.run(),
            Self::Restore(command) => command.run(),
            Self::Stats(command) => command.run(),
            Self::Names(command) => command.run(),
        };
        done.map(|()| ExitCode::SUCCESS)
    }
}
