//! The parts of messages that select entries, and what a search finds.

use serde::{Deserialize, Serialize};

use crate::entry::{Entry, HistoryName};
use crate::frame::list;

/// A condition on entries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Filter {
    /// Without it, all histories.
    History(HistoryName),
    /// Holds this text; case matters only if it has a capital letter.
    Substring(String),
    /// Holds exactly this text.
    Containing(String),
    Prefix(String),
    Fuzzy(String),
    /// Entered in the terminal session that the client is in.
    ThisTerminal,
    Terminal(String),
    Directory(String),
    /// At or after this time.
    Since(i64),
    /// Before this time.
    Before(i64),
    Exit(i32),
    /// Has an exit status, and it is not 0.
    Failed,
    Ids(#[serde(deserialize_with = "list")] Vec<u64>),
    /// Is this text, whole.
    Exact(String),
    /// Has this id or a lower one, so was there when that entry was.
    UpToId(u64),
    /// Has no exit status but 0.
    NotFailed,
    /// Entered in one of these directories.
    Directories(#[serde(deserialize_with = "list")] Vec<String>),
    /// Entered in one of these directories, or anywhere below one.
    Below(#[serde(deserialize_with = "list")] Vec<String>),
    /// Entered on the client's host, or on none that is known.
    ThisHost,
    /// Matches as the picker's query does: words in any order, with gaps, operators, any accents, and a typo.
    /// Not for deleting.
    Query(String),
    /// Holds each of these in one piece, with any accents. The picker's operators apply. Not for deleting.
    Words(#[serde(deserialize_with = "list")] Vec<String>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SearchOption {
    Order(Order),
    /// Give equal lines once, as the newest of them.
    Fold,
    /// The most to give; the daemon may give fewer, with a `next`.
    Limit(u32),
    Offset(u64),
    /// Go on from a page's `next`, with the same filters and order.
    After(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Go as Up does after this text was typed: if the user's settings say so, the client's own terminal comes first,
    /// and only lines that start with the text are given.
    Recall(String),
    /// A match's `count` may be too low, which saves a pass over the history.
    RoughCounts,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Order {
    #[default]
    Newest,
    Oldest,
    /// By match, recency and frequency.
    Rank,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Match {
    pub entry: Entry,
    /// How many equal lines were folded into it.
    pub count: u32,
    /// The stretches of its text that matched, as start and end bytes.
    #[serde(deserialize_with = "list")]
    pub matched: Vec<(u32, u32)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stats {
    pub entries: u64,
    pub distinct: u64,
    pub failed: u64,
    pub oldest_ms: Option<i64>,
    pub newest_ms: Option<i64>,
    /// First words and their counts, commonest first.
    #[serde(deserialize_with = "list")]
    pub top_commands: Vec<(String, u64)>,
    /// 24 counts, from midnight.
    #[serde(deserialize_with = "list")]
    pub by_hour: Vec<u64>,
    /// 7 counts, from Monday.
    #[serde(deserialize_with = "list")]
    pub by_weekday: Vec<u64>,
}

/// What to work out about the entries that pass some filters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Topic {
    /// The commonest commands, this many at most.
    Commands(u32),
    Directories,
    /// How they ran, and what was typed around the newest.
    Runs,
}

/// The answer for the [`Topic`] of the same name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Summary {
    /// Programs with their subcommands, such as `git status`, and their counts, commonest first.
    Commands(#[serde(deserialize_with = "list")] Vec<(String, u64)>),
    /// Each directory once, spelled as it was recorded.
    Directories(#[serde(deserialize_with = "list")] Vec<String>),
    Runs(Runs),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Runs {
    pub count: u64,
    pub failed: u64,
    /// The greatest id among them.
    pub last_id: u64,
    pub oldest_ms: Option<i64>,
    /// The shortest, the median and the longest.
    pub durations_ms: Option<(u64, u64, u64)>,
    /// The commonest few and their counts, commonest first.
    #[serde(deserialize_with = "list")]
    pub directories: Vec<(String, u64)>,
    #[serde(deserialize_with = "list")]
    pub hosts: Vec<(String, u64)>,
    /// The few entries of the same terminal just before the newest run, and just after it. Both are oldest first.
    #[serde(deserialize_with = "list")]
    pub before: Vec<Entry>,
    #[serde(deserialize_with = "list")]
    pub after: Vec<Entry>,
}

/// Where a client is, for the picker's scopes. A path that was reached through a symbolic link has two spellings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Location {
    /// The spellings of the working directory.
    #[serde(deserialize_with = "list")]
    pub directory: Vec<String>,
    /// The spellings of the top of the git repository that it is in, if there is one.
    #[serde(deserialize_with = "list")]
    pub repository: Vec<String>,
    /// The home directory, which is shown as `~`.
    pub home: Option<String>,
}

/// What Enter gave in the picker.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Choice {
    /// An entry's text, to be put in the line.
    Edit(String),
    /// An entry's text, to be run at once.
    Run(String),
    /// Nothing matched this query, which is to be put in the line.
    Query(String),
}
