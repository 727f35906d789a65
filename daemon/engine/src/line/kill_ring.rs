//! Text that was cut or copied. It lasts from one read to the next.

use std::collections::VecDeque;

use crate::limits::{KILL_RING_BYTES, KILL_RING_ENTRIES, LINE_BYTES};

#[derive(Debug, Default)]
pub struct KillRing {
    /// Newest first. As in libedit, a cut of nothing counts, and leaves nothing to yank.
    entries: VecDeque<String>,
}

impl KillRing {
    pub fn push(&mut self, text: &str) {
        self.entries.retain(|entry| !entry.is_empty() && entry != text);
        self.add(text);
    }

    /// As `push`, but an equal entry stays.
    pub fn add(&mut self, text: &str) {
        self.entries.push_front(text.to_owned());
        let mut bytes = 0;
        let fitting = self.entries.iter().take(KILL_RING_ENTRIES).take_while(|entry| {
            bytes += entry.len();
            bytes <= KILL_RING_BYTES
        });
        self.entries.truncate(fitting.count().max(1));
    }

    /// Joins `text` to the newest entry, unless no line could hold the two.
    pub fn extend(&mut self, text: &str, at_end: bool) {
        let fits = self.get(0).len() + text.len() <= LINE_BYTES;
        let newest = fits.then(|| self.entries.pop_front()).flatten().unwrap_or_default();
        self.add(&if at_end { newest + text } else { [text, &newest].concat() });
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The entry that is `age` cuts old, going round after the oldest.
    pub fn get(&self, age: usize) -> &str {
        age.checked_rem(self.entries.len()).map_or("", |index| &self.entries[index])
    }
}
