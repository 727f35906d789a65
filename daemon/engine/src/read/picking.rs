//! The open history picker: its query, and its traffic with the owner.

use editd_protocol::history::HistoryReply;

use super::Events;
use crate::line::Buffer;
use crate::picker::{Picker, PickerSettings};
use crate::state::LineState;
use crate::{Event, ReadOptions, TooLarge};

pub struct Picking {
    pub picker: Picker,
    /// Commands edit this in the line's place.
    pub query: LineState,
    /// The query's revision and cursor when the picker was last told.
    told: (u64, usize),
    request: Option<u64>,
}

impl Picking {
    pub fn new(query: &str, options: &ReadOptions, settings: PickerSettings) -> Result<Box<Self>, TooLarge> {
        let picker = Picker::new(query, options, settings);
        let buffer = Buffer::new(picker.query().to_owned(), None, false)?;
        let told = (buffer.revision(), buffer.cursor());
        Ok(Box::new(Self { picker, query: LineState::new(buffer), told, request: None }))
    }

    /// Tells the picker what a command has made of the query.
    pub fn follow_query(&mut self) {
        let buffer = &self.query.buffer;
        let now = (buffer.revision(), buffer.cursor());
        if std::mem::replace(&mut self.told, now) != now {
            self.picker.set_query(buffer.text(), buffer.cursor());
        }
    }

    pub fn send_request(&mut self, events: &mut Events) {
        if let Some(request) = self.picker.next_request() {
            let id = *self.request.insert(events.new_id());
            events.push(Event::History { id, request });
        }
    }

    pub fn awaits_reply(&self) -> bool {
        self.request.is_some()
    }

    pub fn reply(&mut self, id: u64, reply: Result<HistoryReply, String>, now_unix_ms: i64) {
        if self.request.take_if(|open| *open == id).is_some() {
            self.picker.reply(reply, now_unix_ms);
        }
    }
}
