//! Drawing on a screen that the program also writes on.

use editd_protocol::readline::Drawing;

use super::Remote;
use crate::Editor;
use crate::read::{Focus, Read};
use crate::settings::Settings;

impl Remote {
    /// Comes when a read is over.
    pub fn reset(&mut self) {
        *self = Self { is_watched: self.is_watched, ..Self::default() };
    }

    pub(super) fn note(&mut self, drawing: Drawing) {
        self.is_held = drawing != Drawing::Update;
        self.is_released = drawing == Drawing::Release;
        // Each has the same effect when it comes twice, so a client cannot make the list grow.
        if !matches!(drawing, Drawing::Update | Drawing::Hold) && !self.drawings.contains(&drawing) {
            self.drawings.push(drawing);
        }
    }
}

impl Editor {
    /// Comes at the start of each `draw`. Returns whether that is to draw nothing more.
    pub(crate) fn draw_remote(&mut self, out: &mut Vec<u8>) -> bool {
        let (Some(read), remote) = (&mut self.read, &mut self.remote) else { return false };
        for drawing in remote.drawings.drain(..) {
            let (was_drawn, terminal) = (std::mem::take(&mut remote.is_drawn), &self.settings.terminal);
            match drawing {
                Drawing::Erase => read.display.screen.erase(terminal, out),
                Drawing::Overwrite => read.display.screen.write_above(terminal, b"", &mut Vec::new()),
                Drawing::Release => release(read, &self.settings, was_drawn, out),
                _ => read.display.screen.restart(),
            }
        }
        let is_finished = read.is_finished();
        remote.is_drawn |= !remote.is_held;
        if is_finished && remote.is_released {
            self.cancel(false, &mut Vec::new());
        }
        self.remote.is_held && !is_finished
    }
}

fn release(read: &mut Read, settings: &Settings, is_drawn: bool, out: &mut Vec<u8>) {
    (read.focus, read.line.offered, read.line.highlight, read.display.message) = (Focus::Line, None, None, None);
    if is_drawn {
        let cursor = read.line.buffer.cursor();
        read.line.buffer.move_to(usize::MAX);
        read.draw(settings, out);
        read.line.buffer.move_to(cursor);
    }
    read.display.screen.release(&settings.terminal, out);
    read.display.screen.restart();
}
