//! The terminal modes that are ours while a line is open.

use super::{CursorShape, Terminal};

#[derive(Clone, Debug, Default)]
pub struct Modes {
    bracketed_paste: bool,
    shape: CursorShape,
    /// A daemon that died may have left bracketed paste either way.
    is_inherited: bool,
}

impl Modes {
    pub fn inherited() -> Self {
        Self { is_inherited: true, ..Self::default() }
    }

    pub fn set(&mut self, terminal: &Terminal, bracketed_paste: bool, shape: CursorShape, out: &mut Vec<u8>) {
        if !terminal.is_ansi() {
            return;
        }
        let is_unknown = std::mem::take(&mut self.is_inherited);
        if std::mem::replace(&mut self.bracketed_paste, bracketed_paste) != bracketed_paste || is_unknown {
            out.extend_from_slice(if bracketed_paste { b"\x1b[?2004h" } else { b"\x1b[?2004l" });
        }
        if std::mem::replace(&mut self.shape, shape) != shape && !terminal.is_console() {
            out.extend_from_slice(match shape {
                CursorShape::Unchanged => b"\x1b[0 q",
                CursorShape::Block => b"\x1b[2 q",
                CursorShape::Underline => b"\x1b[4 q",
                CursorShape::Bar => b"\x1b[6 q",
            });
        }
    }
}
