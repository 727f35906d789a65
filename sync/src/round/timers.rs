//! Puts off acting on a segment until something has been true of it for a while.

use std::collections::HashMap;
use std::time::{Duration, Instant};

pub struct Timers {
    delay: Duration,
    due: HashMap<String, Instant>,
}

impl Timers {
    pub fn new(delay: Duration) -> Self {
        Self { delay, due: HashMap::new() }
    }

    /// Takes all segments of which it is true now, and gives those that have waited long enough.
    pub fn update(&mut self, names: impl Iterator<Item = String>) -> Vec<String> {
        let (now, before, mut ripe) = (Instant::now(), std::mem::take(&mut self.due), Vec::new());
        for name in names {
            match before.get(&name).copied().unwrap_or(now + self.delay) {
                due if due <= now => ripe.push(name),
                due => drop(self.due.insert(name, due)),
            }
        }
        ripe
    }

    pub fn has(&self, name: &str) -> bool {
        self.due.contains_key(name)
    }

    pub fn next(&self) -> Option<Instant> {
        self.due.values().min().copied()
    }
}
