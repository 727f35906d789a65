//! The count before a command.

use super::EM_UNIVERSAL_ARGUMENT;
use super::insert::type_character;
use super::movement::travel;
use crate::command::{CommandResult, Context, Flow, Stop};
use crate::limits::REPEAT_COUNT;
use crate::line::motion::Motion;

fn set(context: &mut Context<'_>, count: usize) -> CommandResult {
    if count > REPEAT_COUNT {
        return Err(Stop::Refused(format!("a count can be {REPEAT_COUNT} at most")));
    }
    context.line.count = Some(count);
    Ok(Flow::Continue)
}

fn typed_digit(context: &Context<'_>) -> Result<usize, Stop> {
    context.recent.current.key.to_digit(10).map(|digit| digit as usize).ok_or(Stop::Bell)
}

pub fn argument_digit(context: &mut Context<'_>) -> CommandResult {
    set(context, context.line.count.unwrap_or(0) * 10 + typed_digit(context)?)
}

pub fn digit(context: &mut Context<'_>) -> CommandResult {
    let digit = typed_digit(context)?;
    match context.line.count {
        None => type_character(context, context.recent.current.key),
        Some(_) if *context.recent.previous == EM_UNIVERSAL_ARGUMENT => set(context, digit),
        Some(_) => argument_digit(context),
    }
}

pub fn zero(context: &mut Context<'_>) -> CommandResult {
    if context.line.count.is_some() { argument_digit(context) } else { travel(context, Motion::RowStart) }
}

pub fn times_four(context: &mut Context<'_>) -> CommandResult {
    set(context, context.count() * 4)
}
