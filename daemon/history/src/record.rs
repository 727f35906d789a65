//! An entry as the index and the store see it, and where it stands among the others.

use std::hash::{BuildHasher, RandomState};
use std::time::{SystemTime, UNIX_EPOCH};

use editd_protocol::ErrorKind;
use editd_protocol::history::{ENTRY_BYTES, Entry, HistoryName, NewEntry};
use editd_protocol::sync::{SyncEntry, Uid};

use crate::notice::Refusal;

/// The longest directory, host or terminal name.
const LABEL_BYTES: usize = 16 << 10;
/// Positions stay within this far of the epoch, so that a place fits in 126 bits.
const POSITION_LIMIT: i64 = (1 << 61) - 1;

/// Orders the entries of a history. It never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The entry's time, unless that is in the future or the clock has been set back.
    pub position: i64,
    pub id: u64,
}

impl Place {
    pub const FIRST: Self = Self { position: -POSITION_LIMIT, id: 0 };
    pub const LAST: Self = Self { position: POSITION_LIMIT, id: i64::MAX as u64 };

    pub fn new(position: i64, id: u64) -> Self {
        Self { position: position.clamp(-POSITION_LIMIT, POSITION_LIMIT), id }
    }

    pub fn to_bits(self) -> u128 {
        ((self.position + POSITION_LIMIT) as u128) << 64 | u128::from(self.id)
    }

    /// Ignores the two highest bits.
    pub fn from_bits(bits: u128) -> Self {
        Self::new((bits << 2 >> 66) as i64 - POSITION_LIMIT, bits as u64)
    }
}

/// Gives entries their tags, which count up with their ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tags(u64);

impl Tags {
    /// For the ids after `last_id`. The high half is the time in seconds, so a later import has greater tags.
    pub fn draw(last_id: u64) -> Self {
        let random = RandomState::new().hash_one(std::process::id()) >> 32;
        Self((((now_ms() / 1000) as u64) << 32 | random).wrapping_sub(last_id))
    }

    /// For the rows of schema 1, which every copy of that database must tag alike. They are below all drawn tags.
    pub fn of_origin(origin: &str) -> Self {
        Self(origin.get(..16).and_then(|digits| u64::from_str_radix(digits, 16).ok()).unwrap_or_default() >> 3)
    }

    /// Those that this entry's tag is one of.
    pub fn of(record: &Record<'_>) -> Self {
        Self(record.tag.wrapping_sub(record.place.id))
    }

    pub fn tag(self, id: u64) -> u64 {
        self.0.wrapping_add(id)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'a> {
    pub place: Place,
    /// With the time, it names the entry on every machine.
    pub tag: u64,
    pub text: &'a str,
    pub time_ms: i64,
    /// Imported from a file that gave it no time, so `time_ms` is an estimate.
    pub undated: bool,
    pub cwd: Option<&'a str>,
    pub host: Option<&'a str>,
    pub terminal: Option<&'a str>,
    pub exit: Option<i32>,
    pub duration_ms: Option<u64>,
}

impl<'a> Record<'a> {
    /// `time_ms` stands in when the entry has no time. It has no tag yet.
    pub fn of(entry: &'a NewEntry, place: Place, time_ms: i64) -> Self {
        Self {
            place,
            tag: 0,
            text: &entry.text,
            time_ms: entry.time_ms.unwrap_or(time_ms),
            undated: false,
            cwd: entry.cwd.as_deref(),
            host: entry.host.as_deref(),
            terminal: entry.terminal.as_deref(),
            exit: entry.exit,
            duration_ms: entry.duration_ms,
        }
    }

    pub fn to_entry(self, history: &HistoryName) -> Entry {
        Entry {
            id: self.place.id,
            history: history.clone(),
            text: self.text.to_owned(),
            time_ms: self.time_ms,
            cwd: self.cwd.map(str::to_owned),
            host: self.host.map(str::to_owned),
            terminal: self.terminal.map(str::to_owned),
            exit: self.exit,
            duration_ms: self.duration_ms,
        }
    }

    pub fn of_synced(entry: &'a SyncEntry, place: Place) -> Self {
        Self {
            place,
            tag: entry.uid.tag,
            text: &entry.text,
            time_ms: entry.uid.time_ms,
            undated: entry.undated,
            cwd: entry.cwd.as_deref(),
            host: entry.host.as_deref(),
            terminal: entry.terminal.as_deref(),
            exit: entry.exit,
            duration_ms: entry.duration_ms,
        }
    }

    pub fn to_synced(self, history: &HistoryName, occurrence: Option<u32>) -> SyncEntry {
        let Entry { history, text, cwd, host, terminal, exit, duration_ms, .. } = self.to_entry(history);
        let (uid, undated) = (self.uid(), self.undated);
        SyncEntry { uid, history, text, undated, occurrence, cwd, host, terminal, exit, duration_ms }
    }

    pub fn check_size(self) -> Result<(), Refusal> {
        let parts = [
            ("entry", self.text.len(), ENTRY_BYTES),
            ("entry's directory", self.cwd.map_or(0, str::len), LABEL_BYTES),
            ("entry's host", self.host.map_or(0, str::len), LABEL_BYTES),
            ("entry's terminal", self.terminal.map_or(0, str::len), LABEL_BYTES),
        ];
        let Some((part, size, limit)) = parts.into_iter().find(|(_, size, limit)| size > limit) else { return Ok(()) };
        let named = if limit >= 1 << 20 { format!("{} MiB", limit >> 20) } else { format!("{} KiB", limit >> 10) };
        let message = format!("the history {part} is {size} bytes, over the limit of {limit} ({named}): not recorded");
        Err(Refusal::new(ErrorKind::TooLarge, message))
    }

    pub fn uid(self) -> Uid {
        Uid { time_ms: self.time_ms, tag: self.tag }
    }

    /// With all that another copy of it knows. The order in which copies meet makes no difference.
    pub fn joined(self, other: Self) -> Self {
        Self {
            text: if other.text.starts_with(self.text) { other.text } else { self.text },
            cwd: self.cwd.max(other.cwd),
            host: self.host.max(other.host),
            terminal: self.terminal.max(other.terminal),
            exit: self.exit.max(other.exit),
            duration_ms: self.duration_ms.max(other.duration_ms),
            ..self
        }
    }

    pub fn failed(self) -> bool {
        self.exit.is_some_and(|status| status != 0)
    }

    /// Shells give this status when there is no such command.
    pub fn was_not_found(self) -> bool {
        self.exit == Some(127)
    }

    /// An entry with no host counts as every host's.
    pub fn is_from(self, host: &str) -> bool {
        self.host.is_none_or(|own| own == host)
    }
}

pub fn now_ms() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64)
}
