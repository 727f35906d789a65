//! Moves the cursor, or applies vi's waiting operator over the same distance.

use std::ops::Range;

use super::kill::{copy, cut};
use crate::command::{AwaitedKind, CommandResult, Context, Flow, Stop, await_character};
use crate::line::graphemes::{ends_row, next, row, starts_row};
use crate::line::motion::{Find, Motion, Word};
use crate::line::text_object::{self, Extent};
use crate::state::Operator;

pub fn travel(context: &mut Context<'_>, motion: Motion) -> CommandResult {
    let Some(operator) = context.line.operator else {
        context.line.buffer.move_to(context.target(motion)?.offset);
        return Ok(Flow::Done);
    };
    let mut range = context.reach(motion)?;
    // In libedit a motion that goes nowhere takes one character.
    if range.is_empty() && !ends_row(context.text(), range.end) {
        range.end = next(context.text(), range.end);
    }
    operate(context, operator, range)
}

pub fn operate(context: &mut Context<'_>, operator: Operator, range: Range<usize>) -> CommandResult {
    match operator {
        Operator::Yank => copy(context, range),
        Operator::Change | Operator::Delete => cut(context, range),
    }
    context.line.command_mode &= operator != Operator::Change;
    Ok(Flow::Done)
}

pub fn operate_on_row(context: &mut Context<'_>, operator: Operator) -> CommandResult {
    operate(context, operator, row(context.text(), context.cursor()))?;
    if operator == Operator::Delete && !context.text().is_empty() {
        // The emptied row goes too.
        let newline = context.cursor().min(context.text().len() - 1);
        context.line.buffer.remove(newline..newline + 1);
        context.line.buffer.move_to(context.target(Motion::RowStart)?.offset);
    }
    Ok(Flow::Done)
}

pub fn await_find(find: Find) -> CommandResult {
    await_character(AwaitedKind::Argument, move |context, character| {
        context.memory.find = Some((find, character));
        travel(context, Motion::Find(find, character))
    })
}

pub fn await_object(extent: Extent) -> CommandResult {
    await_character(AwaitedKind::Argument, move |context, name| {
        let range = text_object::resolve(context.text(), context.cursor(), extent, name, context.count());
        let (range, operator) = range.zip(context.line.operator).ok_or(Stop::Bell)?;
        operate(context, operator, range.clone())?;
        context.line.buffer.move_to(range.start);
        Ok(Flow::Done)
    })
}

fn take_offer(context: &mut Context<'_>, motion: Option<Motion>) -> Option<CommandResult> {
    let taken = context.offer_up_to(motion)?;
    Some(context.insert(&taken))
}

pub fn right(context: &mut Context<'_>) -> CommandResult {
    let stays_on_text = context.line.command_mode && context.line.operator.is_none();
    if stays_on_text && next(context.text(), context.cursor()) == context.text().len() {
        return Err(Stop::Bell);
    }
    take_offer(context, None).unwrap_or_else(|| travel(context, Motion::Right))
}

pub fn word_forward(context: &mut Context<'_>) -> CommandResult {
    take_offer(context, Some(Motion::WordForward)).unwrap_or_else(|| travel(context, Motion::WordForward))
}

/// In emacs mode, a second press goes on to the start of the whole text.
pub fn to_beginning(context: &mut Context<'_>) -> CommandResult {
    if context.is_vi() {
        return travel(context, Motion::FirstNonBlank);
    }
    let offset =
        if starts_row(context.text(), context.cursor()) { 0 } else { context.target(Motion::RowStart)?.offset };
    context.line.buffer.move_to(offset);
    Ok(Flow::Done)
}

/// In emacs mode, a second press goes on to the end of the whole text.
pub fn to_end(context: &mut Context<'_>) -> CommandResult {
    if let Some(step) = take_offer(context, None) {
        return step;
    }
    if !context.is_vi() && ends_row(context.text(), context.cursor()) {
        context.line.buffer.move_to(usize::MAX);
    }
    travel(context, Motion::RowEnd)
}

pub fn vi_word(context: &mut Context<'_>, word: Word) -> CommandResult {
    let is_change = context.line.operator == Some(Operator::Change);
    travel(context, if is_change { Motion::ViChange(word) } else { Motion::ViForward(word) })
}

pub fn find_again(context: &mut Context<'_>, reversed: bool) -> CommandResult {
    let (find, character) = context.memory.find.ok_or(Stop::Bell)?;
    travel(context, Motion::Find(Find { forward: find.forward != reversed, ..find }, character))
}
