//! What has the keyboard: the line, or something that takes keys before the keymap sees them.

use editd_protocol::Size;
use editd_protocol::history::HistoryReply;

use super::Events;
use crate::command::{Awaited, AwaitedKind, Modal, ModalKind, Overlay};
use crate::picker::{Picker, PickerSettings};
use crate::screen::{Look, Row};
use crate::{Event, ReadOptions};

pub enum Focus {
    Line,
    /// A command waits for one more character.
    Character(Awaited),
    Modal(Box<dyn Modal>),
    Picker(Box<Picking>),
}

impl Focus {
    pub fn picker(query: &str, options: &ReadOptions, settings: PickerSettings) -> Self {
        Self::Picker(Box::new(Picking::new(query, options, settings)))
    }

    pub fn awaits(&self, kind: AwaitedKind) -> bool {
        matches!(self, Self::Character(awaited) if awaited.kind == kind)
    }

    pub fn modal_kind(&self) -> Option<ModalKind> {
        if let Self::Modal(modal) = self { Some(modal.kind()) } else { None }
    }

    pub fn overlay(&self) -> Option<Overlay> {
        if let Self::Modal(modal) = self { modal.overlay() } else { None }
    }

    /// The rows below the line, and the cursor's place if it is in one.
    pub fn rows(&mut self, size: Size, look: Look) -> (Vec<Row>, Option<(usize, usize)>) {
        match self {
            Self::Line | Self::Character(_) => (Vec::new(), None),
            Self::Modal(modal) => {
                let rows = modal.rows(size, look);
                let typed_into = rows.first().filter(|_| modal.kind() == ModalKind::Query);
                let cursor = typed_into.map(|row| (0, row.pieces.iter().map(|(text, _)| text.len()).sum()));
                (rows, cursor)
            }
            Self::Picker(picking) => {
                let (rows, cursor) = picking.picker.rows(size, look);
                (rows, Some(cursor))
            }
        }
    }

    pub fn send_requests(&mut self, events: &mut Events) {
        if let Self::Picker(picking) = self {
            picking.send_request(events);
        }
    }

    pub fn history_changed(&mut self, deleted: bool) {
        match self {
            Self::Picker(picking) => picking.picker.refresh(deleted),
            Self::Modal(modal) if deleted => modal.forget_entries(),
            _ => {}
        }
    }
}

/// The history picker, and its traffic with the owner.
pub struct Picking {
    pub picker: Picker,
    request: Option<u64>,
}

impl Picking {
    pub fn new(query: &str, options: &ReadOptions, settings: PickerSettings) -> Self {
        Self { picker: Picker::new(query, options, settings), request: None }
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
