//! Moves the cursor, or applies vi's waiting operator over the same distance.

use std::ops::Range;

use editd_protocol::Question;

use crate::focus::{Awaited, Focus};
use crate::line::graphemes::{ends_row, next, row, starts_row};
use crate::line::motion::{self, Find, Motion, Target, Word};
use crate::line::text_object;
use crate::read::{Context, Flow, Step, Stop, Wait};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Change,
    Delete,
    Yank,
}

impl Context<'_> {
    pub fn target(&self, motion: Motion) -> Result<Target, Stop> {
        motion::resolve(self.text(), self.cursor(), motion, self.count()).ok_or(Stop::Bell)
    }

    /// The text between the cursor and where `motion` ends.
    pub fn reach(&self, motion: Motion) -> Result<Range<usize>, Stop> {
        let Target { offset, inclusive } = self.target(motion)?;
        Ok(self.between(if inclusive { next(self.text(), offset) } else { offset }))
    }

    pub fn between(&self, offset: usize) -> Range<usize> {
        self.cursor().min(offset)..self.cursor().max(offset)
    }

    pub fn travel(&mut self, motion: Motion) -> Step {
        let Some(operator) = self.read.operator else {
            self.read.buffer.move_to(self.target(motion)?.offset);
            return Ok(Flow::Done);
        };
        let mut range = self.reach(motion)?;
        // In libedit a motion that goes nowhere takes one character.
        if range.is_empty() && !ends_row(self.text(), range.end) {
            range.end = next(self.text(), range.end);
        }
        self.operate(operator, range)
    }

    pub fn operate(&mut self, operator: Operator, range: Range<usize>) -> Step {
        match operator {
            Operator::Yank => self.copy(range),
            Operator::Change | Operator::Delete => self.cut(range),
        }
        self.read.command_mode &= operator != Operator::Change;
        Ok(Flow::Done)
    }

    pub fn operate_on_row(&mut self, operator: Operator) -> Step {
        self.operate(operator, row(self.text(), self.cursor()))?;
        if operator == Operator::Delete && !self.text().is_empty() {
            // The emptied row goes too.
            let newline = self.cursor().min(self.text().len() - 1);
            self.read.buffer.remove(newline..newline + 1);
            self.read.buffer.move_to(self.target(Motion::RowStart)?.offset);
        }
        Ok(Flow::Done)
    }

    pub fn await_character(&mut self, awaited: Awaited) -> Step {
        self.read.focus = Focus::Character(awaited);
        Ok(Flow::Continue)
    }

    pub fn await_find(&mut self, find: Find) -> Step {
        self.await_character(Awaited::Find(find))
    }

    /// Takes the suggestion, as far as `motion` goes in it.
    fn take_offer(&mut self, motion: Option<Motion>) -> Option<Step> {
        let offer = self.read.offer()?;
        let end = motion.and_then(|motion| motion::resolve(offer, 0, motion, self.count()));
        let taken = offer[..end.map_or(offer.len(), |target| target.offset)].to_owned();
        Some(self.insert(&taken))
    }
}

/// Finishes a command that was waiting for a character.
pub fn take_character(context: &mut Context<'_>, awaited: Awaited, character: char) -> Step {
    context.read.current.argument = Some(character);
    match awaited {
        Awaited::Quoted => {
            if let Some(repeat) = context.recording() {
                repeat.record(character.encode_utf8(&mut [0; 4]));
            }
            context.type_character(character)
        }
        Awaited::Find(find) => {
            context.memory.find = Some((find, character));
            context.travel(Motion::Find(find, character))
        }
        Awaited::Object(extent) => {
            let range = text_object::resolve(context.text(), context.cursor(), extent, character, context.count());
            let (range, operator) = range.zip(context.read.operator).ok_or(Stop::Bell)?;
            context.operate(operator, range.clone())?;
            context.read.buffer.move_to(range.start);
            Ok(Flow::Done)
        }
        Awaited::Alias => context.ask(Question::Alias { name: format!("_{character}") }, Wait::Alias),
    }
}

pub fn right(context: &mut Context<'_>) -> Step {
    let stays_on_text = context.read.command_mode && context.read.operator.is_none();
    if stays_on_text && next(context.text(), context.cursor()) == context.text().len() {
        return Err(Stop::Bell);
    }
    context.take_offer(None).unwrap_or_else(|| context.travel(Motion::Right))
}

pub fn word_forward(context: &mut Context<'_>) -> Step {
    context.take_offer(Some(Motion::WordForward)).unwrap_or_else(|| context.travel(Motion::WordForward))
}

/// In emacs mode, a second press goes on to the start of the whole text.
pub fn to_beginning(context: &mut Context<'_>) -> Step {
    if context.is_vi() {
        return context.travel(Motion::FirstNonBlank);
    }
    let offset =
        if starts_row(context.text(), context.cursor()) { 0 } else { context.target(Motion::RowStart)?.offset };
    context.read.buffer.move_to(offset);
    Ok(Flow::Done)
}

/// In emacs mode, a second press goes on to the end of the whole text.
pub fn to_end(context: &mut Context<'_>) -> Step {
    if let Some(step) = context.take_offer(None) {
        return step;
    }
    if !context.is_vi() && ends_row(context.text(), context.cursor()) {
        context.read.buffer.move_to(usize::MAX);
    }
    context.travel(Motion::RowEnd)
}

pub fn vi_word(context: &mut Context<'_>, word: Word) -> Step {
    let is_change = context.read.operator == Some(Operator::Change);
    context.travel(if is_change { Motion::ViChange(word) } else { Motion::ViForward(word) })
}

pub fn find_again(context: &mut Context<'_>, reversed: bool) -> Step {
    let (find, character) = context.memory.find.ok_or(Stop::Bell)?;
    context.travel(Motion::Find(Find { forward: find.forward != reversed, ..find }, character))
}
