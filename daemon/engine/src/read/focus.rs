//! What has the keyboard: the line, or something that takes keys before the keymap sees them.

use editd_protocol::Size;

use crate::command::{Awaited, AwaitedKind, Modal, ModalKind, Overlay};
use crate::screen::{Look, Row};

pub enum Focus {
    Line,
    /// A command waits for one more character.
    Character(Awaited),
    Modal(Box<dyn Modal>),
}

impl Focus {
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
        }
    }
}
