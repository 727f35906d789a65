//! Incremental search through history.

use editd_protocol::Style;
use editd_text::floor_boundary;

use super::{Focus, Gesture};
use crate::commands::Entry;
use crate::input::Key;
use crate::limits::PATTERN_BYTES;
use crate::line::graphemes::{next, previous};
use crate::line::motion::{self, Motion};
use crate::line::pattern::Matcher;
use crate::read::{Context, Flow, Step, Stop};
use crate::screen::{DIM, PLAIN, Row};
use crate::{Direction, TooLarge};

/// Where a search stood after one of its keys.
#[derive(Clone)]
struct Stage {
    pattern_length: usize,
    direction: Direction,
    /// `None` is the typed line.
    entry: Option<Entry>,
    cursor: usize,
    failed: bool,
}

pub struct Search {
    pattern: String,
    /// What Backspace goes back through. The first is where the search began.
    earlier: Vec<Stage>,
    now: Stage,
}

impl Search {
    pub fn row(&self) -> Row {
        let direction = if self.now.direction == Direction::Older { "bck" } else { "fwd" };
        let (mark, style) = if self.now.failed { ('?', Style { underline: true, ..PLAIN }) } else { (':', PLAIN) };
        Row { pieces: vec![(format!("{direction}{mark}"), DIM), (self.pattern.clone(), style)] }
    }

    /// Any entry that was passed may have been deleted, so going back leads to the typed line.
    pub fn forget_entries(&mut self) {
        self.earlier.iter_mut().chain([&mut self.now]).for_each(|stage| stage.entry = None);
    }
}

/// libedit does not search while a set of characters is still being typed.
fn has_open_set(pattern: &str) -> bool {
    pattern.rfind(['[', ']']).is_some_and(|last| pattern[last..].starts_with('['))
}

impl Context<'_> {
    /// Starts a search, or looks for its next match.
    pub fn search_incrementally(&mut self, direction: Direction) -> Step {
        if matches!(self.read.focus, Focus::Search(_)) {
            return self.advance_search("", Some(direction));
        }
        if self.read.options.secret {
            return Err(Stop::Bell);
        }
        let (entry, cursor) = (self.read.walk.entry().cloned(), self.cursor());
        let now = Stage { pattern_length: 0, direction, entry, cursor, failed: false };
        self.read.focus = Focus::Search(Box::new(Search { pattern: String::new(), earlier: Vec::new(), now }));
        Ok(Flow::Done)
    }

    pub(super) fn search_key(&mut self, key: &Key) -> Option<Step> {
        let Focus::Search(search) = &self.read.focus else { return None };
        Some(match self.gesture(key) {
            Gesture::Text(text) => self.advance_search(&text, None),
            Gesture::EraseWord => {
                let from = floor_boundary(self.text(), self.cursor() + search.pattern.len());
                let to = motion::resolve(self.text(), from, Motion::WordForward, 1).map_or(from, |word| word.offset);
                let word = self.text()[from..to].lines().next().unwrap_or_default().to_owned();
                self.advance_search(&word, None)
            }
            Gesture::Backspace if search.pattern.is_empty() => Err(Stop::Bell),
            Gesture::Backspace => self.return_to_stage(search.earlier.len().checked_sub(1)?),
            Gesture::Cancel if search.now.failed => {
                self.return_to_stage(search.earlier.iter().rposition(|stage| !stage.failed)?)
            }
            Gesture::Cancel => {
                let step = self.return_to_stage(0);
                self.read.focus = Focus::Line;
                step
            }
            // In emacs mode an Esc with a key behind it may be an Alt binding, which the keymap knows.
            Gesture::Meta if !self.is_vi() => return None,
            Gesture::Escape | Gesture::Meta => {
                self.read.focus = Focus::Line;
                Ok(Flow::Done)
            }
            _ => return None,
        })
    }

    fn return_to_stage(&mut self, index: usize) -> Step {
        let Focus::Search(search) = &mut self.read.focus else { return Err(Stop::Bell) };
        let Some(stage) = search.earlier.drain(index..).next() else { return Ok(Flow::Done) };
        search.pattern.truncate(stage.pattern_length);
        search.now = stage.clone();
        if stage.entry.as_ref().map(|entry| entry.place) != self.read.walk.place() {
            self.recall(stage.entry)?;
        }
        self.read.buffer.move_to(stage.cursor);
        Ok(Flow::Done)
    }

    /// Adds `more` to the pattern, or searches `again` in a direction.
    fn advance_search(&mut self, more: &str, again: Option<Direction>) -> Step {
        let Focus::Search(search) = &self.read.focus else { return Err(Stop::Bell) };
        TooLarge::check("the pattern", search.pattern.len() + more.len(), PATTERN_BYTES)?;
        let (pattern, before) = ([&search.pattern, more].concat(), search.now.clone());
        let direction = again.unwrap_or(before.direction);
        let mut now = Stage { pattern_length: pattern.len(), direction, ..before.clone() };
        let searches = !pattern.is_empty() && !has_open_set(&pattern);
        if searches {
            let matcher = Matcher::new(&pattern);
            now.failed = !match again == Some(before.direction) {
                true if before.failed => self.search_from_far_end(&matcher, direction)?,
                repeats => self.search_on(&matcher, direction, repeats)?,
            };
            (now.entry, now.cursor) = (self.read.walk.entry().cloned(), self.cursor());
            self.memory.pattern = matcher;
        }
        let step = if searches && now.failed { Err(Stop::Bell) } else { Ok(Flow::Done) };
        if let Focus::Search(search) = &mut self.read.focus {
            // A key that is held down must not use up memory; Backspace then skips the last steps.
            search.earlier.truncate(PATTERN_BYTES);
            search.earlier.push(before);
            (search.pattern, search.now) = (pattern, now);
        }
        step
    }

    /// Goes to the nearest match in the line, past the cursor if `repeats`, or else in another entry.
    fn search_on(&mut self, matcher: &Matcher, direction: Direction, repeats: bool) -> Result<bool, Stop> {
        let (text, cursor) = (self.text(), self.cursor());
        let from = match direction {
            _ if !repeats => Some(cursor),
            Direction::Older => (cursor > 0).then(|| previous(text, cursor)),
            Direction::Newer => (cursor < text.len()).then(|| next(text, cursor)),
        };
        if from.is_some_and(|from| self.search_line(matcher, direction, from)) {
            return Ok(true);
        }
        let found = self.find_next_match(direction, matcher, true)?;
        self.show_match(found, matcher, direction)
    }

    /// After a failure the search goes round.
    fn search_from_far_end(&mut self, matcher: &Matcher, direction: Direction) -> Result<bool, Stop> {
        let found = match direction {
            Direction::Older if matcher.pattern().matches(self.typed_line()) => Some(None),
            _ => self.find_match(None, direction, matcher, false)?,
        };
        self.show_match(found, matcher, direction)
    }

    fn show_match(
        &mut self,
        found: Option<Option<Entry>>,
        matcher: &Matcher,
        direction: Direction,
    ) -> Result<bool, Stop> {
        let Some(entry) = found else { return Ok(false) };
        if entry.is_some() || self.read.walk.entry().is_some() {
            self.recall(entry)?;
        }
        self.search_line(matcher, direction, if direction == Direction::Older { self.text().len() } else { 0 });
        Ok(true)
    }

    fn search_line(&mut self, matcher: &Matcher, direction: Direction, from: usize) -> bool {
        let start = match direction {
            Direction::Older => matcher.last_up_to(self.text(), from),
            Direction::Newer => matcher.first_from(self.text(), from),
        };
        start.inspect(|&start| self.read.buffer.move_to(start)).is_some()
    }
}
