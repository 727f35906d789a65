//! The text and the cursor.

use std::mem;
use std::ops::Range;

use editd_text::floor_boundary;
use zeroize::Zeroize;

use super::undo::{Change, Log, StepKind};
use crate::TooLarge;
use crate::limits::LINE_BYTES;

/// Room for a usual line, so that typing it allocates nothing.
const FIRST_CAPACITY: usize = 256;

/// A text with its own undo, apart from the buffer.
pub struct Version {
    pub text: String,
    log: Log,
}

impl Version {
    pub fn new(text: String) -> Self {
        Self { text, log: Log::default() }
    }

    pub fn is_modified(&self) -> bool {
        self.log.last_done().is_some()
    }

    pub fn weight(&self) -> usize {
        self.text.len() + self.log.weight()
    }
}

pub struct Buffer {
    text: String,
    cursor: usize,
    /// No copy of a secret is made, so it has no undo, and its memory is wiped.
    secret: bool,
    log: Log,
    /// What vi's `u` goes back to.
    checkpoint: Option<Change>,
    changed_from: usize,
    revision: u64,
}

impl Buffer {
    pub fn new(text: String, cursor: Option<usize>, secret: bool) -> Result<Self, TooLarge> {
        let cursor = floor_boundary(&text, cursor.unwrap_or(usize::MAX));
        let mut buffer =
            Self { text, cursor, secret, log: Log::default(), checkpoint: None, changed_from: 0, revision: 0 };
        TooLarge::check("the line", buffer.text.len(), LINE_BYTES)?;
        buffer.reserve(FIRST_CAPACITY);
        Ok(buffer)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn at_end(&self) -> bool {
        self.cursor == self.text.len()
    }

    pub fn move_to(&mut self, offset: usize) {
        self.cursor = floor_boundary(&self.text, offset);
    }

    /// Grows with every edit.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The lowest offset that has changed since the last call; `usize::MAX` if none has.
    pub fn take_changed_from(&mut self) -> usize {
        mem::replace(&mut self.changed_from, usize::MAX)
    }

    /// The one way to edit. The cursor goes after the new text.
    pub fn replace(&mut self, range: Range<usize>, with: &str) -> Result<(), TooLarge> {
        let length = self.text.len() - range.len() + with.len();
        TooLarge::check("the line", length, LINE_BYTES)?;
        if !range.is_empty() || !with.is_empty() {
            if !self.secret {
                self.log.record(&self.text, &range, with.len(), self.cursor);
            }
            self.reserve(length);
            self.splice(range.clone(), with);
        }
        self.cursor = range.start + with.len();
        Ok(())
    }

    pub fn insert(&mut self, text: &str) -> Result<(), TooLarge> {
        self.replace(self.cursor..self.cursor, text)
    }

    pub fn remove(&mut self, range: Range<usize>) {
        // A shorter line is never too long.
        let _ = self.replace(range, "");
    }

    pub fn set_text(&mut self, text: &str) -> Result<(), TooLarge> {
        let same = self.text.bytes().zip(text.bytes()).take_while(|(old, new)| old == new).count();
        let same = floor_boundary(text, same);
        self.replace(same..self.text.len(), &text[same..])
    }

    fn reserve(&mut self, length: usize) {
        if length <= self.text.capacity() {
            return;
        }
        if self.secret {
            // Growing in place could leave a copy in freed memory.
            let mut larger = String::with_capacity(length * 2);
            larger.push_str(&self.text);
            mem::replace(&mut self.text, larger).zeroize();
        } else {
            self.text.reserve(length - self.text.len());
        }
    }

    fn splice(&mut self, range: Range<usize>, with: &str) {
        if let Some(checkpoint) = &mut self.checkpoint {
            checkpoint.absorb(&self.text, &range, with.len());
        }
        self.changed_from = self.changed_from.min(range.start);
        self.revision += 1;
        if range.is_empty() {
            self.text.insert_str(range.start, with);
        } else {
            self.text.replace_range(range, with);
        }
    }

    /// Later edits are undone apart from earlier ones.
    pub fn end_undo_step(&mut self) {
        self.log.close(&self.text);
    }

    /// Starts a step whose undoing puts the cursor at `cursor`.
    pub fn begin_undo_step(&mut self, cursor: usize, kind: StepKind) {
        self.end_undo_step();
        self.log.open = (!self.secret).then(|| Change { kind, ..Change::empty(cursor, cursor) });
    }

    pub fn has_open_step(&self) -> bool {
        self.log.open.is_some()
    }

    pub fn set_undo_cursor(&mut self, cursor: usize) {
        self.log.open.iter_mut().for_each(|change| change.cursor = cursor);
    }

    /// Opens the last step again, if it inserted less than `limit` bytes that end at the cursor.
    pub fn resume_insertion(&mut self, limit: usize) -> bool {
        self.end_undo_step();
        let last = self.log.last_done().filter(|last| last.kind == StepKind::Insertion);
        if last.is_some_and(|last| last.span.end == self.cursor && last.span.len() < limit) {
            self.log.open = self.log.pop_done();
        }
        self.has_open_step()
    }

    /// Whether there is anything to undo.
    pub fn is_modified(&self) -> bool {
        self.has_open_step() || self.log.last_done().is_some()
    }

    pub fn forget_undo(&mut self) {
        self.log = Log::default();
    }

    /// Takes another text with its undo, and gives back the present ones. The cursor goes to the end.
    pub fn exchange(&mut self, other: Version) -> Version {
        self.end_undo_step();
        (self.cursor, self.checkpoint, self.changed_from) = (other.text.len(), None, 0);
        self.revision += 1;
        Version { text: mem::replace(&mut self.text, other.text), log: mem::replace(&mut self.log, other.log) }
    }

    pub fn undo(&mut self) -> Option<()> {
        self.end_undo_step();
        let change = self.log.pop_done()?;
        let inverse = self.revert(change);
        self.log.push_undone(inverse);
        Some(())
    }

    pub fn redo(&mut self) -> Option<()> {
        let change = self.log.pop_undone()?;
        let inverse = self.revert(change);
        self.log.push_done(inverse);
        Some(())
    }

    fn revert(&mut self, Change { span, before, cursor, kind }: Change) -> Change {
        let inverse = Change {
            span: span.start..span.start + before.len(),
            before: self.text[span.clone()].to_owned(),
            cursor: self.cursor,
            kind: if kind == StepKind::Net { kind } else { StepKind::Whole },
        };
        self.splice(span, &before);
        self.move_to(cursor);
        inverse
    }

    pub fn set_checkpoint(&mut self) {
        self.checkpoint = (!self.secret).then(|| Change::empty(self.cursor, self.cursor));
    }

    pub fn forget_checkpoint(&mut self) {
        self.checkpoint = None;
    }

    /// Goes back to the checkpoint, and makes the present text the new one.
    pub fn swap_with_checkpoint(&mut self) -> Option<()> {
        let Change { span, before, cursor, .. } = self.checkpoint.take()?;
        self.set_checkpoint();
        self.replace(span, &before).ok()?;
        self.move_to(cursor);
        Some(())
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if self.secret {
            self.text.zeroize();
        }
    }
}
