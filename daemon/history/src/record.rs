//! An entry as the index and the store see it, and where it stands among the others.

use std::time::{SystemTime, UNIX_EPOCH};

use editd_protocol::history::{Entry, HistoryName, NewEntry};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'a> {
    pub place: Place,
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
    /// `time_ms` stands in when the entry has no time.
    pub fn of(entry: &'a NewEntry, place: Place, time_ms: i64) -> Self {
        Self {
            place,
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
