//! The line being edited, and what is under way on it.

use std::ops::Range;
use std::sync::Arc;

use editd_text::floor_boundary;

use super::Walk;
use super::readline::{ReadlineLine, Series};
use crate::line::Buffer;
use crate::{Place, TooLarge};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overwrite {
    Off,
    On,
    /// vi's `r`: one character, and then back to command mode.
    Once,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Change,
    Delete,
    Yank,
}

/// Text that the same key, or its companion, would swap for other text.
#[derive(Clone, Debug)]
pub enum Inserted {
    Yank { range: Range<usize>, age: usize },
    LastWord { range: Range<usize>, place: Place },
}

/// A distance from the start of the line, which edits do not change. libedit counts characters, and readline bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Characters(usize),
    Bytes(usize),
}

impl Mark {
    pub fn offset(self, text: &str) -> usize {
        match self {
            Self::Characters(count) => text.char_indices().nth(count).map_or(text.len(), |(offset, _)| offset),
            Self::Bytes(offset) => floor_boundary(text, offset),
        }
    }
}

pub struct LineState {
    pub buffer: Buffer,
    pub mark: Mark,
    pub count: Option<usize>,
    /// The count has a minus sign, which only readline's commands heed.
    pub negative: bool,
    pub operator: Option<Operator>,
    pub command_mode: bool,
    pub overwrite: Overwrite,
    pub walk: Walk,
    pub inserted: Option<Inserted>,
    /// The whole line that the suggestion on the screen would make.
    pub offered: Option<Arc<str>>,
    /// What is shown in reverse until the next command.
    pub highlight: Option<Range<usize>>,
    pub readline: ReadlineLine,
}

impl LineState {
    pub fn new(buffer: Buffer) -> Self {
        Self {
            buffer,
            mark: Mark::Bytes(0),
            count: None,
            negative: false,
            operator: None,
            command_mode: false,
            overwrite: Overwrite::Off,
            walk: Walk::default(),
            inserted: None,
            offered: None,
            highlight: None,
            readline: ReadlineLine::default(),
        }
    }

    /// The count with its sign, if one was typed.
    pub fn argument(&self) -> Option<i32> {
        self.count.map(|count| i32::try_from(count).unwrap_or(i32::MAX) * if self.negative { -1 } else { 1 })
    }

    pub fn has_room_for_offer(&self) -> bool {
        !self.command_mode && self.buffer.at_end() && !self.walk.is_untouched(&self.buffer)
    }

    /// The rest of the suggestion that the user has seen, if the line still leads to it.
    pub fn offer(&self) -> Option<&str> {
        let rest = self.offered.as_deref()?.strip_prefix(self.buffer.text())?;
        (!rest.is_empty() && self.has_room_for_offer()).then_some(rest)
    }

    /// Takes text from outside, as one step of undo.
    pub fn set_text(&mut self, text: &str, cursor: usize) -> Result<(), TooLarge> {
        self.buffer.end_undo_step();
        self.buffer.set_text(text)?;
        self.buffer.end_undo_step();
        self.buffer.move_to(cursor);
        (self.inserted, self.highlight, self.readline.series) = (None, None, Series::None);
        Ok(())
    }
}
