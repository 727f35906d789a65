//! vi's changes of mode, and the commands that come with them.

use super::movement::{await_object, operate, operate_on_row};
use super::repeat::begin_change;
use crate::command::{AwaitedKind, CommandResult, Context, Effect, Flow, Stop, await_character};
use crate::line::graphemes::{ends_row, next, previous, starts_row};
use crate::line::motion::Motion;
use crate::line::text_object::Extent;
use crate::state::{Operator, Overwrite};

/// Steps over the character under the cursor, if there is one in this row.
pub fn step_past_cursor(context: &mut Context<'_>) {
    if !ends_row(context.text(), context.cursor()) {
        context.line.buffer.move_to(next(context.text(), context.cursor()));
    }
}

fn begin_insertion(context: &mut Context<'_>) -> CommandResult {
    begin_change(context);
    context.line.command_mode = false;
    Ok(Flow::Done)
}

pub fn command_mode(context: &mut Context<'_>) -> CommandResult {
    (context.line.command_mode, context.line.overwrite) = (true, Overwrite::Off);
    if !starts_row(context.text(), context.cursor()) {
        context.line.buffer.move_to(previous(context.text(), context.cursor()));
    }
    Ok(Flow::Done)
}

pub fn insert(context: &mut Context<'_>) -> CommandResult {
    if context.line.operator.is_some() {
        return await_object(Extent::Inner);
    }
    begin_insertion(context)
}

pub fn append(context: &mut Context<'_>) -> CommandResult {
    if context.line.operator.is_some() {
        return await_object(Extent::Around);
    }
    step_past_cursor(context);
    begin_insertion(context)
}

pub fn insert_at(context: &mut Context<'_>, motion: Motion) -> CommandResult {
    context.line.buffer.move_to(context.target(motion)?.offset);
    begin_insertion(context)
}

pub fn open_row(context: &mut Context<'_>) -> CommandResult {
    insert_at(context, Motion::RowEnd)?;
    context.insert("\n")
}

pub fn replace_mode(context: &mut Context<'_>) -> CommandResult {
    context.line.overwrite = Overwrite::On;
    begin_insertion(context)
}

/// The next key goes through the insert keymap, so that Esc gives up.
pub fn replace_character(context: &mut Context<'_>) -> CommandResult {
    if context.line.buffer.at_end() {
        return Err(Stop::Bell);
    }
    context.line.overwrite = Overwrite::Once;
    begin_insertion(context)?;
    Ok(Flow::Continue)
}

pub fn substitute_character(context: &mut Context<'_>) -> CommandResult {
    operate(context, Operator::Change, context.reach(Motion::Right).unwrap_or(context.between(context.cursor())))
}

pub fn change_to_row_end(context: &mut Context<'_>) -> CommandResult {
    operate(context, Operator::Change, context.reach(Motion::RowEnd)?)
}

pub fn operator(context: &mut Context<'_>, operator: Operator) -> CommandResult {
    match context.line.operator.replace(operator) {
        None => Ok(Flow::Continue),
        Some(waiting) if waiting == operator => operate_on_row(context, operator),
        Some(_) => Err(Stop::Bell),
    }
}

/// As in libedit, the cursor stays on the first character of the text, and a count is ignored.
pub fn put(context: &mut Context<'_>, after: bool) -> CommandResult {
    if context.memory.kill_ring.get(0).is_empty() {
        return Err(Stop::Bell);
    }
    begin_change(context);
    if after {
        step_past_cursor(context);
    }
    let start = context.cursor();
    context.line.buffer.insert(context.memory.kill_ring.get(0))?;
    context.line.buffer.move_to(start);
    Ok(Flow::Done)
}

pub fn undo(context: &mut Context<'_>) -> CommandResult {
    context.line.buffer.swap_with_checkpoint().map(|()| Flow::Done).ok_or(Stop::Bell)
}

pub fn alias(context: &mut Context<'_>) -> CommandResult {
    if !context.options.aliases {
        return Err(Stop::Bell);
    }
    await_character(AwaitedKind::Alias, |_, character| Effect::Alias(format!("_{character}")).into())
}
