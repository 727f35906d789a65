//! Killing and yanking.

use editd_protocol::Mode;

use super::edit::{self, done_if, go};
use super::{keyboard_macro, words};
use crate::command::{CommandResult, Context, Flow, Stop};
use crate::line::graphemes::next;
use crate::state::Series;

/// Kills from the cursor, and in emacs mode leaves the mark there.
pub fn up_to(context: &mut Context<'_>, offset: usize) -> CommandResult {
    if offset != context.cursor() {
        edit::kill(context, context.cursor(), offset)?;
    }
    if context.mode == Mode::Emacs {
        edit::set_mark(context, context.cursor());
    }
    Ok(Flow::Done)
}

/// `sign` is 1 for the words after the cursor, and -1 for those before it.
pub fn word(context: &mut Context<'_>, sign: isize) -> CommandResult {
    up_to(context, words::words(context.text(), context.cursor(), sign * context.argument()))
}

pub fn line(context: &mut Context<'_>, forward: bool) -> CommandResult {
    if forward == context.line.negative {
        return to_start(context);
    }
    // At the end of a row that is not the last, it joins the next one.
    let end = edit::row(context).end;
    up_to(context, if end == context.cursor() { next(context.text(), end) } else { end })
}

pub fn to_start(context: &mut Context<'_>) -> CommandResult {
    let start = edit::row(context).start;
    done_if(start < context.cursor())?;
    up_to(context, start)
}

pub fn whole_line(context: &mut Context<'_>) -> CommandResult {
    edit::kill(context, 0, context.text().len())
}

/// Kills back over words that `is_gap` separates.
pub fn rub_out(context: &mut Context<'_>, is_gap: fn(char) -> bool) -> CommandResult {
    done_if(context.cursor() > 0)?;
    let count = context.argument().max(1).unsigned_abs();
    up_to(context, words::back_over(context.text(), context.cursor(), count, is_gap))
}

pub fn region(context: &mut Context<'_>) -> CommandResult {
    edit::kill(context, edit::mark(context), context.cursor())
}

pub fn copy_region(context: &mut Context<'_>) -> CommandResult {
    edit::copy(context, context.cursor(), edit::mark(context));
    Ok(Flow::Done)
}

/// Whole words are copied, also from inside one.
pub fn copy_word(context: &mut Context<'_>, sign: isize) -> CommandResult {
    let count = sign * context.argument();
    let far = words::words(context.text(), context.cursor(), count);
    edit::copy(context, words::words(context.text(), far, -count), far);
    Ok(Flow::Done)
}

/// The entry of the kill ring that is yanked next.
pub fn top(context: &mut Context<'_>) -> Result<String, Stop> {
    if context.memory.kill_ring.is_empty() {
        keyboard_macro::abort(context)?;
    }
    Ok(context.memory.kill_ring.get(context.memory.readline.yank_age).to_owned())
}

pub fn yank(context: &mut Context<'_>) -> CommandResult {
    let text = top(context)?;
    context.line.readline.series = Series::Yank;
    edit::set_mark(context, context.cursor());
    edit::insert(context, &text)
}

pub fn yank_pop(context: &mut Context<'_>) -> CommandResult {
    done_if(matches!(context.line.readline.series, Series::Yank))?;
    let (yanked, cursor) = (top(context)?, context.cursor());
    // vi leaves the cursor on the last character that it put.
    let end = if context.line.command_mode { next(context.text(), cursor) } else { cursor };
    done_if(context.text()[..end].ends_with(&yanked))?;
    edit::delete(context, end - yanked.len()..end)?;
    context.memory.readline.yank_age += 1;
    yank(context)?;
    go(context, words::characters(context.text(), context.cursor(), -isize::from(context.line.command_mode)).0)
}
