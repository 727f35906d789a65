//! The keys of the history picker, and its traffic with the owner.

use editd_protocol::Ending;
use editd_protocol::history::HistoryReply;

use super::{Focus, Gesture};
use crate::picker::{Picked, Picker, PickerKey};
use crate::read::{Context, Events, Flow, Step, Stop};
use crate::{Event, ReadOptions};

pub struct Picking {
    pub picker: Picker,
    request: Option<u64>,
}

impl Picking {
    pub fn new(query: &str, options: &ReadOptions) -> Self {
        Self { picker: Picker::new(query, options.history.clone(), options.directory.clone()), request: None }
    }

    pub fn send_request(&mut self, events: &mut Events) {
        if let Some(request) = self.picker.next_request() {
            let id = *self.request.insert(events.new_id());
            events.push(Event::History { id, request });
        }
    }

    pub fn reply(&mut self, id: u64, reply: Result<HistoryReply, String>, now_unix_ms: i64) {
        if self.request.take_if(|open| *open == id).is_some() {
            self.picker.reply(reply, now_unix_ms);
        }
    }
}

impl Context<'_> {
    pub fn open_picker(&mut self) -> Step {
        if self.read.options.secret || self.read.options.history.is_none() {
            return Err(Stop::Bell);
        }
        self.read.focus = Focus::picker(self.text(), &self.read.options);
        Ok(Flow::Done)
    }

    pub(super) fn picker_gesture(&mut self, gesture: Gesture) -> Step {
        let Focus::Picker(picking) = &mut self.read.focus else { return Err(Stop::Bell) };
        let (key, acts_on_list) = match gesture {
            Gesture::Text(text) => (PickerKey::Text(text), false),
            Gesture::Backspace => (PickerKey::Backspace, false),
            Gesture::EraseWord => (PickerKey::DeleteWord, false),
            Gesture::EraseAll => (PickerKey::ClearQuery, false),
            Gesture::Escape | Gesture::Meta | Gesture::Cancel | Gesture::Control('D' | 'Z') => {
                (PickerKey::Dismiss, false)
            }
            Gesture::Control('I') => (PickerKey::Scope, false),
            Gesture::Enter => (PickerKey::Accept, true),
            Gesture::Named("up") | Gesture::Control('P' | 'S') => (PickerKey::Up, true),
            Gesture::Named("down") | Gesture::Control('N' | 'R') => (PickerKey::Down, true),
            Gesture::Named("page-up") => (PickerKey::PageUp, true),
            Gesture::Named("page-down") => (PickerKey::PageDown, true),
            Gesture::Named("delete") | Gesture::Control('X') => (PickerKey::Delete, true),
            Gesture::Control('L') => {
                self.read.display.screen.redraw();
                return Ok(Flow::Done);
            }
            _ => return Ok(Flow::Done),
        };
        if acts_on_list && !picking.picker.is_settled() {
            return Err(Stop::Busy);
        }
        match picking.picker.key(key) {
            Picked::Open => {}
            Picked::Chosen(text) if self.read.options.picker => return self.finish(Ending::Line(text)),
            Picked::Dismissed if self.read.options.picker => return self.finish(Ending::Dismissed),
            Picked::Dismissed => self.read.focus = Focus::Line,
            Picked::Chosen(text) => {
                self.read.focus = Focus::Line;
                self.read.set_line(&text, text.len())?;
            }
        }
        Ok(Flow::Done)
    }
}
