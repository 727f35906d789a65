//! vi's `c`, `d` and `y`, which wait for a motion.

use std::ops::Range;

use super::super::argument::within_limit;
use super::super::edit::{self, done_if};
use super::super::words::is_blank;
use super::motion::{reach, with_motion};
use super::{begin_insertion, change};
use crate::command::{
    AwaitedKind, Command, CommandResult, Context, Effect, Flow, Modal, ModalKey, ModalKind, Response, Stop,
    await_character,
};
use crate::input::Key;
use crate::line::graphemes::{at, backward_while, next};
use crate::line::text_object::{self, Extent};
use crate::state::{Operator, ViAction, ViMotion, ViSpan};

struct Waiting {
    operator: Operator,
    /// Typed again, it means the whole row.
    key: char,
    /// The count between the operator and its motion.
    digits: Option<usize>,
}

/// On a capital letter it reaches to the end at once.
pub fn operator(context: &mut Context<'_>, operator: Operator) -> CommandResult {
    let key = context.recent.current.key;
    if key.is_uppercase() {
        return change(context, ViAction::Operate(operator, ViSpan::Motion(ViMotion::End)));
    }
    Effect::Open(Box::new(Waiting { operator, key, digits: None })).into()
}

pub fn substitute(context: &mut Context<'_>) -> CommandResult {
    let span = if context.recent.current.key.is_uppercase() { ViSpan::Row } else { ViSpan::Motion(ViMotion::Right) };
    change(context, ViAction::Operate(Operator::Change, span))
}

impl Waiting {
    /// The two counts multiply.
    fn settle_count(&self, context: &mut Context<'_>) -> Result<(), Stop> {
        if let Some(digits) = self.digits {
            context.line.count = Some(within_limit(context.count().saturating_mul(digits))?);
        }
        Ok(())
    }
}

impl Modal for Waiting {
    fn kind(&self) -> ModalKind {
        ModalKind::Prefix
    }

    fn key(&mut self, context: &mut Context<'_>, key: &Key, _: ModalKey) -> Response {
        let operator = self.operator;
        let over = move |context: &mut Context<'_>, span| change(context, ViAction::Operate(operator, span));
        match *key {
            Key::Char(digit @ '0'..='9') if digit != '0' || self.digits.is_some() => {
                let earlier = self.digits.unwrap_or(0).saturating_mul(10);
                self.digits = Some(earlier.saturating_add(digit as usize - '0' as usize));
                Response::Stay(Ok(Flow::Continue))
            }
            Key::Char(key) if key == self.key => Response::Close(over(context, ViSpan::Row)),
            Key::Char(key @ ('i' | 'a')) => Response::Close(self.settle_count(context).and_then(|()| {
                let extent = if key == 'i' { Extent::Inner } else { Extent::Around };
                await_character(AwaitedKind::Argument, move |context, name| over(context, ViSpan::Object(extent, name)))
            })),
            Key::LoneEscape | Key::Char('\x1b') => Response::Close(Ok(Flow::Done)),
            _ => Response::Pass,
        }
    }

    fn command(&mut self, context: &mut Context<'_>, command: &Command) -> Response {
        let operator = self.operator;
        Response::Close(self.settle_count(context).and_then(|()| {
            with_motion(context, command, move |context, motion| {
                change(context, ViAction::Operate(operator, ViSpan::Motion(motion)))
            })
        }))
    }
}

/// The text that an operator takes, and whether the motion got all the way.
fn range_of(context: &Context<'_>, operator: Operator, span: ViSpan) -> Result<(Range<usize>, bool), Stop> {
    let (text, cursor, count) = (context.text(), context.cursor(), context.count());
    let motion = match span {
        ViSpan::Row => return Ok((edit::row(context), true)),
        ViSpan::Object(extent, name) => {
            return Ok((text_object::resolve(text, cursor, extent, name, count).ok_or(Stop::Bell)?, true));
        }
        ViSpan::Motion(motion) => motion,
    };
    let (mut offset, arrived) = reach(context, motion, count);
    match motion {
        // `cw` leaves the blanks after the word, and on a blank takes just that.
        ViMotion::NextWord(_) if operator == Operator::Change => {
            offset = backward_while(text, offset, is_blank).max(next(text, cursor));
        }
        ViMotion::WordEnd(_) if arrived => offset = next(text, offset),
        ViMotion::Find(..) | ViMotion::FindAgain { .. } | ViMotion::Bracket if offset > cursor => {
            offset = next(text, offset);
        }
        _ => {}
    }
    Ok((context.between(offset), arrived || at(text, cursor).is_none()))
}

pub fn apply(context: &mut Context<'_>, operator: Operator, span: ViSpan) -> CommandResult {
    let (range, arrived) = range_of(context, operator, span)?;
    if operator == Operator::Change {
        edit::begin_group(context);
    }
    match operator {
        _ if range.is_empty() => {}
        Operator::Yank => edit::copy(context, range.start, range.end),
        Operator::Change | Operator::Delete => _ = edit::kill(context, range.start, range.end)?,
    }
    if operator == Operator::Change {
        begin_insertion(context)?;
    }
    done_if(arrived)
}
