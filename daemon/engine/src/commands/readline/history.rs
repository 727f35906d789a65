//! Moving through history, and taking words from it.

use editd_expansion::{Syntax, tokenize};

use super::edit::{self, done_if, go};
use super::{NEXT_HISTORY, PREVIOUS_HISTORY, walk};
use crate::command::{CommandResult, Context, Effect, Flow, Stop};
use crate::line::motion::Motion;
use crate::state::{Series, Variable};
use crate::{Direction, Pattern, Recalled};

pub fn direction_of(context: &Context<'_>, usual: Direction) -> Direction {
    if context.line.negative { usual.reversed() } else { usual }
}

/// Asked to go too far, it goes as far as it can.
pub fn step(context: &mut Context<'_>, direction: Direction) -> CommandResult {
    let (direction, count, from) = (direction_of(context, direction), context.count(), context.line.walk.place());
    let motion = if direction == Direction::Older { Motion::Up } else { Motion::Down };
    if let Some(target) = context.target(motion).ok().filter(|_| edit::has_rows(context)) {
        return go(context, target.offset);
    }
    if count == 0 {
        return Ok(Flow::Done);
    }
    done_if(from.is_some() || direction == Direction::Older)?;
    let prefix = context.preferences.prefix_up.then(|| context.typed_line().to_owned());
    let pattern = prefix.as_deref().filter(|prefix| !prefix.is_empty()).map_or(Pattern::Any, Pattern::Prefix);
    let found = context.find_entry(from, direction, pattern, count)?;
    if ![&PREVIOUS_HISTORY, &NEXT_HISTORY].contains(&context.recent.previous)
        || context.line.readline.kept_cursor.is_none()
    {
        let is_kept = context.variables.is_on(Variable::HistoryPreservePoint) && !context.line.buffer.at_end();
        context.line.readline.kept_cursor = is_kept.then(|| context.cursor());
    }
    match direction {
        Direction::Older => arrive(context, Some(found.ok_or(Stop::Bell)?.0)),
        Direction::Newer => arrive(context, found.filter(|&(_, steps)| steps == count).map(|(entry, _)| entry)),
    }?;
    context
        .line
        .readline
        .kept_cursor
        .filter(|_| !context.line.command_mode)
        .map_or(Ok(Flow::Done), |kept| go(context, kept))
}

fn arrive(context: &mut Context<'_>, entry: Option<Recalled>) -> CommandResult {
    walk::visit(context, entry);
    go(context, if context.line.command_mode { 0 } else { usize::MAX })
}

pub fn to_oldest(context: &mut Context<'_>) -> CommandResult {
    let (entry, _) = context.find_entry(None, Direction::Newer, Pattern::Any, 1)?.ok_or(Stop::Bell)?;
    done_if(Some(entry.place) != context.line.walk.place())?;
    arrive(context, Some(entry))
}

pub fn to_typed_line(context: &mut Context<'_>) -> CommandResult {
    done_if(context.line.walk.entry.is_some())?;
    walk::visit(context, None);
    Ok(Flow::Done)
}

/// The argument counts from the oldest entry, or back from the newest if it is negative.
pub fn fetch(context: &mut Context<'_>) -> CommandResult {
    let Some(number) = context.line.count else { return to_oldest(context) };
    let found = context.find_entry(None, direction_of(context, Direction::Newer), Pattern::Any, number)?;
    arrive(context, Some(found.filter(|&(_, steps)| steps == number).ok_or(Stop::Bell)?.0))
}

pub fn accept_and_get_next(context: &mut Context<'_>) -> CommandResult {
    let after_this = context.line.walk.place().map(|place| (Some(place), 1));
    context.memory.readline.next_line = context.line.count.map(|number| (None, number)).or(after_this);
    Effect::Accept.into()
}

pub fn fetch_next_line(context: &mut Context<'_>) -> CommandResult {
    let Some((from, count)) = context.memory.readline.next_line else { return Ok(Flow::Done) };
    let found = context.find_entry(from, Direction::Newer, Pattern::Any, count)?;
    context.memory.readline.next_line = None;
    arrive(context, found.filter(|&(_, steps)| steps == count).map(|(entry, _)| entry))
}

/// A word of the entry that is `age` before the line: the last, or the one that `number` counts from 0. A negative
/// number counts back from the last.
pub fn word_of(context: &mut Context<'_>, age: usize, number: Option<isize>) -> Result<Option<String>, Stop> {
    let found = context.find_entry(context.line.walk.place(), Direction::Older, Pattern::Any, age)?;
    let Some((entry, _)) = found.filter(|&(_, steps)| steps == age) else { return Ok(None) };
    let words = tokenize(walk::text_of(context, &entry).as_bytes(), &Syntax::default());
    let index = match number.unwrap_or(0) {
        forward @ 0.. if number.is_some() => Some(forward.unsigned_abs()),
        back => words.len().checked_sub(back.unsigned_abs() + 1),
    };
    Ok(index.and_then(|index| words.get(index)).map(|word| String::from_utf8_lossy(word).into_owned()))
}

fn insert_word(context: &mut Context<'_>, word: Option<String>) -> CommandResult {
    let (word, cursor) = (word.ok_or(Stop::Bell)?, context.cursor());
    edit::set_mark(context, cursor);
    edit::replace(context, cursor..cursor, &word)
}

pub fn yank_nth_argument(context: &mut Context<'_>) -> CommandResult {
    let word = word_of(context, 1, Some(context.argument()))?;
    insert_word(context, word)
}

/// Again, it swaps the word for that of the entry before; a negative argument then turns round.
pub fn yank_last_argument(context: &mut Context<'_>) -> CommandResult {
    let (number, age, direction, inserted) = match context.line.readline.series {
        Series::Argument { word, age, direction, inserted } => {
            let direction = direction_of(context, direction);
            (word, if direction == Direction::Older { age + 1 } else { (age - 1).max(1) }, direction, inserted)
        }
        _ => (context.line.count.map(|_| context.argument()), 1, Direction::Older, false),
    };
    let word = word_of(context, age, number)?;
    if inserted && context.line.readline.in_undo_group {
        edit::delete(context, context.between(edit::mark(context)))?;
    } else if inserted {
        context.line.buffer.undo();
    }
    let result = insert_word(context, word);
    context.line.readline.series = Series::Argument { word: number, age, direction, inserted: result.is_ok() };
    result
}
