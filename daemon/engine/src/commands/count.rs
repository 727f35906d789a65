//! The count before a command.

use super::EM_UNIVERSAL_ARGUMENT;
use crate::limits::REPEAT_COUNT;
use crate::line::motion::Motion;
use crate::read::{Context, Flow, Step, Stop};

fn set(context: &mut Context<'_>, count: usize) -> Step {
    if count > REPEAT_COUNT {
        return Err(Stop::Refused(format!("a count can be {REPEAT_COUNT} at most")));
    }
    context.read.count = Some(count);
    Ok(Flow::Continue)
}

fn typed_digit(context: &Context<'_>) -> Result<usize, Stop> {
    context.read.current.key.to_digit(10).map(|digit| digit as usize).ok_or(Stop::Bell)
}

pub fn argument_digit(context: &mut Context<'_>) -> Step {
    set(context, context.read.count.unwrap_or(0) * 10 + typed_digit(context)?)
}

pub fn digit(context: &mut Context<'_>) -> Step {
    let digit = typed_digit(context)?;
    match context.read.count {
        None => context.type_character(context.read.current.key),
        Some(_) if *context.read.previous == EM_UNIVERSAL_ARGUMENT => set(context, digit),
        Some(_) => argument_digit(context),
    }
}

pub fn zero(context: &mut Context<'_>) -> Step {
    if context.read.count.is_some() { argument_digit(context) } else { context.travel(Motion::RowStart) }
}

pub fn times_four(context: &mut Context<'_>) -> Step {
    set(context, context.count() * 4)
}
