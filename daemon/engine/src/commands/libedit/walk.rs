//! The ways to find another place in history.

use crate::command::{CommandResult, Context, Flow, Stop};
use crate::line::pattern::Matcher;
use crate::state::Entry;
use crate::{Direction, Place};

/// How many entries equal to the line a search passes before others get their turn.
const SKIPS_PER_RUN: usize = 256;

/// The nearest entry that matches; going newer, the typed line (`Some(None)`) comes last.
pub fn find_match(
    context: &mut Context<'_>,
    mut from: Option<Place>,
    direction: Direction,
    matcher: &Matcher,
    unlike_line: bool,
) -> Result<Option<Option<Entry>>, Stop> {
    for _ in 0..SKIPS_PER_RUN {
        from = context.line.walk.skipped_to.or(from);
        let found = context.find_entry(from, direction, matcher.pattern(), 1)?.map(|(entry, _)| Entry::from(entry));
        let skipped = found.as_ref().filter(|entry| unlike_line && entry.text.as_deref() == Some(context.text()));
        context.line.walk.skipped_to = skipped.map(|entry| entry.place);
        if context.line.walk.skipped_to.is_none() {
            let ends_at_typed = || direction == Direction::Newer && matcher.pattern().matches(context.typed_line());
            return Ok(if found.is_some() || ends_at_typed() { Some(found) } else { None });
        }
    }
    Err(Stop::Yield)
}

/// As `find_match`, from the present place. Nothing is newer than the typed line.
pub fn find_next_match(
    context: &mut Context<'_>,
    direction: Direction,
    matcher: &Matcher,
    unlike_line: bool,
) -> Result<Option<Option<Entry>>, Stop> {
    match context.line.walk.place() {
        None if direction == Direction::Newer => Ok(None),
        from => find_match(context, from, direction, matcher, unlike_line),
    }
}

/// Puts an entry, or the typed line, in the buffer. Edits to a recalled entry are not kept.
pub fn recall(context: &mut Context<'_>, entry: Option<Entry>) -> CommandResult {
    let (walk, buffer) = (&mut context.line.walk, &mut context.line.buffer);
    if walk.entry.is_none() && entry.is_some() {
        buffer.text().clone_into(&mut walk.typed);
    }
    match &entry {
        Some(entry) => buffer.set_text(entry.text.as_deref().ok_or(Stop::Bell)?)?,
        None => buffer.set_text(&walk.typed)?,
    }
    // In vi's insert mode the cursor goes where typing would go on.
    buffer.move_to(if context.line.command_mode { 0 } else { usize::MAX });
    (walk.entry, walk.recalled_at) = (entry, buffer.revision());
    Ok(Flow::Done)
}

/// vi's `n` and `N`, and the search behind `/` and `?`.
pub fn repeat_search(context: &mut Context<'_>, direction: Direction) -> CommandResult {
    let matcher = Some(context.memory.pattern.clone()).filter(|matcher| !matcher.is_empty()).ok_or(Stop::Bell)?;
    let entry = find_next_match(context, direction, &matcher, false)?.ok_or(Stop::Bell)?;
    context.line.buffer.forget_checkpoint();
    recall(context, entry)
}
