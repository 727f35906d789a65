//! The parts of messages that select entries, and what a search finds.

use serde::{Deserialize, Serialize};

use crate::frame::list;
use crate::history::{Entry, HistoryName};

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
