//! Commands that act on the read as a whole: ending it, redrawing it, undoing it.

use editd_protocol::limits::{FRAME_BYTES, LIST_ITEMS};
use editd_protocol::{Ending, Question, Until};
use editd_tokenizer::{Status, split_entered};

use super::{Walk, history};
use crate::TooLarge;
use crate::input::{ESCAPE, Key};
use crate::line::graphemes::starts_row;
use crate::read::{Context, Flow, Overwrite, Step, Stop, Wait};

/// What a frame spends on each word besides its text, and on the rest of the message.
const WORD_OVERHEAD: usize = 8;
const MESSAGE_OVERHEAD: usize = 1024;
/// Any step of undo may move the whole line. Others get a turn when this much may have been moved.
const RETRACED_BYTES: usize = 1 << 20;

pub fn accept(context: &mut Context<'_>) -> Step {
    match context.read.options.until {
        Until::Enter => context.finish(Ending::Line(context.text().to_owned())),
        Until::ClientAgrees => context.ask(Question::IsComplete { line: context.text().to_owned() }, Wait::IsComplete),
        Until::WordsComplete => {
            let tokens = split_entered(context.text());
            if tokens.status != Status::Complete {
                return continue_line(context, true);
            }
            if tokens.argv.len() > LIST_ITEMS {
                return Err(Stop::Refused(format!("a line can have {LIST_ITEMS} words at most")));
            }
            let words: usize = tokens.argv.iter().map(|word| word.len() + WORD_OVERHEAD).sum();
            TooLarge::check("the line with its words", context.text().len() + words, FRAME_BYTES - MESSAGE_OVERHEAD)?;
            context.finish(Ending::Words { line: context.text().to_owned(), words: tokens.argv })
        }
    }
}

/// Enter has not ended the read, so it adds a row.
pub fn continue_line(context: &mut Context<'_>, at_end: bool) -> Step {
    if at_end {
        context.read.buffer.move_to(usize::MAX);
    }
    // The Enter is no part of a change for `.` to make again.
    (context.read.command_mode, context.read.repeat) = (false, None);
    context.insert("\n")
}

/// An empty row that the program has asked for counts as an empty line, as it does in a shell.
pub fn end_if_empty(context: &mut Context<'_>) -> Step {
    let on_empty_last_row = context.read.buffer.at_end() && starts_row(context.text(), context.cursor());
    if context.text().is_empty() || on_empty_last_row && context.read.options.until != Until::Enter {
        context.finish(Ending::EndOfFile)
    } else {
        Err(Stop::Bell)
    }
}

/// Every row gets a `#`, or the later ones would still run.
pub fn comment_out(context: &mut Context<'_>) -> Step {
    if let Some(first) = context.text().find('\n') {
        let rest = context.text()[first..].replace('\n', "\n#");
        context.read.buffer.replace(first..context.text().len(), &rest)?;
    }
    context.read.buffer.replace(0..0, "#")?;
    accept(context)
}

pub fn start_over(context: &mut Context<'_>) -> Step {
    let read = &mut *context.read;
    read.buffer.remove(0..read.buffer.len());
    read.buffer.forget_checkpoint();
    (read.mark, read.command_mode, read.overwrite, read.walk) = (0, false, Overwrite::Off, Walk::default());
    Ok(Flow::Done)
}

pub fn clear_screen(context: &mut Context<'_>) -> Step {
    context.read.display.clear = true;
    Ok(Flow::Done)
}

pub fn redisplay(context: &mut Context<'_>) -> Step {
    context.read.display.screen.redraw();
    Ok(Flow::Done)
}

pub fn meta_next(context: &mut Context<'_>) -> Step {
    // Esc itself may be bound to this, and must not come back for ever.
    if context.read.current.key != ESCAPE {
        context.input.put_back(Key::Char(ESCAPE));
    }
    Ok(Flow::Continue)
}

/// Undoes or redoes as many steps as the count says.
pub fn retrace(context: &mut Context<'_>, forward: bool) -> Step {
    let (count, read) = (context.count(), &mut *context.read);
    let now = count.min(1 + RETRACED_BYTES / read.buffer.len().max(1024));
    for _ in 0..now {
        if forward { read.buffer.redo() } else { read.buffer.undo() }.ok_or(Stop::Bell)?;
    }
    if now == count {
        return Ok(Flow::Done);
    }
    (read.count, read.yielded) = (Some(count - now), true);
    Err(Stop::Busy)
}

/// A secret is never written to a file.
pub fn edit_externally(context: &mut Context<'_>, then_accept: bool) -> Step {
    if context.read.options.secret {
        return Err(Stop::Bell);
    }
    context.ask(Question::ExternalEdit { line: context.text().to_owned() }, Wait::ExternalEdit { then_accept })
}

pub fn edit_and_accept(context: &mut Context<'_>) -> Step {
    if context.read.count.is_some() {
        history::numbered_entry(context)?;
    }
    edit_externally(context, true)
}
