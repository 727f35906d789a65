//! Commands that rewrite characters where they stand: case and transposition.

use std::ops::Range;

use zeroize::Zeroizing;

use super::repeat::begin_change;
use crate::command::{CommandResult, Context, Flow, Stop};
use crate::line::graphemes::{next, previous};
use crate::line::motion::Motion;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Upper,
    Lower,
    /// The first letter upper, and the rest lower.
    Capital,
}

/// A letter whose other case is several letters, such as `ß`, stays.
fn only(mut converted: impl Iterator<Item = char>, original: char) -> char {
    converted.next().filter(|_| converted.next().is_none()).unwrap_or(original)
}

pub fn upper(character: char) -> char {
    only(character.to_uppercase(), character)
}

pub fn lower(character: char) -> char {
    only(character.to_lowercase(), character)
}

fn convert(context: &mut Context<'_>, range: Range<usize>, change: impl FnMut(char) -> char) -> CommandResult {
    let mut converted = Zeroizing::new(String::with_capacity(range.len() * 2));
    converted.extend(context.text()[range.clone()].chars().map(change));
    context.line.buffer.replace(range, &converted)?;
    Ok(Flow::Done)
}

pub fn of_words(context: &mut Context<'_>, case: Case) -> CommandResult {
    let Ok(range) = context.reach(Motion::WordForward) else { return Ok(Flow::Done) };
    let mut raises = case != Case::Lower;
    convert(context, range, |character| {
        let converted = if raises { upper(character) } else { lower(character) };
        raises &= case == Case::Upper || !character.is_alphabetic();
        converted
    })
}

pub fn toggle(context: &mut Context<'_>) -> CommandResult {
    let range = context.reach(Motion::Right)?;
    begin_change(context);
    convert(context, range, |character| if character.is_uppercase() { lower(character) } else { upper(character) })
}

pub fn transpose_at_cursor(context: &mut Context<'_>) -> CommandResult {
    if next(context.text(), 0) < context.text().len() {
        context.line.buffer.move_to(next(context.text(), context.cursor()));
    }
    transpose_before_cursor(context)
}

pub fn transpose_before_cursor(context: &mut Context<'_>) -> CommandResult {
    let (text, end) = (context.text(), context.cursor());
    let middle = Some(previous(text, end)).filter(|&middle| middle > 0).ok_or(Stop::Bell)?;
    let start = previous(text, middle);
    let swapped = Zeroizing::new([&text[middle..end], &text[start..middle]].concat());
    context.line.buffer.replace(start..end, &swapped)?;
    Ok(Flow::Done)
}
