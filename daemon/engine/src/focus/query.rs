//! The one-row prompt of vi's `/` and `?`, and of `ed-command`.

use super::{Focus, Gesture};
use crate::limits::PATTERN_BYTES;
use crate::line::graphemes::{backward_while, previous};
use crate::line::pattern::Matcher;
use crate::read::{Context, Flow, Step, Stop};
use crate::screen::{PLAIN, Row};
use crate::{CommandError, Direction, Pattern, TooLarge, commands, editrc};

/// How many of the newest entries `history list` prints.
const LISTED_ENTRIES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Search(Direction),
    Command,
}

pub struct Query {
    purpose: Purpose,
    text: String,
}

impl Query {
    pub fn row(&self) -> Row {
        let label = match self.purpose {
            Purpose::Search(Direction::Older) => "/",
            Purpose::Search(Direction::Newer) => "?",
            Purpose::Command => ": ",
        };
        Row { pieces: vec![(format!("{label}{}", self.text), PLAIN)] }
    }
}

impl Context<'_> {
    pub fn open_query(&mut self, purpose: Purpose) -> Step {
        if self.read.options.secret {
            return Err(Stop::Bell);
        }
        self.read.focus = Focus::Query(Query { purpose, text: String::new() });
        Ok(Flow::Done)
    }

    pub(super) fn query_gesture(&mut self, gesture: Gesture) -> Step {
        let Focus::Query(Query { purpose, text }) = &mut self.read.focus else { return Err(Stop::Bell) };
        match gesture {
            Gesture::Text(more) => {
                TooLarge::check("the text", text.len() + more.len(), PATTERN_BYTES)?;
                text.push_str(&more);
            }
            Gesture::Backspace if !text.is_empty() => text.truncate(previous(text, text.len())),
            Gesture::EraseWord => text.truncate(backward_while(text, text.trim_end().len(), |c| !c.is_whitespace())),
            Gesture::EraseAll => text.clear(),
            Gesture::Backspace | Gesture::Cancel => self.read.focus = Focus::Line,
            Gesture::Enter | Gesture::Escape | Gesture::Meta => {
                let step = match (*purpose, text.clone()) {
                    (Purpose::Search(direction), text) => self.search_for(&text, direction, gesture != Gesture::Enter),
                    (Purpose::Command, text) => self.run_typed_command(&text),
                };
                if step != Err(Stop::Busy) {
                    self.read.focus = Focus::Line;
                }
                return step;
            }
            _ => {}
        }
        Ok(Flow::Done)
    }

    /// With no text, the last pattern is used again.
    fn search_for(&mut self, text: &str, direction: Direction, then_accept: bool) -> Step {
        if !text.is_empty() {
            self.memory.pattern = Matcher::new(text);
        }
        self.memory.direction = direction;
        self.repeat_search(direction)?;
        if then_accept { commands::accept(self) } else { Ok(Flow::Done) }
    }

    fn run_typed_command(&mut self, text: &str) -> Step {
        let refused = |error: CommandError| Stop::Refused(error.to_string());
        let words = editrc::split(text).map_err(refused)?;
        let printed = if words == ["history"] || words == ["history", "list"] {
            self.list_history()?
        } else {
            editrc::run(self.settings, &words, true).map_err(refused)?
        };
        self.read.display.printed.push_str(&printed);
        self.read.command_mode &= self.settings.is_vi();
        Ok(Flow::Done)
    }

    fn list_history(&mut self) -> Result<String, Stop> {
        let mut entries = Vec::new();
        let mut from = None;
        while entries.len() < LISTED_ENTRIES {
            let found = match self.find_entry(from, Direction::Older, Pattern::Any, 1) {
                // Starting again could be kept waiting at the same place for ever.
                Err(_) if from.is_some() => None,
                found => found?,
            };
            let Some((entry, _)) = found else { break };
            from = Some(entry.place);
            entries.push(entry.text.unwrap_or_default());
        }
        Ok((1..).zip(entries.iter().rev()).map(|(number, text)| format!("{number}\t{text}\n")).collect())
    }
}
