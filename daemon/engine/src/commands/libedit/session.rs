//! Commands that act on the read as a whole: ending it, redrawing it, undoing it.

use editd_protocol::{Ending, Until};

use super::history;
use crate::command::{CommandResult, Context, Effect, Flow, Stop};
use crate::input::{ESCAPE, Key};
use crate::line::graphemes::starts_row;
use crate::line::indent;
use crate::state::{Mark, Overwrite, Walk};

/// Any step of undo may move the whole line. Others get a turn when this much may have been moved.
const RETRACED_BYTES: usize = 1 << 20;

/// Enter has not ended the read, so it adds a row.
pub fn continue_line(context: &mut Context<'_>, at_end: bool) -> CommandResult {
    if at_end {
        context.line.buffer.move_to(usize::MAX);
    }
    // The Enter is no part of a change for `.` to make again.
    (context.line.command_mode, context.recent.repeat) = (false, None);
    let done = context.insert("\n")?;
    let indentation =
        context.options.auto_indent.as_ref().map(|rule| indent::for_new_row(context.text(), context.cursor(), rule));
    indentation.filter(|text| !text.is_empty()).map_or(Ok(done), |text| context.insert(&text))
}

/// An empty row that the program has asked for counts as an empty line, as it does in a shell.
pub fn end_if_empty(context: &mut Context<'_>) -> CommandResult {
    let on_empty_last_row = context.line.buffer.at_end() && starts_row(context.text(), context.cursor());
    if context.text().is_empty() || on_empty_last_row && context.options.until != Until::Enter {
        Effect::Finish(Ending::EndOfFile).into()
    } else {
        Err(Stop::Bell)
    }
}

/// Every row gets a `#`, or the later ones would still run.
pub fn comment_out(context: &mut Context<'_>) -> CommandResult {
    if let Some(first) = context.text().find('\n') {
        let rest = context.text()[first..].replace('\n', "\n#");
        context.line.buffer.replace(first..context.text().len(), &rest)?;
    }
    context.line.buffer.replace(0..0, "#")?;
    Effect::Accept.into()
}

pub fn start_over(context: &mut Context<'_>) -> CommandResult {
    let line = &mut *context.line;
    line.buffer.remove(0..line.buffer.len());
    line.buffer.forget_checkpoint();
    (line.mark, line.command_mode, line.overwrite, line.walk) =
        (Mark::Bytes(0), false, Overwrite::Off, Walk::default());
    Ok(Flow::Done)
}

pub fn meta_next(context: &mut Context<'_>) -> CommandResult {
    // Esc itself may be bound to this, and must not come back for ever.
    if context.recent.current.key != ESCAPE {
        context.input.put_back(Key::Char(ESCAPE));
    }
    Ok(Flow::Continue)
}

/// Undoes or redoes as many steps as the count says.
pub fn retrace(context: &mut Context<'_>, forward: bool) -> CommandResult {
    let (count, line) = (context.count(), &mut *context.line);
    let now = count.min(1 + RETRACED_BYTES / line.buffer.len().max(1024));
    for _ in 0..now {
        if forward { line.buffer.redo() } else { line.buffer.undo() }.ok_or(Stop::Bell)?;
    }
    if now == count {
        return Ok(Flow::Done);
    }
    line.count = Some(count - now);
    Err(Stop::Yield)
}

/// A secret is never written to a file.
pub fn edit_externally(context: &mut Context<'_>, then_accept: bool) -> CommandResult {
    if context.options.secret {
        return Err(Stop::Bell);
    }
    Effect::EditExternally { then_accept }.into()
}

pub fn edit_and_accept(context: &mut Context<'_>) -> CommandResult {
    if context.line.count.is_some() {
        history::numbered_entry(context)?;
    }
    edit_externally(context, true)
}
