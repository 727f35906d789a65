//! How a program's own history list and the daemon's histories meet.

use std::env;
use std::ops::Range;

use editd::HistoryName;

use crate::locale;

/// Set to `0`, it leaves each program with its own list alone.
const SHARING_VARIABLE: &str = "EDITD_SHARED_HISTORY";

/// The history that a program shares its entries in; `None` when sharing is turned off.
pub fn history_name(program: &str) -> Option<HistoryName> {
    let is_off = env::var(SHARING_VARIABLE).is_ok_and(|value| matches!(&*value, "0" | "no" | "off" | "false"));
    (!is_off).then(|| HistoryName::for_program(program))
}

/// An entry as the daemon has it. Many programs enter a line with its newline.
pub fn line_of(entry: &[u8]) -> String {
    locale::charset().decode(entry.strip_suffix(b"\n").unwrap_or(entry)).into_owned()
}

/// How the daemon's copy of a list differs from the list, so that a prompt costs only what has changed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Changes {
    /// The copy is this many entries that have gone, then the list's first `kept`, then `outdated` more.
    gone: usize,
    kept: usize,
    outdated: usize,
}

/// What brings the copy up to date.
pub struct Update {
    pub drop_oldest: usize,
    pub drop_newest: usize,
    /// Indices in the list.
    pub add: Range<usize>,
}

impl Changes {
    pub const NONE: Self = Self { gone: 0, kept: 0, outdated: 0 };

    pub fn note_removed(&mut self, index: usize) {
        if index == 0 && self.kept > 0 {
            (self.gone, self.kept) = (self.gone + 1, self.kept - 1);
        } else {
            self.note_changed(index);
        }
    }

    /// The entry at this index, and any after it, may be different.
    pub fn note_changed(&mut self, index: usize) {
        self.outdated += self.kept.saturating_sub(index);
        self.kept = self.kept.min(index);
    }

    /// `length` is the list's.
    pub fn take(&mut self, length: usize) -> Update {
        self.note_changed(length);
        let Self { gone, kept, outdated } = std::mem::replace(self, Self { kept: length, ..Self::NONE });
        Update { drop_oldest: gone, drop_newest: outdated, add: kept..length }
    }
}
