//! Recording keys, and typing them again.

use super::edit::done_if;
use crate::TooLarge;
use crate::command::{CommandResult, Context, Flow, Stop};
use crate::input::Piece;
use crate::limits::PUSHED_BYTES;
use crate::state::KeyboardMacro;

/// Notes a typed key or a paste. A macro that grows past the limit is dropped.
pub fn record(context: &mut Context<'_>, text: &str, is_paste: bool) {
    let recorded = &mut context.memory.readline.keyboard_macro;
    if !recorded.is_recording || context.input.depth() > 0 || context.options.secret {
        return;
    }
    recorded.bytes += size_of::<Piece>() + text.len();
    recorded.pieces.push(if is_paste { Piece::Text(text.into()) } else { Piece::Keys(text.into()) });
    if recorded.bytes > PUSHED_BYTES {
        *recorded = KeyboardMacro::default();
    }
}

/// With an argument, the last macro runs and is added to.
pub fn start(context: &mut Context<'_>) -> CommandResult {
    if context.memory.readline.keyboard_macro.is_recording {
        return abort(context);
    }
    match context.line.count {
        Some(_) => play(context, 1)?,
        None => context.memory.readline.keyboard_macro = KeyboardMacro::default(),
    }
    context.memory.readline.keyboard_macro.is_recording = true;
    Ok(Flow::Done)
}

/// The key that runs a command of these is no part of the macro.
fn forget_own_key(context: &mut Context<'_>) {
    if context.input.depth() == 0 && !context.options.secret {
        context.memory.readline.keyboard_macro.pieces.pop();
    }
}

pub fn end(context: &mut Context<'_>) -> CommandResult {
    done_if(std::mem::take(&mut context.memory.readline.keyboard_macro.is_recording))?;
    forget_own_key(context);
    play(context, context.count().saturating_sub(1)).map(|()| Flow::Done)
}

pub fn call(context: &mut Context<'_>) -> CommandResult {
    let recorded = &context.memory.readline.keyboard_macro;
    if recorded.is_recording {
        forget_own_key(context);
        return Err(Stop::Bell);
    }
    done_if(!recorded.pieces.is_empty())?;
    play(context, usize::try_from(context.argument()).unwrap_or(0)).map(|()| Flow::Done)
}

fn play(context: &mut Context<'_>, times: usize) -> Result<(), Stop> {
    let (depth, recorded) = (context.macro_depth()?, &context.memory.readline.keyboard_macro);
    TooLarge::check("the queued input", recorded.bytes.saturating_mul(times), PUSHED_BYTES)?;
    (0..times).for_each(|_| context.input.macros.prepend(&recorded.pieces, depth));
    Ok(())
}

/// Ends any macro that is being run or recorded.
pub fn abort(context: &mut Context<'_>) -> CommandResult {
    if std::mem::take(&mut context.memory.readline.keyboard_macro.is_recording) {
        forget_own_key(context);
    }
    if context.input.depth() > 0 {
        context.input.drop_macros();
    }
    Err(Stop::Bell)
}
