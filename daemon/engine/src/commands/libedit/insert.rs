//! Typing, pasting and yanking.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;
use zeroize::Zeroizing;

use super::kill::put_mark;
use super::repeat::recording;
use super::{EM_YANK, YANK_POP, vi};
use crate::command::{AwaitedKind, CommandResult, Context, Flow, NOTHING, Stop, await_character};
use crate::line::graphemes::{forward, row_end};
use crate::line::motion::Motion;
use crate::state::{Inserted, Overwrite};

pub fn type_character(context: &mut Context<'_>, character: char) -> CommandResult {
    if character == '\0' {
        return Err(Stop::Bell);
    }
    let (text, cursor, mut count) = (context.text(), context.cursor(), context.count());
    let overwritten = match context.line.overwrite {
        // A combining mark belongs to the character before it.
        Overwrite::On if count == 1 && editd_text::char_width(character) > 0 => 1,
        Overwrite::Once => count,
        _ => 0,
    };
    let mut end = cursor;
    if overwritten > 0 {
        let row = &text[..row_end(text, cursor)];
        end = forward(row, cursor, overwritten);
        if count > 1 {
            count = row[cursor..end].graphemes(true).count();
        }
    }
    match (character.encode_utf8(&mut [0; 4]), count) {
        (typed, 1) => context.line.buffer.replace(cursor..end, typed)?,
        (typed, _) => context.line.buffer.replace(cursor..end, &typed.repeat(count))?,
    }
    if context.line.overwrite == Overwrite::Once { vi::command_mode(context) } else { Ok(Flow::Done) }
}

/// Inserts pasted text in any mode, as one step of undo.
pub fn paste(context: &mut Context<'_>, text: &str) -> CommandResult {
    context.recent.previous = &NOTHING;
    context.line.buffer.end_undo_step();
    if let Some(repeat) = recording(context) {
        repeat.record_text(text);
    } else if context.line.command_mode {
        context.line.buffer.set_checkpoint();
    }
    if context.line.overwrite == Overwrite::Once {
        context.swap_in(context.reach(Motion::Right)?, text)?;
        return vi::command_mode(context);
    }
    context.insert(text)
}

pub fn toggle_overwrite(context: &mut Context<'_>) -> CommandResult {
    let overwrite = &mut context.line.overwrite;
    *overwrite = if *overwrite == Overwrite::Off { Overwrite::On } else { Overwrite::Off };
    Ok(Flow::Done)
}

pub fn previous_word(context: &mut Context<'_>) -> CommandResult {
    let word = Zeroizing::new(context.text()[context.reach(Motion::WordBack)?].to_owned());
    context.insert(&word)
}

/// The mark goes before the text. With a count, so does the cursor.
pub fn yank(context: &mut Context<'_>) -> CommandResult {
    let start = context.cursor();
    if !context.memory.kill_ring.get(0).is_empty() {
        put_mark(context);
    }
    yank_over(context, start..start, 0)?;
    if context.count() != 1 {
        context.line.buffer.move_to(start);
    }
    Ok(Flow::Done)
}

pub fn yank_pop(context: &mut Context<'_>) -> CommandResult {
    let follows_yank = [&EM_YANK, &YANK_POP].contains(&context.recent.previous);
    match context.line.inserted.take() {
        Some(Inserted::Yank { range, age }) if follows_yank => yank_over(context, range, age + context.count()),
        _ => Err(Stop::Bell),
    }
}

fn yank_over(context: &mut Context<'_>, range: Range<usize>, age: usize) -> CommandResult {
    context.line.inserted = None;
    context.line.buffer.replace(range.clone(), context.memory.kill_ring.get(age))?;
    context.line.inserted = Some(Inserted::Yank { range: range.start..context.cursor(), age });
    Ok(Flow::Done)
}

pub fn quoted() -> CommandResult {
    await_character(AwaitedKind::Quoted, |context, character| {
        if let Some(repeat) = recording(context) {
            repeat.record(character.encode_utf8(&mut [0; 4]));
        }
        type_character(context, character)
    })
}
