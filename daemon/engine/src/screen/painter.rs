//! Writes text and motions, and knows where they leave the cursor.

use std::ops::Range;

use editd_protocol::Style;

use super::capabilities::{Capability, Flag};
use super::frame::{FrameRow, Position};
use super::style::{self, PLAIN};
use super::{Look, Terminal, parameters};

pub struct Painter<'a> {
    pub terminal: &'a Terminal,
    pub look: Look,
    /// The window's. A cursor at this column waits to wrap.
    pub columns: usize,
    pub at: &'a mut Position,
    pub out: &'a mut Vec<u8>,
}

impl Painter<'_> {
    pub fn send(&mut self, capability: Capability) {
        self.out.extend_from_slice(self.terminal.string(capability));
    }

    /// Writes part of a row at the cursor, and leaves the style plain.
    pub fn write(&mut self, line: FrameRow<'_>, bytes: Range<usize>) {
        let mut current = PLAIN;
        let mut set = |style: Style, out: &mut Vec<u8>| {
            if std::mem::replace(&mut current, style) != style {
                style::write(style, out);
            }
        };
        for (text, width, style) in line.pieces(bytes) {
            set(style::adapt(style, self.terminal, self.look), self.out);
            self.out.extend_from_slice(&self.look.charset.encode(text));
            self.at.column += width;
        }
        set(PLAIN, self.out);
    }

    pub fn blanks(&mut self, columns: usize) {
        self.out.extend(std::iter::repeat_n(b' ', columns));
        self.at.column += columns;
    }

    pub fn carriage_return(&mut self) {
        self.out.push(b'\r');
        self.at.column = 0;
    }

    /// Goes to the start of the next row, which scrolls into being if need be.
    pub fn newline(&mut self) {
        self.out.extend_from_slice(b"\r\n");
        *self.at = Position { row: self.at.row + 1, column: 0 };
    }

    /// Rows from `existing` on may still have to scroll into being.
    pub fn move_to(&mut self, target: Position, existing: usize) {
        // Terminals disagree on where a cursor is that waits to wrap.
        if self.at.column >= self.columns {
            self.carriage_return();
        }
        if target.row < self.at.row {
            self.repeat(Capability::Up, Capability::UpBy, self.at.row - target.row);
            self.at.row = target.row;
        }
        // Some terminals take a newline as the end of a wrapped row, so it is the second choice.
        if (self.at.row + 1..existing).contains(&target.row) && self.by(Capability::DownBy, target.row - self.at.row) {
            self.at.row = target.row;
        }
        while self.at.row < target.row {
            self.newline();
        }
        if target.column < self.at.column {
            if target.column > 0 && self.terminal.has(Capability::Left) {
                self.repeat(Capability::Left, Capability::LeftBy, self.at.column - target.column);
                self.at.column = target.column;
            } else {
                self.carriage_return();
            }
        }
        self.repeat(Capability::Right, Capability::RightBy, target.column - self.at.column);
        self.at.column = target.column;
    }

    pub fn repeat(&mut self, once: Capability, many: Capability, count: usize) {
        if count * self.terminal.string(once).len() <= 4 || !self.by(many, count) {
            (0..count).for_each(|_| self.send(once));
        }
    }

    fn by(&mut self, motion: Capability, count: usize) -> bool {
        parameters::expand(self.terminal.string(motion), [count as i32, 0], self.out)
    }

    /// Erases the cursor's row and those below it, from its first column.
    pub fn erase_down(&mut self) {
        // tmux copies the screen to its scrollback when it is erased from the top left corner.
        self.send(Capability::Right);
        self.send(Capability::EraseBelow);
        self.carriage_return();
        self.send(Capability::EraseRight);
    }

    /// Goes to the start of this row if the cursor is there, else of the next: a row's worth of blanks wraps only then.
    pub fn fresh_row(&mut self) {
        if self.terminal.is_dumb() {
            // It may be a log or an editor's buffer, where blanks would stay and nothing wraps.
            *self.at = Position::default();
            return;
        }
        if self.terminal.flag(Flag::Wraps) {
            self.blanks(self.columns - usize::from(!self.terminal.flag(Flag::WrapsLate)));
            self.carriage_return();
        } else {
            self.newline();
        }
        *self.at = Position::default();
    }
}
