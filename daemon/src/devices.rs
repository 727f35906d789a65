//! Who is reading from each terminal, and the keys that were read past the end of its last line.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use editd_protocol::Device;
use zeroize::Zeroizing;

const KEPT_TERMINALS: usize = 64;
const KEPT_BYTES: usize = 1 << 20;
/// Device numbers are reused, so another login session gets leftover keys only while they are this fresh.
const FRESH: Duration = Duration::from_secs(2);

/// A device number means nothing without its host: a socket can be forwarded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TerminalId {
    pub host: Option<String>,
    pub device: Device,
}

struct Leftover {
    terminal: TerminalId,
    session: Option<String>,
    since: Instant,
    keys: Zeroizing<Vec<u8>>,
}

#[derive(Default)]
pub struct Devices {
    /// The slot of the client that has each terminal.
    readers: HashMap<TerminalId, usize>,
    leftovers: VecDeque<Leftover>,
}

impl Devices {
    pub fn reader(&self, terminal: &TerminalId) -> Option<usize> {
        self.readers.get(terminal).copied()
    }

    pub fn claim(&mut self, terminal: &TerminalId, slot: usize) {
        self.readers.insert(terminal.clone(), slot);
    }

    pub fn release(&mut self, terminal: &TerminalId, slot: usize) {
        if self.reader(terminal) == Some(slot) {
            self.readers.remove(terminal);
        }
    }

    /// Keeps keys for the terminal's next read.
    pub fn keep(&mut self, terminal: &TerminalId, session: &Option<String>, more: &[u8], now: Instant) {
        let mut keys = self.take(terminal, session, now);
        if keys.len() + more.len() <= KEPT_BYTES {
            keys.extend(more);
        }
        if self.leftovers.len() == KEPT_TERMINALS {
            self.leftovers.pop_front();
        }
        self.leftovers.push_back(Leftover { terminal: terminal.clone(), session: session.clone(), since: now, keys });
    }

    pub fn take(&mut self, terminal: &TerminalId, session: &Option<String>, now: Instant) -> Zeroizing<Vec<u8>> {
        let index = self.leftovers.iter().position(|leftover| leftover.terminal == *terminal);
        let leftover = index.and_then(|index| self.leftovers.remove(index));
        let wanted = leftover.filter(|leftover| leftover.session == *session || now < leftover.since + FRESH);
        wanted.map(|leftover| leftover.keys).unwrap_or_default()
    }
}
