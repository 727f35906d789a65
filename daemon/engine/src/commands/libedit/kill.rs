//! Deleting, cutting and copying, and the mark.

use std::ops::Range;

use super::repeat::begin_change;
use super::session;
use crate::command::{CommandResult, Context, Flow};
use crate::line::graphemes::{ends_row, previous};
use crate::line::motion::Motion;
use crate::state::Mark;

pub fn copy(context: &mut Context<'_>, range: Range<usize>) {
    if !context.options.secret {
        context.memory.kill_ring.push(&context.line.buffer.text()[range]);
    }
}

/// Removes text to the kill ring, as a change that vi can undo and repeat.
pub fn cut(context: &mut Context<'_>, range: Range<usize>) {
    begin_change(context);
    cut_unnoticed(context, range);
}

/// libedit's `u` and `.` pass over a cut to the end of the line, or of all of it.
fn cut_unnoticed(context: &mut Context<'_>, range: Range<usize>) {
    copy(context, range.clone());
    context.line.buffer.remove(range);
}

pub fn cut_to(context: &mut Context<'_>, motion: Motion) -> CommandResult {
    cut(context, context.reach(motion)?);
    Ok(Flow::Done)
}

pub fn put_mark(context: &mut Context<'_>) {
    context.line.mark = Mark::Characters(context.text()[..context.cursor()].chars().count());
}

fn mark(context: &Context<'_>) -> usize {
    context.line.mark.offset(context.text())
}

/// Only with a count does the text go to the kill ring.
pub fn delete(context: &mut Context<'_>, motion: Motion) -> CommandResult {
    if context.line.count.is_some() {
        return cut_to(context, motion);
    }
    context.line.buffer.remove(context.reach(motion)?);
    Ok(Flow::Done)
}

pub fn backspace(context: &mut Context<'_>) -> CommandResult {
    context.line.count = None;
    delete(context, Motion::Erase)
}

pub fn delete_or_end(context: &mut Context<'_>) -> CommandResult {
    if context.line.buffer.at_end() { session::end_if_empty(context) } else { delete(context, Motion::Right) }
}

/// vi's `X` takes a whole character.
pub fn previous_character(context: &mut Context<'_>) -> CommandResult {
    cut_to(context, if context.line.command_mode { Motion::Left } else { Motion::Erase })
}

pub fn next_character(context: &mut Context<'_>) -> CommandResult {
    if context.line.command_mode && context.line.buffer.at_end() {
        context.line.buffer.move_to(previous(context.text(), context.cursor()));
    }
    cut_to(context, Motion::Right)
}

/// At the end of a row that is not the last, it joins the next one.
pub fn to_row_end(context: &mut Context<'_>) -> CommandResult {
    let mut range = context.reach(Motion::RowEnd)?;
    range.end += usize::from(ends_row(context.text(), range.start) && !context.line.buffer.at_end());
    cut_unnoticed(context, range);
    Ok(Flow::Done)
}

pub fn whole_line(context: &mut Context<'_>) -> CommandResult {
    cut_unnoticed(context, 0..context.text().len());
    Ok(Flow::Done)
}

pub fn copy_to_row_end(context: &mut Context<'_>) -> CommandResult {
    copy(context, context.reach(Motion::RowEnd)?);
    Ok(Flow::Done)
}

pub fn region(context: &mut Context<'_>) -> CommandResult {
    cut(context, context.between(mark(context)));
    Ok(Flow::Done)
}

pub fn copy_region(context: &mut Context<'_>) -> CommandResult {
    copy(context, context.between(mark(context)));
    Ok(Flow::Done)
}

pub fn set_mark(context: &mut Context<'_>) -> CommandResult {
    put_mark(context);
    Ok(Flow::Done)
}

pub fn exchange_mark(context: &mut Context<'_>) -> CommandResult {
    let mark = mark(context);
    put_mark(context);
    context.line.buffer.move_to(mark);
    Ok(Flow::Done)
}
