//! Commands that bring text from history.

use editd_tokenizer::word_at_cursor;

use super::movement::travel;
use super::repeat::begin_change;
use super::vi::step_past_cursor;
use super::walk::{find_next_match, recall};
use super::{ED_SEARCH_NEXT_HISTORY, ED_SEARCH_PREV_HISTORY, LAST_WORD};
use crate::command::{CommandResult, Context, Flow, Stop};
use crate::limits::PATTERN_BYTES;
use crate::line::graphemes::next;
use crate::line::motion::Motion;
use crate::line::pattern::Matcher;
use crate::state::{Entry, Inserted};
use crate::{Direction, Pattern, Place, TooLarge};

/// Up and Down move within a buffer of several rows before they move through history.
pub fn row_or_entry(context: &mut Context<'_>, direction: Direction) -> CommandResult {
    let motion = if direction == Direction::Older { Motion::Up } else { Motion::Down };
    if context.target(motion).is_ok() {
        return travel(context, motion);
    }
    let (from, count) = (context.line.walk.place(), context.count());
    if count == 0 || from.is_none() && direction == Direction::Newer {
        return Err(Stop::Bell);
    }
    let prefix = context.preferences.prefix_up.then(|| context.typed_line().to_owned());
    let pattern = prefix.as_deref().filter(|prefix| !prefix.is_empty()).map_or(Pattern::Any, Pattern::Prefix);
    let found = context.find_entry(from, direction, pattern, count)?;
    let steps = found.as_ref().map_or(0, |&(_, steps)| steps);
    let (here, furthest) = (context.line.walk.entry.clone(), found.map(|(entry, _)| entry.into()));
    // Asked to go too far, emacs goes as far as it can, and vi nowhere.
    let (entry, arrived) = match direction {
        _ if steps == count => (furthest, true),
        Direction::Newer => (None, steps + 1 == count),
        Direction::Older if context.is_vi() => (here, false),
        Direction::Older => (furthest.or(here), false),
    };
    context.line.buffer.forget_checkpoint();
    if entry.is_some() || from.is_some() {
        recall(context, entry)?;
    } else if context.line.command_mode {
        context.line.buffer.move_to(0);
    }
    if arrived { Ok(Flow::Done) } else { Err(Stop::Bell) }
}

/// The pattern is the text before the cursor, and stays while the search is repeated.
pub fn search_for_start(context: &mut Context<'_>, direction: Direction) -> CommandResult {
    if context.options.secret {
        return Err(Stop::Bell);
    }
    if ![&ED_SEARCH_PREV_HISTORY, &ED_SEARCH_NEXT_HISTORY].contains(&context.recent.previous) {
        let (text, cursor) = (context.text(), context.cursor());
        let end = if context.line.command_mode { next(text, cursor) } else { cursor };
        TooLarge::check("the pattern", end, PATTERN_BYTES)?;
        context.memory.pattern = Matcher::new(&text[..end]);
    }
    let found = find_next_match(context, direction, &context.memory.pattern.clone(), true)?;
    context.line.buffer.forget_checkpoint();
    recall(context, found.ok_or(Stop::Bell)?)
}

pub fn numbered_entry(context: &mut Context<'_>) -> CommandResult {
    let number = context.count().max(1);
    let found = context.find_entry(None, Direction::Newer, Pattern::Any, number)?;
    let (entry, _) = found.filter(|&(_, steps)| steps == number).ok_or(Stop::Bell)?;
    recall(context, Some(entry.into()))
}

pub fn revert_line(context: &mut Context<'_>) -> CommandResult {
    begin_change(context);
    recall(context, context.line.walk.entry.clone())
}

fn entry_before(context: &mut Context<'_>, place: Option<Place>) -> Result<Entry, Stop> {
    Ok(context.find_entry(place, Direction::Older, Pattern::Any, 1)?.ok_or(Stop::Bell)?.0.into())
}

pub fn append_word(context: &mut Context<'_>) -> CommandResult {
    let text = entry_before(context, None)?.text.unwrap_or_default();
    let mut words = text.split_whitespace();
    let word = match context.line.count {
        Some(number) => number.checked_sub(1).and_then(|index| words.nth(index)),
        None => words.next_back(),
    };
    let spaced = format!(" {}", word.ok_or(Stop::Bell)?);
    begin_change(context);
    step_past_cursor(context);
    context.line.command_mode = false;
    context.insert(&spaced)
}

/// The word keeps its quotes.
pub fn last_word(context: &mut Context<'_>) -> CommandResult {
    let (range, from) = match context.line.inserted.clone().filter(|_| *context.recent.previous == LAST_WORD) {
        Some(Inserted::LastWord { range, place }) => (range, Some(place)),
        _ => {
            context.line.inserted = None;
            (context.between(context.cursor()), None)
        }
    };
    let Entry { place, text } = entry_before(context, from)?;
    let text = text.as_deref().unwrap_or_default().trim_end();
    let range = context.swap_in(range, &text[word_at_cursor(text).start..])?;
    context.line.inserted = Some(Inserted::LastWord { range, place });
    Ok(Flow::Done)
}
