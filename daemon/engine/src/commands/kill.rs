//! Deleting, cutting and copying, and the mark.

use std::ops::Range;

use super::session;
use crate::line::graphemes::{ends_row, previous};
use crate::line::motion::Motion;
use crate::read::{Context, Flow, Step};

impl Context<'_> {
    pub fn copy(&mut self, range: Range<usize>) {
        if !self.read.options.secret {
            self.memory.kill_ring.push(&self.read.buffer.text()[range]);
        }
    }

    /// Removes text to the kill ring, as a change that vi can undo and repeat.
    pub fn cut(&mut self, range: Range<usize>) {
        self.begin_change();
        self.cut_unnoticed(range);
    }

    /// libedit's `u` and `.` pass over a cut to the end of the line, or of all of it.
    fn cut_unnoticed(&mut self, range: Range<usize>) {
        self.copy(range.clone());
        self.read.buffer.remove(range);
    }

    pub fn cut_to(&mut self, motion: Motion) -> Step {
        self.cut(self.reach(motion)?);
        Ok(Flow::Done)
    }

    pub fn put_mark(&mut self) {
        self.read.mark = self.text()[..self.cursor()].chars().count();
    }

    fn mark(&self) -> usize {
        self.text().char_indices().nth(self.read.mark).map_or(self.text().len(), |(offset, _)| offset)
    }
}

/// Only with a count does the text go to the kill ring.
pub fn delete(context: &mut Context<'_>, motion: Motion) -> Step {
    if context.read.count.is_some() {
        return context.cut_to(motion);
    }
    context.read.buffer.remove(context.reach(motion)?);
    Ok(Flow::Done)
}

pub fn backspace(context: &mut Context<'_>) -> Step {
    context.read.count = None;
    delete(context, Motion::Left)
}

pub fn delete_or_end(context: &mut Context<'_>) -> Step {
    if context.read.buffer.at_end() { session::end_if_empty(context) } else { delete(context, Motion::Right) }
}

pub fn next_character(context: &mut Context<'_>) -> Step {
    if context.read.command_mode && context.read.buffer.at_end() {
        context.read.buffer.move_to(previous(context.text(), context.cursor()));
    }
    context.cut_to(Motion::Right)
}

/// At the end of a row that is not the last, it joins the next one.
pub fn to_row_end(context: &mut Context<'_>) -> Step {
    let mut range = context.reach(Motion::RowEnd)?;
    range.end += usize::from(ends_row(context.text(), range.start) && !context.read.buffer.at_end());
    context.cut_unnoticed(range);
    Ok(Flow::Done)
}

pub fn whole_line(context: &mut Context<'_>) -> Step {
    context.cut_unnoticed(0..context.text().len());
    Ok(Flow::Done)
}

pub fn copy_to_row_end(context: &mut Context<'_>) -> Step {
    context.copy(context.reach(Motion::RowEnd)?);
    Ok(Flow::Done)
}

pub fn region(context: &mut Context<'_>) -> Step {
    context.cut(context.between(context.mark()));
    Ok(Flow::Done)
}

pub fn copy_region(context: &mut Context<'_>) -> Step {
    context.copy(context.between(context.mark()));
    Ok(Flow::Done)
}

pub fn set_mark(context: &mut Context<'_>) -> Step {
    context.put_mark();
    Ok(Flow::Done)
}

pub fn exchange_mark(context: &mut Context<'_>) -> Step {
    let mark = context.mark();
    context.put_mark();
    context.read.buffer.move_to(mark);
    Ok(Flow::Done)
}
