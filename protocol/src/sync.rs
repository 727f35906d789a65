//! The messages between the syncer and the daemon's database. `docs/sync-format.md` says how a round uses them.
//!
//! Every entry and tombstone has a *carrier*, the segment in the store that is known to hold it, or is *unsent*.
//! Each request sees all changes that were announced before it, is one transaction, and is safe to repeat. It fails
//! while the history cannot be saved.

use serde::{Deserialize, Serialize};

use crate::entry::HistoryName;
use crate::frame::list;

/// The executable that talks to the store. It lies beside `edclient`.
pub const SYNCER: &str = "editd-sync";
/// Sync is set up while the daemon's data folder has this file.
pub const SETTINGS_FILE: &str = "sync.json";
/// The syncer leaves a line here for the daemon to show at a prompt, and remove.
pub const WARNING_FILE: &str = "sync-warning";
/// The most entries and tombstones, together, in one [`Batch`].
pub const BATCH_ITEMS: usize = 8192;
/// A batch from `Unsent` ends with the entry that takes its texts and labels past this size.
pub const BATCH_BYTES: usize = 2 << 20;

/// Names an entry on every machine, for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Uid {
    /// The entry's time.
    pub time_ms: i64,
    /// Never derived from the text. It counts up from a base that is drawn for each daemon and each import.
    pub tag: u64,
}

/// An entry as it travels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SyncEntry {
    pub uid: Uid,
    pub history: HistoryName,
    pub text: String,
    /// Imported from a file that gave it no time, so its time is an estimate.
    pub undated: bool,
    /// For an entry that was imported, or recorded before sync: how many with the same history, text and second (or
    /// also undated) came before it.
    pub occurrence: Option<u32>,
    pub cwd: Option<String>,
    pub host: Option<String>,
    pub terminal: Option<String>,
    pub exit: Option<i32>,
    pub duration_ms: Option<u64>,
}

/// What one segment holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Batch {
    /// Those of one history and time are oldest first.
    #[serde(deserialize_with = "list")]
    pub entries: Vec<SyncEntry>,
    /// The entries that were deleted.
    #[serde(deserialize_with = "list")]
    pub tombstones: Vec<Uid>,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.entries.len() + self.tombstones.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// A segment that has been applied.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct KnownSegment {
    pub name: String,
    /// Its size in the store.
    pub bytes: u64,
    /// How many entries and tombstones it holds.
    pub items: u32,
    /// It may hold a deleted entry. Set when `Apply` finds one in it, and when a tombstone that is new here, from
    /// whatever source, has a time from that of its earliest entry to that of its latest.
    pub suspect: bool,
    /// It is to be applied again, since it may hold entries of a history that was skipped and no longer is.
    pub reread: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SyncRequest {
    /// Reply: `Segments`.
    Segments,
    /// Counts what is unsent. Reply: `Waiting`.
    Waiting,
    /// Changes nothing. Reply: `Unsent`, with as much as fits a batch: the tombstones first, by uid, then the entries
    /// by history and from the oldest, but none of a skipped history. It is empty when nothing waits. It
    /// comes after the erasing that earlier requests made due.
    Unsent,
    /// Merges a segment that is in the store, also one that this machine has just put there, and makes it known.
    ///
    /// 1. Each tombstone is kept for ever, with this carrier. Its entry is removed, and then erased from the files.
    /// 2. An entry that has a tombstone is left out, and makes the segment suspect.
    /// 3. An entry that is here already takes the longer text of the two copies, and the greater of each optional
    ///    field, where unknown is least. If it now equals the segment's copy, this is its carrier; otherwise it is
    ///    unsent if it has changed, and keeps its carrier if not.
    /// 4. Any other entry is left out if its history is skipped, or it is below the floor that retention has left.
    /// 5. Of two entries that have the same occurrence, history, text and second (or are both undated), the one with
    ///    the lesser tag is removed or left out, and gets an unsent tombstone. The other takes the fields it lacks.
    /// 6. The rest are added in order, with new ids, this carrier, and the position `min(time, now)`.
    ///
    /// Reply: `Applied`, once that is saved. The erasing may go on after it.
    Apply { name: String, bytes: u64, batch: Batch },
    /// These segments have left the store: they are no longer known, and what they carried is unsent. Reply: `Done`.
    Forget(#[serde(deserialize_with = "list")] Vec<String>),
    /// Asks which of a segment's entries have tombstones. If none has, it is no longer suspect. Reply: `Deleted`.
    Screen {
        name: String,
        #[serde(deserialize_with = "list")]
        entries: Vec<Uid>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SyncReply {
    Done,
    Segments(#[serde(deserialize_with = "list")] Vec<KnownSegment>),
    /// Entries of skipped histories do not count.
    Waiting {
        entries: u64,
        tombstones: u64,
    },
    Unsent(Batch),
    /// How many entries this machine gained, and lost.
    Applied {
        added: u64,
        removed: u64,
    },
    Deleted(#[serde(deserialize_with = "list")] Vec<Uid>),
}
