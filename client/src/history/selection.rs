//! The options that say which entries a command acts on.

use std::env;
use std::ffi::OsString;
use std::os::unix::process::parent_id;
use std::path::{Path, PathBuf};

use editd::History;
use editd_protocol::HistoryName;
use editd_protocol::history::Filter;
use editd_sys::paths::variable;

use super::time::parse_time;

/// Set by the hook's `edclient` function, which scripts do not inherit, for the one command.
const TYPED_VARIABLE: &str = "EDITD_TYPED";
/// The process id of the nearest shell that has the hook.
const SHELL_VARIABLE: &str = "EDITD_SHELL";

/// The history that a command uses when none is named, unless it adds or deletes: the shell's if it was typed at a
/// hooked shell, else `default`.
pub fn usual_history() -> HistoryName {
    if variable(TYPED_VARIABLE).is_some() || was_typed_by_path() {
        HistoryName::for_program("shell")
    } else {
        HistoryName::default()
    }
}

/// A path goes round the hook's function. A script that ends in `exec` has the shell as its parent too, but then `_`
/// does not name this program.
fn was_typed_by_path() -> bool {
    let path = env::args_os().next().filter(|name| name.as_encoded_bytes().contains(&b'/'));
    let is_parent = |shell: OsString| shell.to_str() == Some(&parent_id().to_string());
    path.is_some() && path == env::var_os("_") && env::var_os(SHELL_VARIABLE).is_some_and(is_parent)
}

#[derive(clap::Args)]
pub struct Scope {
    /// The history to use [default: `shell` when typed at a hooked shell, else `default`]
    #[arg(short = 'H', long, value_name = "NAME")]
    history: Option<HistoryName>,
    /// Use all histories
    #[arg(short, long, conflicts_with = "history")]
    all: bool,
}

impl Scope {
    /// For a command that only reads. None for all histories.
    pub fn to_read(&self) -> Option<HistoryName> {
        (!self.all).then(|| self.history.clone().unwrap_or_else(usual_history))
    }

    /// For a command that deletes, whose target never depends on where it was typed. None for all histories.
    pub fn name(&self) -> Option<HistoryName> {
        (!self.all).then(|| self.history.clone().unwrap_or_default())
    }

    pub fn open(&self) -> History {
        open(self.name())
    }

    pub fn was_given(&self) -> bool {
        self.all || self.history.is_some()
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
pub struct Conditions {
    /// Only entries from this terminal session
    #[arg(long)]
    this_terminal: bool,
    /// Only entries from the terminal session with this name, as JSON output shows it
    #[arg(long, value_name = "NAME", conflicts_with = "this_terminal")]
    terminal: Option<String>,
    /// Only entries from the current directory
    #[arg(long)]
    here: bool,
    /// Only entries from this directory
    #[arg(long, value_name = "DIR", visible_alias = "directory", conflicts_with = "here")]
    cwd: Option<PathBuf>,
    /// Only entries from this time on: 2h, '3 days ago', yesterday, monday, 14:30, 2025-03-01, @1700000000
    #[arg(long, value_name = "TIME", visible_alias = "after", value_parser = parse_time)]
    since: Option<i64>,
    /// Only entries before this time
    #[arg(long, value_name = "TIME", visible_aliases = ["until", "older-than"], value_parser = parse_time)]
    before: Option<i64>,
    /// Only commands that ended with this status
    #[arg(long, value_name = "STATUS", allow_negative_numbers = true)]
    exit: Option<i32>,
    /// Only commands that ended with a status other than 0
    #[arg(long, conflicts_with = "exit")]
    failed: bool,
}

impl Conditions {
    pub fn filters(&self) -> Vec<Filter> {
        let directory = self.cwd.as_deref().or(self.here.then_some(Path::new(".")));
        let filters = [
            self.this_terminal.then_some(Filter::ThisTerminal),
            self.terminal.clone().map(Filter::Terminal),
            directory.map(|path| Filter::Directory(directory_name(path))),
            self.since.map(Filter::Since),
            self.before.map(Filter::Before),
            self.exit.map(Filter::Exit),
            self.failed.then_some(Filter::Failed),
        ];
        filters.into_iter().flatten().collect()
    }
}

/// One history, or all of them.
pub fn open(name: Option<HistoryName>) -> History {
    name.map_or_else(History::all, History::named)
}

/// The name that entries have for a directory: its real path, or its absolute one if it is gone.
pub fn directory_name(path: &Path) -> String {
    let real = path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned());
    real.components().collect::<PathBuf>().to_string_lossy().into_owned()
}
