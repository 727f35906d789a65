//! Incremental search through history.

use editd_protocol::{Size, Style};
use editd_text::floor_boundary;

use super::walk::{find_match, find_next_match, recall};
use super::{EM_INC_SEARCH_NEXT, EM_INC_SEARCH_PREV, SEARCH_NEXT, SEARCH_PREV};
use crate::command::{Command, CommandResult, Context, Effect, Flow, Modal, ModalKey, ModalKind, Response, Stop};
use crate::input::Key;
use crate::limits::PATTERN_BYTES;
use crate::line::graphemes::{next, previous};
use crate::line::motion::{self, Motion};
use crate::line::pattern::Matcher;
use crate::screen::{DIM, Look, PLAIN, Row};
use crate::state::Entry;
use crate::{Direction, TooLarge};

/// Where a search stood after one of its keys.
#[derive(Clone)]
struct Snapshot {
    pattern_length: usize,
    direction: Direction,
    /// `None` is the typed line.
    entry: Option<Entry>,
    cursor: usize,
    failed: bool,
}

struct Search {
    pattern: String,
    /// What Backspace goes back through. The first is where the search began.
    earlier: Vec<Snapshot>,
    now: Snapshot,
}

/// libedit does not search while a set of characters is still being typed.
fn has_open_set(pattern: &str) -> bool {
    pattern.rfind(['[', ']']).is_some_and(|last| pattern[last..].starts_with('['))
}

pub fn open(context: &mut Context<'_>, direction: Direction) -> CommandResult {
    if context.options.secret {
        return Err(Stop::Bell);
    }
    let (entry, cursor) = (context.line.walk.entry.clone(), context.cursor());
    let now = Snapshot { pattern_length: 0, direction, entry, cursor, failed: false };
    Effect::Open(Box::new(Search { pattern: String::new(), earlier: Vec::new(), now })).into()
}

impl Modal for Search {
    fn kind(&self) -> ModalKind {
        ModalKind::Search
    }

    fn key(&mut self, context: &mut Context<'_>, _: &Key, meaning: ModalKey) -> Response {
        Response::Stay(match meaning {
            ModalKey::Text(text) => self.advance(context, &text, None),
            ModalKey::EraseWord => {
                let text = context.text();
                let from = floor_boundary(text, context.cursor() + self.pattern.len());
                let to = motion::resolve(text, from, Motion::WordForward, 1).map_or(from, |word| word.offset);
                let word = text[from..to].lines().next().unwrap_or_default().to_owned();
                self.advance(context, &word, None)
            }
            ModalKey::Backspace if self.pattern.is_empty() => Err(Stop::Bell),
            ModalKey::Backspace => self.go_back(context, self.earlier.len().saturating_sub(1)),
            ModalKey::Cancel if self.now.failed => {
                self.go_back(context, self.earlier.iter().rposition(|earlier| !earlier.failed).unwrap_or(0))
            }
            ModalKey::Cancel => return Response::Close(self.go_back(context, 0)),
            // In emacs mode an Esc with a key behind it may be an Alt binding, which the keymap knows.
            ModalKey::Meta if !context.is_vi() => return Response::Pass,
            ModalKey::Escape | ModalKey::Meta => return Response::Close(Ok(Flow::Done)),
            _ => return Response::Pass,
        })
    }

    fn command(&mut self, context: &mut Context<'_>, command: &Command) -> Response {
        let direction = match command {
            _ if [&EM_INC_SEARCH_PREV, &SEARCH_PREV].contains(&command) => Direction::Older,
            _ if [&EM_INC_SEARCH_NEXT, &SEARCH_NEXT].contains(&command) => Direction::Newer,
            _ => return Response::Pass,
        };
        Response::Stay(self.advance(context, "", Some(direction)))
    }

    fn rows(&mut self, _: Size, _: Look) -> Vec<Row> {
        let direction = if self.now.direction == Direction::Older { "bck" } else { "fwd" };
        let (mark, style) = if self.now.failed { ('?', Style { underline: true, ..PLAIN }) } else { (':', PLAIN) };
        vec![Row { pieces: vec![(format!("{direction}{mark}"), DIM), (self.pattern.clone(), style)] }]
    }

    /// Going back now leads to the typed line.
    fn forget_entries(&mut self) {
        self.earlier.iter_mut().chain([&mut self.now]).for_each(|snapshot| snapshot.entry = None);
    }
}

impl Search {
    fn go_back(&mut self, context: &mut Context<'_>, index: usize) -> CommandResult {
        let Some(snapshot) = self.earlier.drain(index..).next() else { return Ok(Flow::Done) };
        self.pattern.truncate(snapshot.pattern_length);
        self.now = snapshot.clone();
        if snapshot.entry.as_ref().map(|entry| entry.place) != context.line.walk.place() {
            recall(context, snapshot.entry)?;
        }
        context.line.buffer.move_to(snapshot.cursor);
        Ok(Flow::Done)
    }

    /// Adds `more` to the pattern, or searches `again` in a direction.
    fn advance(&mut self, context: &mut Context<'_>, more: &str, again: Option<Direction>) -> CommandResult {
        TooLarge::check("the pattern", self.pattern.len() + more.len(), PATTERN_BYTES)?;
        let (pattern, before) = ([&self.pattern, more].concat(), self.now.clone());
        let direction = again.unwrap_or(before.direction);
        let mut now = Snapshot { pattern_length: pattern.len(), direction, ..before.clone() };
        let searches = !pattern.is_empty() && !has_open_set(&pattern);
        if searches {
            let matcher = Matcher::new(&pattern);
            now.failed = !match again == Some(before.direction) {
                true if before.failed => search_from_far_end(context, &matcher, direction)?,
                repeats => search_on(context, &matcher, direction, repeats)?,
            };
            (now.entry, now.cursor) = (context.line.walk.entry.clone(), context.cursor());
            context.memory.pattern = matcher;
        }
        // A key that is held down must not use up memory; Backspace then skips the last steps.
        self.earlier.truncate(PATTERN_BYTES);
        self.earlier.push(before);
        (self.pattern, self.now) = (pattern, now);
        if searches && self.now.failed { Err(Stop::Bell) } else { Ok(Flow::Done) }
    }
}

/// Goes to the nearest match in the line, past the cursor if `repeats`, or else in another entry.
fn search_on(context: &mut Context<'_>, matcher: &Matcher, direction: Direction, repeats: bool) -> Result<bool, Stop> {
    let (text, cursor) = (context.text(), context.cursor());
    let from = match direction {
        _ if !repeats => Some(cursor),
        Direction::Older => (cursor > 0).then(|| previous(text, cursor)),
        Direction::Newer => (cursor < text.len()).then(|| next(text, cursor)),
    };
    if from.is_some_and(|from| search_line(context, matcher, direction, from)) {
        return Ok(true);
    }
    let found = find_next_match(context, direction, matcher, true)?;
    show_match(context, found, matcher, direction)
}

/// After a failure the search goes round.
fn search_from_far_end(context: &mut Context<'_>, matcher: &Matcher, direction: Direction) -> Result<bool, Stop> {
    let found = match direction {
        Direction::Older if matcher.pattern().matches(context.typed_line()) => Some(None),
        _ => find_match(context, None, direction, matcher, false)?,
    };
    show_match(context, found, matcher, direction)
}

fn show_match(
    context: &mut Context<'_>,
    found: Option<Option<Entry>>,
    matcher: &Matcher,
    direction: Direction,
) -> Result<bool, Stop> {
    let Some(entry) = found else { return Ok(false) };
    if entry.is_some() || context.line.walk.entry.is_some() {
        recall(context, entry)?;
    }
    search_line(context, matcher, direction, if direction == Direction::Older { context.text().len() } else { 0 });
    Ok(true)
}

fn search_line(context: &mut Context<'_>, matcher: &Matcher, direction: Direction, from: usize) -> bool {
    let start = match direction {
        Direction::Older => matcher.last_up_to(context.text(), from),
        Direction::Newer => matcher.first_from(context.text(), from),
    };
    start.inspect(|&start| context.line.buffer.move_to(start)).is_some()
}
