//! The line on a terminal that shows how far an import or a sync is.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use editd_text::Charset;

use crate::wording::{bar, columns, entries};

const BETWEEN_DRAWINGS: Duration = Duration::from_millis(100);
const BAR_COLUMNS: usize = 20;

/// Erases itself when dropped. It uses no escape codes, so any terminal can show it.
pub struct Progress {
    /// None when stderr is not a terminal.
    next_drawing: Option<Instant>,
    count: u64,
    columns: usize,
}

impl Progress {
    pub fn new() -> Self {
        Self { next_drawing: io::stderr().is_terminal().then(Instant::now), count: 0, columns: 0 }
    }

    pub fn advance(&mut self, more: usize, fraction: Option<f64>) {
        self.count += more as u64;
        self.show("Importing", &entries(self.count), fraction);
    }

    pub fn show(&mut self, verb: &str, amount: &str, fraction: Option<f64>) {
        if self.next_drawing.is_none_or(|time| Instant::now() < time) {
            return;
        }
        self.next_drawing = Some(Instant::now() + BETWEEN_DRAWINGS);
        let percent = fraction.map(|fraction| (fraction * 100.0) as u64);
        let gauge = percent.map(|percent| format!("{percent:3}% |{:BAR_COLUMNS$}| ", bar(percent, 100, BAR_COLUMNS)));
        let line = format!("{verb} {}{amount}", gauge.unwrap_or_default());
        // A line that wraps could not be drawn over.
        let room = columns(io::stderr()).saturating_sub(1);
        let line: String = line.chars().take(room).collect();
        self.columns = self.columns.max(line.chars().count());
        let _ = io::stderr().write_all(&Charset::from_env().encode(&format!("\r{line:width$}", width = self.columns)));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.columns > 0 {
            let _ = io::stderr().write_all(format!("\r{}\r", " ".repeat(self.columns)).as_bytes());
        }
    }
}
