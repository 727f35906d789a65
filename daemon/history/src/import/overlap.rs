//! Recognises a file without times that has lost its head since it was imported, as a shell's file does when it is full.
//!
//! Counting equal lines is not enough then: the `ls` that fell off the head would account for a new `ls` at the end. So
//! when the file starts in the middle of the last import, what came before that point is left out of the count. That is
//! only safe if the last import is in the history line for line, which `start_of_file` keeps track of.

use editd_protocol::history::NewEntry;

use super::HEAD_ENTRIES;
use super::known::Keys;
use crate::index::{Line, Timeline};

/// One equal line is too likely to be chance.
const SHORTEST_OVERLAP: usize = 2;

#[derive(Default)]
pub struct Overlap {
    first_id: Option<u64>,
    /// The keys of the undated entries that the file should go on with, last first.
    expected: Vec<u64>,
    followed: bool,
    strayed: bool,
}

impl Overlap {
    /// `file` is the file's first entries.
    pub fn find(keys: &Keys, history: &Timeline, last_import: Option<u64>, file: &[NewEntry]) -> Self {
        let undated = file.iter().take(HEAD_ENTRIES).filter(|entry| entry.time_ms.is_none());
        let head: Vec<_> = undated.map(|entry| keys.of_text(&entry.text)).collect();
        let Some(last_import) = last_import.filter(|_| !head.is_empty()) else { return Self::default() };
        let stored = history.lines().map(Line::record).filter(|record| record.undated);
        let mut stored: Vec<_> = stored.map(|record| (record.place.id, keys.of_text(record.text))).collect();
        stored.sort_unstable();
        let length_at =
            |start: usize| stored[start..].iter().zip(&head).take_while(|((_, had), key)| had == *key).count();
        // Of equally long runs the earliest leaves out least.
        let Some(start) = (0..stored.len()).rev().max_by_key(|&start| length_at(start)) else { return Self::default() };
        let (length, first_id) = (length_at(start), stored[start].0);
        let unbroken = length == head.len() || start + length == stored.len();
        if !unbroken || first_id < last_import || (length < SHORTEST_OVERLAP && first_id != last_import) {
            return Self::default();
        }
        let expected = stored[start..].iter().rev().map(|&(_, key)| key).collect();
        Self { first_id: Some(first_id), expected, ..Self::default() }
    }

    /// The entry at which the file starts, if that was found.
    pub fn first_id(&self) -> Option<u64> {
        self.first_id
    }

    /// Notes the file's next undated line, and whether the history had it.
    pub fn follow(&mut self, keys: &Keys, text: &str, known: bool) {
        self.followed = true;
        self.strayed |= self.expected.pop().map_or(known, |expected| expected != keys.of_text(text));
    }

    pub fn has_followed(&self) -> bool {
        self.followed
    }

    /// The id from which the history's undated entries are the file's line for line, if they are.
    pub fn start_of_file(&self, first_added: Option<u64>) -> Option<u64> {
        self.first_id.or(first_added).filter(|_| !self.strayed)
    }
}
