//! Moving the cursor and the mark.

use editd_text::width;

use super::edit::{self, done_if, go};
use super::words;
use crate::command::{AwaitedKind, CommandResult, Context, Flow, Stop, await_character};
use crate::line::graphemes::{next, previous};
use crate::line::motion::Motion;

/// `sign` is 1 to go right, and -1 to go left.
pub fn by_characters(context: &mut Context<'_>, sign: isize) -> CommandResult {
    let count = sign * context.argument();
    if let Some(taken) = (count > 0).then(|| take_offer(context, None)).flatten() {
        return taken;
    }
    let text = context.text();
    // In command mode the cursor stays on a character.
    let end = if context.line.command_mode && count > 0 { previous(text, text.len()) } else { text.len() };
    let (offset, arrived) = words::characters(&text[..end.max(context.cursor())], context.cursor(), count);
    go(context, offset)?;
    done_if(arrived)
}

pub fn by_words(context: &mut Context<'_>, sign: isize) -> CommandResult {
    let count = sign * context.argument();
    let taken = (count > 0).then(|| take_offer(context, Some(Motion::WordForward))).flatten();
    taken.unwrap_or_else(|| go(context, words::words(context.text(), context.cursor(), count)))
}

pub fn to_end(context: &mut Context<'_>) -> CommandResult {
    take_offer(context, None).unwrap_or_else(|| go(context, edit::row(context).end))
}

fn take_offer(context: &mut Context<'_>, motion: Option<Motion>) -> Option<CommandResult> {
    let taken = context.offer_up_to(motion)?;
    Some(edit::insert(context, &taken))
}

/// Goes the window's width, which is the same column of another row.
pub fn by_screen_rows(context: &mut Context<'_>, sign: isize) -> CommandResult {
    let (text, mut offset) = (context.text(), context.cursor());
    let mut columns = usize::from(context.size.columns);
    while columns > 0 {
        let reached = if sign < 0 { previous(text, offset) } else { next(text, offset) };
        if reached == offset {
            break;
        }
        columns = columns.saturating_sub(width(&text[edit::ordered(offset, reached)]).max(1));
        offset = reached;
    }
    go(context, offset)?;
    done_if(columns == 0)
}

pub fn to_character(sign: isize) -> CommandResult {
    await_character(AwaitedKind::Argument, move |context, wanted| {
        let (offset, arrived) = words::find(context.text(), context.cursor(), wanted, sign * context.argument());
        go(context, offset)?;
        done_if(arrived)
    })
}

/// An argument says where, in characters.
pub fn set_mark(context: &mut Context<'_>) -> CommandResult {
    let offset = match context.line.count {
        None => context.cursor(),
        Some(_) => match words::characters(context.text(), 0, context.argument()) {
            (offset, true) => offset,
            (_, false) => return Err(Stop::Bell),
        },
    };
    edit::set_mark(context, offset);
    Ok(Flow::Done)
}

pub fn exchange_mark(context: &mut Context<'_>) -> CommandResult {
    let (mark, cursor) = (edit::mark(context), context.cursor());
    edit::set_mark(context, cursor);
    edit::highlight(context, edit::ordered(mark, cursor));
    go(context, mark)
}
