//! The options that say which entries a command acts on.

use std::path::{Path, PathBuf};

use editd::{Error, ErrorKind, History};
use editd_protocol::HistoryName;
use editd_protocol::history::{Filter, HistoryReply, HistoryRequest, SearchOption, Summary, Topic};

use crate::shell;
use crate::time::parse_time;
use crate::wording::{note, place};

/// The history that a command uses when none is named, unless it adds or deletes: the shell's if it was typed at a
/// hooked shell, else `default`.
pub fn usual_history() -> HistoryName {
    if shell::is_typed() { shell::history_name() } else { HistoryName::default() }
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
    /// For a command that only reads.
    pub fn to_read(&self) -> History {
        open((!self.all).then(|| self.history.clone().unwrap_or_else(usual_history)))
    }

    /// For a command that deletes, whose target never depends on where it was typed. None for all histories.
    pub fn name(&self) -> Option<HistoryName> {
        (!self.all).then(|| self.history.clone().unwrap_or_default())
    }

    pub fn open(&self) -> History {
        open(self.name())
    }

    /// For when nothing passed the filters in the history that [`Self::to_read`] gave.
    pub fn explain_nothing(&self, history: &mut History, filters: &[Filter]) {
        if !self.was_given() {
            point_elsewhere(history, filters);
        }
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
    /// A directory is found however entries spell it.
    pub fn filters(&self) -> editd::Result<Vec<Filter>> {
        let directory = self.cwd.as_deref().or(self.here.then_some(Path::new(".")));
        let filters = [
            self.this_terminal.then_some(Filter::ThisTerminal),
            self.terminal.clone().map(Filter::Terminal),
            directory.map(|path| in_any_spelling(directory_name(path))).transpose()?,
            self.since.map(Filter::Since),
            self.before.map(Filter::Before),
            self.exit.map(Filter::Exit),
            self.failed.then_some(Filter::Failed),
        ];
        Ok(filters.into_iter().flatten().collect())
    }
}

/// Shells and other tools have recorded directories as they were reached, through symbolic links.
fn in_any_spelling(real: String) -> editd::Result<Filter> {
    let Some(Summary::Directories(mut paths)) = summarize(&mut History::all(), &[], Topic::Directories)? else {
        return Ok(Filter::Directory(real));
    };
    paths.retain(|path| *path != real && path.starts_with('/') && directory_name(Path::new(path)) == real);
    paths.push(real);
    Ok(Filter::Directories(paths))
}

/// None from a daemon of an earlier release.
pub fn summarize(history: &mut History, filters: &[Filter], topic: Topic) -> editd::Result<Option<Summary>> {
    let filters = history.name().cloned().map(Filter::History).into_iter().chain(filters.iter().cloned()).collect();
    match history.request(HistoryRequest::Summarize { filters, topic }) {
        Ok(HistoryReply::Summary(summary)) => Ok(Some(summary)),
        Ok(_) => Err(Error::UnexpectedReply),
        Err(error) if is_unsupported(&error) => Ok(None),
        Err(error) => Err(error),
    }
}

pub fn is_unsupported(error: &Error) -> bool {
    matches!(error, Error::Refused { kind: ErrorKind::Unsupported, .. })
}

/// Someone who named no history and found nothing may have meant another. Says so if another has a match.
pub fn point_elsewhere(searched: &mut History, filters: &[Filter]) {
    let first =
        |history: &mut History| history.page(filters, &[SearchOption::Limit(1)]).map(|mut page| page.matches.pop());
    if let Ok(None) = first(searched)
        && let Ok(Some(found)) = first(&mut History::all())
    {
        let (searched, other) = (place(searched.name()), found.entry.history);
        note(&format!("Nothing in {searched}, but `{other}` has some: add -H {other}, or --all."));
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
