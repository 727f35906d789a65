//! vi's `.`: the command that began the last change, and the keys that followed it in insert mode.

use crate::command::{CommandResult, Context, Invocation, Repeat, Stop};
use crate::limits::MACRO_DEPTH;

/// The change that keys typed now belong to.
pub fn recording<'a>(context: &'a mut Context<'_>) -> Option<&'a mut Repeat> {
    context.recent.repeat.as_mut().filter(|_| !context.line.command_mode)
}

/// The running command is about to make a change that `u` takes back and `.` repeats.
pub fn begin_change(context: &mut Context<'_>) {
    context.line.buffer.set_checkpoint();
    if context.recent.current.from_command_mode && !context.options.secret {
        context.recent.repeat = Some(Repeat::new(context.recent.current, context.line.count, context.line.operator));
    }
}

pub fn last_change(context: &mut Context<'_>) -> CommandResult {
    let (line, recent, depth) = (&mut *context.line, &mut *context.recent, context.input.depth() + 1);
    let repeat = recent.repeat.as_ref().filter(|repeat| repeat.is_whole() && depth <= MACRO_DEPTH).ok_or(Stop::Bell)?;
    (line.count, line.operator) = (line.count.or(repeat.count), repeat.operator);
    recent.current = Invocation { argument: None, ..repeat.invocation };
    let pieces = repeat.pieces.clone();
    // If the command fails here, its text must not run as commands.
    let flow = (recent.current.command.run)(context)?;
    context.input.macros.prepend(&pieces, depth);
    Ok(flow)
}
