//! The log that every change to the buffer passes through.

use std::collections::VecDeque;
use std::ops::Range;

use crate::limits::UNDO_BYTES;

/// The way back over any number of edits: one stretch of the present text, and what stood there before.
///
/// Only removed text is kept, so typing costs no memory.
#[derive(Debug)]
pub struct Change {
    pub span: Range<usize>,
    pub before: String,
    pub cursor: usize,
    pub kind: StepKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    /// It is forgotten if it comes back to where it began.
    Net,
    Whole,
    /// More typing may join it.
    Insertion,
}

impl Change {
    /// No edit yet, at `offset`.
    pub fn empty(offset: usize, cursor: usize) -> Self {
        Self { span: offset..offset, before: String::new(), cursor, kind: StepKind::Net }
    }

    /// Takes in that `range` of `text` is about to be replaced by `length` bytes.
    pub fn absorb(&mut self, text: &str, range: &Range<usize>, length: usize) {
        if self.span.is_empty() && self.before.is_empty() {
            self.span = range.start..range.start;
        }
        if range.start < self.span.start {
            self.before.insert_str(0, &text[range.start..self.span.start]);
            self.span.start = range.start;
        }
        if range.end > self.span.end {
            self.before.push_str(&text[self.span.end..range.end]);
            self.span.end = range.end;
        }
        self.span.end = self.span.end - range.len() + length;
    }

    fn weight(&self) -> usize {
        size_of::<Self>() + self.before.len()
    }
}

#[derive(Debug, Default)]
pub struct Log {
    /// The step that edits are still joining.
    pub open: Option<Change>,
    done: VecDeque<Change>,
    undone: Vec<Change>,
    weight: usize,
}

impl Log {
    pub fn record(&mut self, text: &str, range: &Range<usize>, length: usize, cursor: usize) {
        self.undone.clear();
        self.open.get_or_insert_with(|| Change::empty(range.start, cursor)).absorb(text, range, length);
    }

    /// Ends the open step.
    pub fn close(&mut self, text: &str) {
        let is_kept = |change: &Change| change.kind != StepKind::Net || text[change.span.clone()] != change.before;
        if let Some(change) = self.open.take().filter(is_kept) {
            self.push_done(change);
        }
    }

    pub fn last_done(&self) -> Option<&Change> {
        self.done.back()
    }

    pub fn weight(&self) -> usize {
        self.weight + self.undone.iter().map(Change::weight).sum::<usize>()
    }

    pub fn push_done(&mut self, change: Change) {
        self.weight += change.weight();
        self.done.push_back(change);
        while self.weight > UNDO_BYTES && self.done.len() > 1 {
            self.weight -= self.done.pop_front().map_or(0, |oldest| oldest.weight());
        }
    }

    pub fn pop_done(&mut self) -> Option<Change> {
        self.done.pop_back().inspect(|change| self.weight -= change.weight())
    }

    pub fn push_undone(&mut self, change: Change) {
        self.undone.push(change);
    }

    pub fn pop_undone(&mut self) -> Option<Change> {
        self.undone.pop()
    }
}
