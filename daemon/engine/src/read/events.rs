//! The events that wait for the editor's owner.

use std::collections::VecDeque;

use editd_protocol::Question;

use crate::Event;

#[derive(Default)]
pub struct Events {
    pub queue: VecDeque<Event>,
    last_id: u64,
}

impl Events {
    pub fn push(&mut self, event: Event) {
        self.queue.push_back(event);
    }

    pub fn new_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    pub fn ask(&mut self, question: Question) -> u64 {
        let id = self.new_id();
        self.push(Event::Ask { id, question });
        id
    }
}
