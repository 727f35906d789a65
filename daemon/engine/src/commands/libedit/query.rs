//! The one-row prompt of vi's `/` and `?`, and of `ed-command`.

use editd_protocol::Size;

use super::walk::repeat_search;
use crate::command::{CommandResult, Context, Effect, Flow, Modal, ModalKey, ModalKind, Response, Stop};
use crate::input::Key;
use crate::limits::PATTERN_BYTES;
use crate::line::graphemes::{backward_while, erased};
use crate::line::pattern::Matcher;
use crate::screen::{Look, PLAIN, Row};
use crate::state::Entry;
use crate::{Direction, Pattern, TooLarge};

/// How many of the newest entries `history list` prints.
const LISTED_ENTRIES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Search(Direction),
    Command,
}

struct Query {
    purpose: Purpose,
    text: String,
}

pub fn open(context: &mut Context<'_>, purpose: Purpose) -> CommandResult {
    if context.options.secret {
        return Err(Stop::Bell);
    }
    Effect::Open(Box::new(Query { purpose, text: String::new() })).into()
}

impl Modal for Query {
    fn kind(&self) -> ModalKind {
        ModalKind::Query
    }

    fn key(&mut self, context: &mut Context<'_>, _: &Key, meaning: ModalKey) -> Response {
        let text = &mut self.text;
        match meaning {
            ModalKey::Text(more) => match TooLarge::check("the text", text.len() + more.len(), PATTERN_BYTES) {
                Ok(()) => text.push_str(&more),
                Err(error) => return Response::Stay(Err(error.into())),
            },
            ModalKey::Backspace if !text.is_empty() => text.truncate(erased(text, text.len())),
            ModalKey::EraseWord => text.truncate(backward_while(text, text.trim_end().len(), |c| !c.is_whitespace())),
            ModalKey::EraseAll => text.clear(),
            ModalKey::Backspace | ModalKey::Cancel => return Response::Close(Ok(Flow::Done)),
            ModalKey::Enter | ModalKey::Escape | ModalKey::Meta => {
                return Response::Close(match self.purpose {
                    Purpose::Search(direction) => search_for(context, text, direction, meaning != ModalKey::Enter),
                    Purpose::Command => Effect::Editrc(text.clone()).into(),
                });
            }
            _ => {}
        }
        Response::Stay(Ok(Flow::Done))
    }

    fn rows(&mut self, _: Size, _: Look) -> Vec<Row> {
        let label = match self.purpose {
            Purpose::Search(Direction::Older) => "/",
            Purpose::Search(Direction::Newer) => "?",
            Purpose::Command => ": ",
        };
        vec![Row { pieces: vec![(format!("{label}{}", self.text), PLAIN)] }]
    }
}

/// With no text, the last pattern is used again.
fn search_for(context: &mut Context<'_>, text: &str, direction: Direction, then_accept: bool) -> CommandResult {
    if !text.is_empty() {
        context.memory.pattern = Matcher::new(text);
    }
    context.memory.direction = direction;
    repeat_search(context, direction)?;
    if then_accept { Effect::Accept.into() } else { Ok(Flow::Done) }
}

/// What editrc's `history list` prints.
pub fn list_history(context: &mut Context<'_>) -> Result<String, Stop> {
    let mut entries = Vec::new();
    let mut from = None;
    while entries.len() < LISTED_ENTRIES {
        let found = match context.find_entry(from, Direction::Older, Pattern::Any, 1) {
            // Starting again could be kept waiting at the same place for ever.
            Err(_) if from.is_some() => None,
            found => found?,
        };
        let Some((entry, _)) = found else { break };
        from = Some(entry.place);
        entries.push(Entry::from(entry).text.unwrap_or_default());
    }
    Ok((1..).zip(entries.iter().rev()).map(|(number, text)| format!("{number}\t{text}\n")).collect())
}
