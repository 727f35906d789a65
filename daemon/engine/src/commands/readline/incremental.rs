//! Searching history as the pattern is typed.

use editd_text::{floor_boundary, harmless};

use super::edit::{self, done_if};
use super::history::direction_of;
use super::{ABORT, BACKWARD_DELETE_CHAR, FORWARD_SEARCH_HISTORY, REVERSE_SEARCH_HISTORY, walk};
use crate::command::{
    Command, CommandResult, Context, Effect, Flow, Modal, ModalKey, ModalKind, Overlay, Response, Stop,
};
use crate::input::{ESCAPE, Key};
use crate::limits::PATTERN_BYTES;
use crate::line::graphemes::{erased, forward_while};
use crate::state::{Mark, Variable};
use crate::{Direction, Pattern, Recalled, TooLarge};

struct Search {
    pattern: String,
    /// That of the search before, which a repeat with no pattern takes.
    last_pattern: String,
    direction: Direction,
    failed: bool,
    /// Other entries with the text of the last match are passed over.
    has_matched: bool,
    /// What giving up goes back to.
    origin: (Option<Recalled>, usize, Mark),
}

pub fn open(context: &mut Context<'_>, direction: Direction) -> CommandResult {
    done_if(!context.options.secret)?;
    Effect::Open(Box::new(Search {
        pattern: String::new(),
        last_pattern: context.memory.readline.incremental_pattern.clone(),
        direction: direction_of(context, direction),
        failed: false,
        has_matched: false,
        origin: (walk::here(context), context.cursor(), context.line.mark),
    }))
    .into()
}

/// The nearest match in `text` that starts at `from` or beyond it.
fn match_in(text: &str, pattern: &str, direction: Direction, from: usize) -> Option<usize> {
    match direction {
        Direction::Older => text[..floor_boundary(text, from.saturating_add(pattern.len()))].rfind(pattern),
        Direction::Newer => {
            let from = (from..=text.len()).find(|&offset| text.is_char_boundary(offset))?;
            text[from..].find(pattern).map(|distance| from + distance)
        }
    }
}

impl Search {
    /// Looks for `pattern` from an offset in the line, or with `None` only in other lines.
    fn look(&mut self, context: &mut Context<'_>, pattern: String, from: Option<usize>) -> CommandResult {
        TooLarge::check("the pattern", pattern.len(), PATTERN_BYTES)?;
        let mut start = from.and_then(|from| match_in(context.text(), &pattern, self.direction, from));
        if start.is_none() && self.visit_next_match(context, &pattern)? {
            let far_end = if self.direction == Direction::Older { usize::MAX } else { 0 };
            start = match_in(context.text(), &pattern, self.direction, far_end);
        }
        if let Some(start) = start {
            context.line.buffer.move_to(start);
            edit::highlight(context, start..start + pattern.len());
        } else if self.direction == Direction::Older {
            // All of the line has been searched.
            context.line.buffer.move_to(0);
        }
        (self.failed, self.has_matched) = (start.is_none(), self.has_matched || start.is_some());
        context.memory.readline.incremental_pattern.clone_from(&pattern);
        self.pattern = pattern;
        done_if(!self.failed)
    }

    fn visit_next_match(&self, context: &mut Context<'_>, pattern: &str) -> Result<bool, Stop> {
        let (from, unlike) = (context.line.walk.place(), self.has_matched.then(|| context.text().to_owned()));
        let found = walk::find(context, from, self.direction, Pattern::Contains(pattern), unlike.as_deref())?;
        let typed = context.typed_line();
        let ends_at_typed = from.is_some() && self.direction == Direction::Newer && Some(typed) != unlike.as_deref();
        let has_match = found.is_some() || ends_at_typed && typed.contains(pattern);
        if has_match {
            walk::visit(context, found);
        }
        Ok(has_match)
    }

    fn extend(&mut self, context: &mut Context<'_>, more: &str) -> CommandResult {
        done_if(!more.is_empty())?;
        self.look(context, [&self.pattern, more].concat(), Some(context.cursor()))
    }

    /// Adds what follows the match in the line, as far as `takes` likes it.
    fn extend_from_line(&mut self, context: &mut Context<'_>, takes: fn(char) -> bool) -> CommandResult {
        let from = floor_boundary(context.text(), context.cursor() + self.pattern.len());
        let more = context.text()[from..forward_while(context.text(), from, takes)].to_owned();
        self.extend(context, &more)
    }

    fn erase(&mut self, context: &mut Context<'_>) -> CommandResult {
        let shorter = self.pattern[..erased(&self.pattern, self.pattern.len())].to_owned();
        if shorter.is_empty() {
            (self.pattern, self.failed, context.line.highlight) = (shorter, false, None);
            context.memory.readline.incremental_pattern.clear();
            return Err(Stop::Bell);
        }
        self.look(context, shorter, Some(context.cursor()))
    }

    fn repeat(&mut self, context: &mut Context<'_>, direction: Direction) -> CommandResult {
        let cursor = context.cursor();
        if self.pattern.is_empty() {
            let turns = std::mem::replace(&mut self.direction, direction) != direction;
            return if turns { Ok(Flow::Done) } else { self.extend(context, &self.last_pattern.clone()) };
        }
        let from = match direction {
            _ if direction != self.direction => Some(cursor),
            Direction::Older => cursor.checked_sub(1),
            Direction::Newer => Some(cursor + 1),
        };
        let before = std::mem::replace(&mut self.direction, direction);
        let result = self.look(context, self.pattern.clone(), from);
        // The same key comes again, and must turn round again.
        if matches!(result, Err(Stop::Busy | Stop::Yield)) {
            self.direction = before;
        }
        result
    }

    fn give_up(&mut self, context: &mut Context<'_>) -> Response {
        let (entry, cursor, mark) = self.origin.clone();
        walk::visit(context, entry);
        context.line.buffer.move_to(cursor);
        (context.line.mark, context.line.highlight) = (mark, None);
        context.memory.readline.incremental_pattern = std::mem::take(&mut self.last_pattern);
        Response::Close(Ok(Flow::Done))
    }
}

impl Modal for Search {
    fn kind(&self) -> ModalKind {
        ModalKind::Search
    }

    fn key(&mut self, context: &mut Context<'_>, key: &Key, meaning: ModalKey) -> Response {
        let ends = |character| context.variables.get(Variable::IsearchTerminators).contains(character);
        let is_terminator = match *key {
            // With more right behind it, Esc starts a key.
            Key::Char(character) => character != ESCAPE && ends(character),
            Key::LoneEscape => ends(ESCAPE),
            _ => false,
        };
        Response::Stay(match meaning {
            _ if is_terminator => {
                context.line.highlight = None;
                return Response::Close(Ok(Flow::Done));
            }
            ModalKey::Cancel => return self.give_up(context),
            ModalKey::Text(text) => self.extend(context, &text),
            ModalKey::Backspace => self.erase(context),
            ModalKey::EraseWord => self.extend_from_line(context, char::is_alphanumeric),
            ModalKey::Control('Y') => self.extend_from_line(context, |_| true),
            _ => return Response::Pass,
        })
    }

    fn command(&mut self, context: &mut Context<'_>, command: &Command) -> Response {
        Response::Stay(match command {
            _ if *command == REVERSE_SEARCH_HISTORY => self.repeat(context, Direction::Older),
            _ if *command == FORWARD_SEARCH_HISTORY => self.repeat(context, Direction::Newer),
            _ if *command == BACKWARD_DELETE_CHAR => self.erase(context),
            _ if *command == ABORT && context.recent.current.key == '\x07' => return self.give_up(context),
            _ => return Response::Pass,
        })
    }

    fn overlay(&self) -> Option<Overlay> {
        let failed = if self.failed { "failed " } else { "" };
        let reverse = if self.direction == Direction::Older { "reverse-" } else { "" };
        Some(Overlay::Prompt(format!("({failed}{reverse}i-search)`{}': ", harmless(&self.pattern))))
    }

    fn forget_entries(&mut self) {
        self.origin.0 = None;
    }
}
