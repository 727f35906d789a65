//! Typing, pasting and yanking.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;
use zeroize::Zeroizing;

use super::{ED_IGNORE, EM_YANK, YANK_POP, vi};
use crate::Place;
use crate::line::graphemes::{forward, row_end};
use crate::line::motion::Motion;
use crate::read::{Context, Flow, Overwrite, Step, Stop};

/// Text that the same key, or its companion, would swap for other text.
#[derive(Clone, Debug)]
pub enum Inserted {
    Yank { range: Range<usize>, age: usize },
    LastWord { range: Range<usize>, place: Place },
}

impl Context<'_> {
    pub fn insert(&mut self, text: &str) -> Step {
        self.read.buffer.insert(text)?;
        Ok(Flow::Done)
    }

    /// Puts `text` in place of `range`, and returns where it is now.
    pub fn swap_in(&mut self, range: Range<usize>, text: &str) -> Result<Range<usize>, Stop> {
        self.read.buffer.replace(range.clone(), text)?;
        Ok(range.start..self.cursor())
    }

    pub fn type_character(&mut self, character: char) -> Step {
        if character == '\0' {
            return Err(Stop::Bell);
        }
        let (text, cursor, mut count) = (self.text(), self.cursor(), self.count());
        let overwritten = match self.read.overwrite {
            // A combining mark belongs to the character before it.
            Overwrite::On if count == 1 && character.width() != Some(0) => 1,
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
            (typed, 1) => self.read.buffer.replace(cursor..end, typed)?,
            (typed, _) => self.read.buffer.replace(cursor..end, &typed.repeat(count))?,
        }
        if self.read.overwrite == Overwrite::Once { vi::command_mode(self) } else { Ok(Flow::Done) }
    }
}

/// Inserts pasted text in any mode, as one step of undo.
pub fn paste(context: &mut Context<'_>, text: &str) -> Step {
    context.read.previous = &ED_IGNORE;
    context.read.buffer.end_undo_step();
    if let Some(repeat) = context.recording() {
        repeat.record_text(text);
    } else if context.read.command_mode {
        context.read.buffer.set_checkpoint();
    }
    if context.read.overwrite == Overwrite::Once {
        context.swap_in(context.reach(Motion::Right)?, text)?;
        return vi::command_mode(context);
    }
    context.insert(text)
}

pub fn toggle_overwrite(context: &mut Context<'_>) -> Step {
    let overwrite = &mut context.read.overwrite;
    *overwrite = if *overwrite == Overwrite::Off { Overwrite::On } else { Overwrite::Off };
    Ok(Flow::Done)
}

pub fn previous_word(context: &mut Context<'_>) -> Step {
    let word = Zeroizing::new(context.text()[context.reach(Motion::WordBack)?].to_owned());
    context.insert(&word)
}

/// The mark goes before the text. With a count, so does the cursor.
pub fn yank(context: &mut Context<'_>) -> Step {
    let start = context.cursor();
    if !context.memory.kill_ring.get(0).is_empty() {
        context.put_mark();
    }
    yank_over(context, start..start, 0)?;
    if context.count() != 1 {
        context.read.buffer.move_to(start);
    }
    Ok(Flow::Done)
}

pub fn yank_pop(context: &mut Context<'_>) -> Step {
    let follows_yank = [&EM_YANK, &YANK_POP].contains(&context.read.previous);
    match context.read.inserted.take() {
        Some(Inserted::Yank { range, age }) if follows_yank => yank_over(context, range, age + context.count()),
        _ => Err(Stop::Bell),
    }
}

fn yank_over(context: &mut Context<'_>, range: Range<usize>, age: usize) -> Step {
    context.read.inserted = None;
    context.read.buffer.replace(range.clone(), context.memory.kill_ring.get(age))?;
    context.read.inserted = Some(Inserted::Yank { range: range.start..context.cursor(), age });
    Ok(Flow::Done)
}
