//! Gathers what a format finds: entries in batches, and counts of what was unusable.

use std::collections::VecDeque;

use editd_protocol::history::{ENTRY_BYTES, HistoryName, NewEntry};

use crate::decoding::Decoding;

const BATCH_ENTRIES: usize = 8192;
const BATCH_BYTES: usize = 1 << 20;

/// Entries that follow each other in a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Batch {
    /// The history that they were exported from, which only JSON records.
    pub history: Option<HistoryName>,
    pub entries: Vec<NewEntry>,
}

/// What a file held that could not become an entry. Blank rows are not counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Skipped {
    pub damaged: u64,
    /// The line, counted from 1, at which damage was first noticed.
    pub first_damaged_line: Option<u64>,
    /// What was wrong there, if the format can tell.
    pub first_cause: Option<&'static str>,
    /// Commands that a coding agent ran, not the user.
    pub by_agents: u64,
    /// Entries over [`ENTRY_BYTES`].
    pub too_large: u64,
}

#[derive(Default)]
pub(crate) struct Found {
    pub skipped: Skipped,
    /// The number of the line being read; None in a database.
    pub line: Option<u64>,
    pub decoding: Decoding,
    batches: VecDeque<Batch>,
    /// The bytes in the last batch.
    bytes: usize,
    seen_multibyte: bool,
}

impl Found {
    pub fn new(decoding: Decoding) -> Self {
        Self { decoding, ..Self::default() }
    }

    pub fn add(&mut self, text: String, time_ms: Option<i64>) {
        self.add_entry(None, NewEntry { text, time_ms, ..NewEntry::default() });
    }

    pub fn add_entry(&mut self, history: Option<HistoryName>, entry: NewEntry) {
        let details = [&entry.cwd, &entry.host, &entry.terminal].into_iter().flatten().map(String::len).sum::<usize>();
        if entry.text.len().max(details) > ENTRY_BYTES {
            self.skipped.too_large += 1;
            return;
        }
        if entry.text.trim_start().is_empty() || self.decoding.is_sampling {
            return;
        }
        let (bytes, full) = (entry.text.len() + details, self.last_is_full());
        match self.batches.back_mut() {
            Some(batch) if !full && batch.history == history => {
                batch.entries.push(entry);
                self.bytes += bytes;
            }
            _ => {
                self.batches.push_back(Batch { history, entries: vec![entry] });
                self.bytes = bytes;
            }
        }
    }

    pub fn damaged(&mut self) {
        self.skipped.damaged += 1;
        self.skipped.first_damaged_line = self.skipped.first_damaged_line.or(self.line);
    }

    pub fn damaged_by(&mut self, cause: &'static str) {
        if self.skipped.damaged == 0 {
            self.skipped.first_cause = Some(cause);
        }
        self.damaged();
    }

    /// Bytes that are no text, or that stop inside a character because the file was cut before the line `ended`, are
    /// counted as damage.
    pub fn decode(&mut self, bytes: &[u8], ended: bool) -> Option<String> {
        match std::str::from_utf8(bytes) {
            Ok(text) => self.seen_multibyte = self.seen_multibyte || !text.is_ascii(),
            Err(error) => {
                // A last byte such as 0xe9 is also Latin-1, so it takes other signs of UTF-8 to call it cut.
                let in_utf8 = self.seen_multibyte || !bytes[..bytes.len() - 1].is_ascii() && error.valid_up_to() > 0;
                let cut = !ended && error.error_len().is_none() && in_utf8 && !self.decoding.is_legacy();
                if cut || bytes.iter().any(|&byte| is_noise(byte)) {
                    self.damaged();
                    return None;
                }
            }
        }
        let text = self.decoding.decode(bytes);
        if text.is_none() {
            self.damaged_by("it is not in the file's encoding; see --encoding");
        }
        text
    }

    pub fn has_full_batch(&self) -> bool {
        self.batches.len() > 1 || self.last_is_full()
    }

    pub fn take_batch(&mut self) -> Option<Batch> {
        self.batches.pop_front()
    }

    fn last_is_full(&self) -> bool {
        self.batches.back().is_some_and(|batch| batch.entries.len() >= BATCH_ENTRIES || self.bytes >= BATCH_BYTES)
    }
}

/// A control character that text seldom has, and binary data often.
pub(crate) fn is_noise(byte: u8) -> bool {
    byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r' | 0x1b)
}
