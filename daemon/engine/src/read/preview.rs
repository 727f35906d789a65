//! The candidates that are shown while a word is typed, before any Tab.

use editd_protocol::{Candidate, Matching, Size};

use super::Events;
use crate::Event;
use crate::completion::{self, Menu};
use crate::limits::DECORATED_LINE_BYTES;
use crate::line::Buffer;
use crate::screen::{Look, Row};

#[derive(Default)]
pub struct Preview {
    /// The revision and cursor of the line when it was last looked at.
    seen: Option<(u64, usize)>,
    pub question: Option<u64>,
    /// It stays until the next answer, so that typing does not flicker.
    menu: Option<Menu>,
}

impl Preview {
    /// Asks again if the line has changed. `is_typing` is false while something else has the keys or changed the line.
    pub fn update(&mut self, buffer: &Buffer, is_typing: bool, events: &mut Events) {
        let seen = self.seen.replace((buffer.revision(), buffer.cursor()));
        if is_typing && seen == self.seen {
            return;
        }
        events.queue.extend(self.question.take().map(|id| Event::Withdraw { id }));
        let (text, cursor) = (buffer.text(), buffer.cursor());
        let has_changed = seen.is_some_and(|(revision, _)| revision != buffer.revision());
        let is_in_word = text[..cursor].ends_with(|last: char| !last.is_whitespace());
        if is_typing && has_changed && is_in_word && text.len() <= DECORATED_LINE_BYTES {
            self.question = Some(events.ask(completion::question(text, cursor)));
        } else {
            self.menu = None;
        }
    }

    pub fn take_answer(
        &mut self,
        buffer: &Buffer,
        start: Option<usize>,
        candidates: Vec<Candidate>,
        matching: Matching,
    ) {
        self.question = None;
        if self.seen == Some((buffer.revision(), buffer.cursor())) {
            self.menu = completion::preview(buffer.text(), buffer.cursor(), start, candidates, matching);
        }
    }

    pub fn rows(&mut self, size: Size, look: Look) -> Vec<Row> {
        self.menu.as_mut().map(|menu| menu.page(size, look)).unwrap_or_default()
    }
}
