//! The user's place in history. Each line that has been visited keeps its own edits and its own undo.

use super::edit;
use crate::command::{Context, Stop};
use crate::line::Version;
use crate::state::Entry;
use crate::{Direction, Pattern, Place, Recalled};

/// How many entries a search passes over before others get their turn.
const SKIPS_PER_RUN: usize = 256;

/// Puts an entry, or the typed line, in the buffer, with the cursor at its end.
pub fn visit(context: &mut Context<'_>, entry: Option<Recalled>) {
    let (line, edited) = (&mut *context.line, &mut context.memory.readline.edited);
    if entry.as_ref().map(|entry| entry.place) == line.walk.place() {
        return line.buffer.move_to(usize::MAX);
    }
    let arriving = match &entry {
        Some(entry) => edited.take(entry.place, &entry.text).unwrap_or_else(|| Version::new(entry.text.clone())),
        None => line.readline.typed.take().unwrap_or_else(|| Version::new(line.walk.typed.clone())),
    };
    let is_untouched = !arriving.is_modified();
    let leaving = line.buffer.exchange(arriving);
    match &line.walk.entry {
        Some(Entry { place, text: Some(original) }) if leaving.is_modified() => edited.keep(*place, original, leaving),
        Some(_) => {}
        None => (line.walk.typed, line.readline.typed) = (leaving.text.clone(), Some(leaving)),
    }
    line.walk.entry = entry.map(|Recalled { place, text }| Entry { place, text: Some(text.into()) });
    line.walk.recalled_at = if is_untouched { line.buffer.revision() } else { u64::MAX };
    line.readline.vi.insertion = None;
    edit::set_mark(context, 0);
}

/// The entry that is in the buffer, as the history has it; `None` for the typed line, or if it may have been deleted.
pub fn here(context: &Context<'_>) -> Option<Recalled> {
    let Entry { place, text } = context.line.walk.entry.as_ref()?;
    Some(Recalled { place: *place, text: text.as_deref()?.to_owned() })
}

/// An entry's text with the user's edits.
pub fn text_of<'a>(context: &'a Context<'_>, entry: &'a Recalled) -> &'a str {
    match context.line.walk.place() {
        Some(place) if place == entry.place => context.text(),
        _ => context.memory.readline.edited.text_of(entry.place, &entry.text),
    }
}

/// The nearest entry beyond `from` whose edited text matches, and is not `unlike`. `None` is the typed line's place.
pub fn find(
    context: &mut Context<'_>,
    from: Option<Place>,
    direction: Direction,
    pattern: Pattern<'_>,
    unlike: Option<&str>,
) -> Result<Option<Recalled>, Stop> {
    if from.is_none() && direction == Direction::Newer {
        return Ok(None);
    }
    let is_wanted = |text: &str| pattern.matches(text) && Some(text) != unlike;
    let is_before = |one: Place, other: Place| if direction == Direction::Older { one > other } else { one < other };
    for _ in 0..SKIPS_PER_RUN {
        let found = context.find_entry(context.line.walk.skipped_to.or(from), direction, pattern, 1)?;
        let found = found.map(|(entry, _)| entry);
        let skipped = found.as_ref().filter(|entry| !is_wanted(text_of(context, entry)));
        context.line.walk.skipped_to = skipped.map(|entry| entry.place);
        if skipped.is_none() {
            // An entry that matches only through its edits may come first.
            let edited = context.memory.readline.edited.iter().filter(|&(place, _, text)| {
                !context.options.secret && from.is_none_or(|from| is_before(from, place)) && is_wanted(text)
            });
            let edited = edited.map(|(place, original, _)| Recalled { place, text: original.to_owned() });
            return Ok(edited
                .chain(found)
                .reduce(|one, other| if is_before(one.place, other.place) { one } else { other }));
        }
    }
    Err(Stop::Yield)
}
