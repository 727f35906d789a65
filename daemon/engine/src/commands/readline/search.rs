//! Searching history for a whole pattern: one that is asked for, or the text before the cursor.

use regex::{Regex, RegexBuilder};

use super::edit::{self, done_if, go};
use super::history::{self, direction_of};
use super::{walk, words};
use crate::command::{CommandResult, Context, Effect, Flow, Modal, ModalKey, ModalKind, Overlay, Response, Stop};
use crate::input::Key;
use crate::limits::{PATTERN_BYTES, REGEX_BYTES};
use crate::line::graphemes::erased;
use crate::state::Series;
use crate::{Direction, Pattern, Place, TooLarge};

/// The pattern is typed in the line's place, after `label`.
struct Query {
    label: char,
    direction: Direction,
    text: String,
}

pub fn ask(context: &mut Context<'_>, label: char, direction: Direction) -> CommandResult {
    done_if(!context.options.secret)?;
    Effect::Open(Box::new(Query { label, direction, text: String::new() })).into()
}

/// vi's `/` and `?`.
pub fn ask_in_vi(context: &mut Context<'_>) -> CommandResult {
    if context.recent.current.key == '?' {
        ask(context, '?', Direction::Newer)
    } else {
        ask(context, '/', Direction::Older)
    }
}

impl Modal for Query {
    fn kind(&self) -> ModalKind {
        ModalKind::Query
    }

    fn key(&mut self, context: &mut Context<'_>, _: &Key, meaning: ModalKey) -> Response {
        let text = &mut self.text;
        match meaning {
            ModalKey::Text(more) => match TooLarge::check("the pattern", text.len() + more.len(), PATTERN_BYTES) {
                Ok(()) => text.push_str(&more),
                Err(error) => return Response::Stay(Err(error.into())),
            },
            ModalKey::Backspace if !text.is_empty() => text.truncate(erased(text, text.len())),
            ModalKey::EraseWord => text.truncate(words::back_over(text, text.len(), 1, words::is_blank)),
            ModalKey::EraseAll => text.clear(),
            ModalKey::Backspace | ModalKey::Escape => return Response::Close(Ok(Flow::Done)),
            ModalKey::Cancel => return Response::Close(Err(Stop::Bell)),
            ModalKey::Enter if text.is_empty() => return Response::Close(again(context, self.direction)),
            ModalKey::Enter => {
                context.memory.readline.plain_pattern.clone_from(text);
                context.memory.readline.plain_place = context.line.walk.place();
                return Response::Close(again(context, self.direction));
            }
            _ => {}
        }
        Response::Stay(Ok(Flow::Done))
    }

    fn overlay(&self) -> Option<Overlay> {
        Some(Overlay::Line(format!("{}{}", self.label, self.text)))
    }
}

/// A first `^` anchors. In vi the pattern is a shell's, with `*`, `?` and `[...]`.
fn compile(pattern: &str, is_glob: bool) -> Option<Regex> {
    let (mut regex, mut rest) = pattern.strip_prefix('^').map_or((String::new(), pattern), |rest| ("^".into(), rest));
    while let Some(first) = rest.chars().next() {
        let set = rest.strip_prefix('[').and_then(|set| set.split_once(']')).filter(|(set, _)| !set.is_empty());
        rest = &rest[first.len_utf8()..];
        match (first, set) {
            ('*', _) if is_glob => regex.push_str(".*"),
            ('?', _) if is_glob => regex.push('.'),
            (_, Some((set, after))) if is_glob => {
                let members = set.strip_prefix(['!', '^']);
                let escaped = regex::escape(members.unwrap_or(set)).replace(r"\-", "-");
                regex.extend(["[", if members.is_some() { "^" } else { "" }, &escaped, "]"]);
                rest = after;
            }
            _ => regex.push_str(&regex::escape(first.encode_utf8(&mut [0; 4]))),
        }
    }
    RegexBuilder::new(&regex).dot_matches_new_line(true).size_limit(REGEX_BYTES).build().ok()
}

/// Looks for the last pattern, from where that search stopped. vi goes to the entry; emacs only copies its text.
pub fn again(context: &mut Context<'_>, direction: Direction) -> CommandResult {
    let (text, from) = (context.memory.readline.plain_pattern.clone(), context.memory.readline.plain_place);
    done_if(!text.is_empty())?;
    let is_special = text.starts_with('^') || context.is_vi() && text.contains(['*', '?', '[']);
    let regex = is_special.then(|| compile(&text, context.is_vi())).flatten();
    let pattern = regex.as_ref().map_or(Pattern::Contains(&text), Pattern::Regex);
    let Some(entry) = walk::find(context, from, direction, pattern, None)? else {
        go(context, 0)?;
        return Err(Stop::Bell);
    };
    context.memory.readline.plain_place = Some(entry.place);
    if context.is_vi() {
        walk::visit(context, Some(entry));
        return go(context, 0);
    }
    let found = walk::text_of(context, &entry).to_owned();
    edit::replace(context, 0..context.text().len(), &found)?;
    let range = match start_in(&found, &text, direction).filter(|_| !is_special) {
        Some(start) => start..start + text.len(),
        None => 0..text.len() - 1,
    };
    edit::highlight(context, range.clone());
    let range = context.line.highlight.clone().unwrap_or(0..found.len());
    edit::set_mark(context, range.end);
    go(context, range.start)
}

fn start_in(text: &str, pattern: &str, direction: Direction) -> Option<usize> {
    if direction == Direction::Older { text.rfind(pattern) } else { text.find(pattern) }
}

/// The pattern is the text before the cursor, and stays while the search is repeated. With none, it is a plain step.
pub fn for_typed_text(context: &mut Context<'_>, usual: Direction, anchored: bool) -> CommandResult {
    let (text, mut place, mut found): (String, Option<Place>, Option<String>) = match &context.line.readline.series {
        Series::Search { pattern, place, found } => (pattern.clone(), *place, found.clone()),
        _ => {
            done_if(!context.options.secret)?;
            TooLarge::check("the pattern", context.cursor(), PATTERN_BYTES)?;
            (context.text()[..context.cursor()].to_owned(), context.line.walk.place(), None)
        }
    };
    context.line.readline.series = Series::Search { pattern: text.clone(), place, found: found.clone() };
    if text.is_empty() || context.count() == 0 {
        return history::step(context, usual);
    }
    let direction = direction_of(context, usual);
    let pattern = if anchored { Pattern::Prefix(&text) } else { Pattern::Contains(&text) };
    let mut has_moved = false;
    while context.count() > 0 {
        let Some(entry) = walk::find(context, place, direction, pattern, found.as_deref())? else { break };
        (place, found, has_moved) = (Some(entry.place), Some(walk::text_of(context, &entry).to_owned()), true);
        // A wait for the history must not undo the steps that have been made.
        context.line.count = Some(context.count() - 1);
        context.line.readline.series = Series::Search { pattern: text.clone(), place, found: found.clone() };
    }
    let mut cursor = text.len();
    if let Some(found) = found.filter(|found| has_moved || found != context.text()) {
        edit::replace(context, 0..context.text().len(), &found)?;
        cursor = start_in(&found, &text, direction).filter(|_| !anchored).unwrap_or(cursor);
    }
    edit::set_mark(context, context.text().len());
    go(context, cursor)?;
    done_if(has_moved)
}

/// vi's `n` and `N`.
pub fn again_in_vi(context: &mut Context<'_>) -> CommandResult {
    again(context, if context.recent.current.key.is_uppercase() { Direction::Newer } else { Direction::Older })
}
