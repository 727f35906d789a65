//! The messages about shared history. Times are milliseconds since the Unix epoch.

use serde::{Deserialize, Serialize};

pub use crate::entry::*;
use crate::frame::list;
pub use crate::search::*;
use crate::sync::{SyncReply, SyncRequest};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum HistoryRequest {
    /// Reply: `Added`, once the entry would survive the daemon being killed, or `Skipped`. A random `token` makes the
    /// request safe to repeat, and lets `Finish` find the entry.
    Add { history: HistoryName, entry: NewEntry, token: Option<u64> },
    /// Notes how the command that was added with `token` ended. Reply: `Done`.
    Finish { token: u64, exit: Option<i32>, duration_ms: Option<u64> },
    /// Reply: `Page`.
    Search {
        #[serde(deserialize_with = "list")]
        filters: Vec<Filter>,
        #[serde(deserialize_with = "list")]
        options: Vec<SearchOption>,
    },
    /// Removes for good the entries that pass all the filters, of which there must be one. Reply: `Deleted`.
    Delete {
        #[serde(deserialize_with = "list")]
        filters: Vec<Filter>,
        dry_run: bool,
    },
    /// One batch of a file, oldest first. The batches on a connection are one import until one is `last`.
    /// Reply: `Imported`, with the counts so far.
    Import {
        history: HistoryName,
        #[serde(deserialize_with = "list")]
        entries: Vec<NewEntry>,
        last: bool,
    },
    /// Reply: `Done`; then `HistoryChanged` events for this history, or for all.
    Watch(Option<HistoryName>),
    /// Reply: `Names`.
    Names,
    /// Reply: `Stats`. Hours and days are counted in the zone that is `utc_offset_seconds` east of UTC.
    Stats {
        #[serde(deserialize_with = "list")]
        filters: Vec<Filter>,
        top: u32,
        utc_offset_seconds: i32,
    },
    /// Checks the database's integrity. Reply: `Problems`.
    Check,
    /// A person has been shown this `Warning`. One about lost entries goes to every connection until then.
    /// Reply: `Done`.
    Shown(String),
    /// Makes an entry longer, as by a continuation line: `text` starts with its text. It keeps its id and its place.
    /// Reply: `Added`; `Skipped` if a privacy rule leaves the new text out, and the entry is then removed; `Done` if
    /// there is no such entry.
    Amend { history: HistoryName, id: u64, text: String },
    /// Reply: `Done`, once all earlier changes are in the database itself.
    Flush,
    /// Puts the file `history.db.incoming-STAGED` of the data folder in the database's place. After sync has been used,
    /// its entries that have since been deleted are left out, unless `undelete` is set. Reply: `Restored`.
    Restore { staged: u64, undelete: bool },
    /// For the syncer. Reply: `Sync`.
    Sync(SyncRequest),
    /// Reply: `Summary`.
    Summarize {
        #[serde(deserialize_with = "list")]
        filters: Vec<Filter>,
        topic: Topic,
    },
}

/// Refuses filters that an empty variable may have made, since they would delete more than was meant.
pub fn check_deletion(filters: &[Filter]) -> Result<(), &'static str> {
    let is_blank = |text: &String| text.trim().is_empty();
    let is_empty = |filter: &Filter| match filter {
        Filter::Substring(text) | Filter::Containing(text) | Filter::Prefix(text) => is_blank(text),
        Filter::Fuzzy(text) | Filter::Exact(text) | Filter::Terminal(text) => is_blank(text),
        Filter::Directory(path) => is_blank(path),
        Filter::Directories(paths) | Filter::Below(paths) => paths.is_empty() || paths.iter().any(is_blank),
        Filter::Ids(ids) => ids.is_empty(),
        _ => false,
    };
    if filters.is_empty() || filters.iter().any(is_empty) {
        return Err("say what to delete: a filter is missing, blank or an empty list; clear removes everything");
    }
    Ok(())
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum HistoryReply {
    Done,
    Added {
        id: u64,
    },
    Skipped(SkipReason),
    Page {
        #[serde(deserialize_with = "list")]
        matches: Vec<Match>,
        /// Where to go on, if there may be more.
        #[serde(with = "serde_bytes")]
        next: Option<Vec<u8>>,
    },
    Deleted {
        count: u64,
    },
    Imported(ImportCounts),
    Names(#[serde(deserialize_with = "list")] Vec<NameSummary>),
    Stats(Stats),
    Problems(#[serde(deserialize_with = "list")] Vec<String>),
    Restored(Restored),
    Sync(SyncReply),
    Summary(Summary),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Restored {
    /// How many entries there are now.
    pub entries: u64,
    /// How many of the backup's entries were left out, because they have been deleted since.
    pub left_out: u64,
    /// The path at which the replaced database is kept.
    pub replaced: String,
}

/// Why a line was not recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SkipReason {
    Blank,
    LeadingSpace,
    /// It matches one of the user's ignore patterns.
    Ignored,
    /// It holds a token or a private key.
    Secret,
    Duplicate,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ImportCounts {
    pub added: u64,
    pub already_there: u64,
    /// Left out because they hold a token or a private key.
    pub secret: u64,
    /// Left out because they match the user's ignore patterns.
    pub ignored: u64,
    /// Left out because they are blank or over [`ENTRY_BYTES`].
    pub unusable: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NameSummary {
    pub name: HistoryName,
    pub entries: u64,
    pub newest_ms: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum HistoryChange {
    Added(Entry),
    /// The entry has its exit status and duration now.
    Finished(Entry),
    Deleted {
        history: HistoryName,
        #[serde(deserialize_with = "list")]
        ids: Vec<u64>,
    },
    /// An import added this many entries, which are not sent one by one.
    Imported {
        history: HistoryName,
        count: u64,
    },
}
