//! Text that was cut or copied. It lasts from one read to the next.

use std::collections::VecDeque;

use crate::limits::{KILL_RING_BYTES, KILL_RING_ENTRIES};

#[derive(Debug, Default)]
pub struct KillRing {
    /// Newest first. As in libedit, a cut of nothing counts, and leaves nothing to yank.
    entries: VecDeque<String>,
}

impl KillRing {
    pub fn push(&mut self, text: &str) {
        self.entries.retain(|entry| !entry.is_empty() && entry != text);
        self.entries.push_front(text.to_owned());
        let mut bytes = 0;
        let fitting = self.entries.iter().take(KILL_RING_ENTRIES).take_while(|entry| {
            bytes += entry.len();
            bytes <= KILL_RING_BYTES
        });
        self.entries.truncate(fitting.count().max(1));
    }

    /// The entry that is `age` cuts old, going round after the oldest.
    pub fn get(&self, age: usize) -> &str {
        age.checked_rem(self.entries.len()).map_or("", |index| &self.entries[index])
    }
}
