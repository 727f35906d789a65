//! Keeps the terminal's screen equal to a [`View`], by writing only what differs.
//!
//! All motion is relative to the top of the drawing, since the terminal is never asked where its cursor is.

mod capabilities;
mod diff;
mod flow;
mod frame;
pub mod glyph;
mod highlight;
mod layout;
mod modes;
mod painter;
mod parameters;
mod prompt;
mod reflow;
mod sequence;
mod style;
mod teletype;
mod termcap;
mod terminal;
#[cfg(test)]
mod tests;
mod view;
mod viewport;

use editd_protocol::{Size, Start};

use capabilities::{Capability, Flag};
use flow::Geometry;
use frame::{Frame, Position};
use layout::{Area, Layout};
use modes::Modes;
use painter::Painter;
pub use prompt::Prompt;
use reflow::Tails;
pub use style::{DIM, PLAIN};
pub use terminal::Terminal;
use terminal::{USUAL_SIZE, known_or};
pub use view::{CursorShape, Look, Row, View};

/// An accepted line up to this long is left on the screen whole, even if it scrolls; of a longer one, the end is.
const WHOLE_LINE_BYTES: usize = 32 << 10;

/// A vertical tab goes down a row and scrolls as a newline does, but the terminal driver adds no return to it.
const INDEX: &[u8] = b"\x0b";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// Nothing is drawn.
    Blank(Start),
    /// The screen shows `Screen::shown`.
    Drawn,
    /// The drawing is where it was, but has to be made anew.
    Stale,
}

#[derive(Clone, Debug)]
pub struct Screen {
    look: Look,
    /// As last reported.
    size: Size,
    /// The size that `shown` was drawn for.
    drawn_size: Size,
    state: State,
    layout: Layout,
    shown: Frame,
    wanted: Frame,
    tails: Tails,
    at: Position,
    /// Rows above this one may have gone to the scrollback when the terminal reflowed them.
    reachable: usize,
    /// For [`Start::Below`]: the terminal remembers the place to go back to, and has this many rows under it.
    reserved: Option<usize>,
    modes: Modes,
    bracketed_paste: bool,
}

impl Screen {
    pub fn new(size: Size, start: Start, look: Look) -> Self {
        Self {
            look,
            size,
            drawn_size: known_or(size, USUAL_SIZE),
            state: State::Blank(start),
            layout: Layout::default(),
            shown: Frame::default(),
            wanted: Frame::default(),
            tails: Tails::default(),
            at: Position::default(),
            reachable: 0,
            reserved: None,
            modes: Modes::default(),
            bracketed_paste: true,
        }
    }

    /// Takes over a drawing that a dead daemon left, with `cursor_row` rows above the cursor.
    pub fn recover(size: Size, cursor_row: u16, look: Look) -> Self {
        let at = Position { row: cursor_row.into(), column: 0 };
        Self { state: State::Stale, at, modes: Modes::inherited(), ..Self::new(size, Start::ThisRow, look) }
    }

    pub fn resize(&mut self, size: Size) {
        self.size = size;
    }

    /// 80 by 24 where it is unknown.
    pub fn size(&self) -> Size {
        known_or(self.size, USUAL_SIZE)
    }

    /// How many rows of the drawing are above the cursor.
    pub fn cursor_row(&self) -> u16 {
        self.at.row.try_into().unwrap_or(u16::MAX)
    }

    /// Makes the next draw repaint everything in place.
    pub fn redraw(&mut self) {
        if self.state == State::Drawn {
            self.state = State::Stale;
        }
    }

    /// The cursor is somewhere unknown below the drawing: the next one starts on a fresh row.
    pub fn restart(&mut self) {
        self.forget(Start::FreshRow);
    }

    /// The first draw also turns bracketed paste on.
    pub fn draw(&mut self, terminal: &Terminal, view: &View<'_>, out: &mut Vec<u8>) {
        self.modes.set(terminal, self.bracketed_paste, view.shape, out);
        self.layout.build(view, None, self.area(terminal), &self.shown, &mut self.wanted);
        self.paint(terminal, out);
    }

    /// Draws the line for the last time, with `mark` after it and nothing below, and releases the terminal.
    pub fn finish(&mut self, terminal: &Terminal, view: &View<'_>, mark: &str, newline: bool, out: &mut Vec<u8>) {
        let toolbar = &Prompt::default();
        let view = View { cursor: view.text.len(), below: &[], toolbar, cursor_below: None, ..*view };
        let mut area = self.area(terminal);
        if view.text.len() <= WHOLE_LINE_BYTES {
            area.height = usize::from(u16::MAX);
        } else {
            area.height += mark.len();
        }
        self.layout.build(&view, Some(mark), area, &self.shown, &mut self.wanted);
        // A newline would leave that row empty.
        if newline && reflow::has_spare_row(&self.wanted) {
            let row = self.wanted.cursor.row;
            self.wanted.truncate(row);
            self.wanted.stop_wrapping();
            self.wanted.cursor = Position { row: row - 1, column: 0 };
        }
        self.reserved = None;
        self.paint(terminal, out);
        self.release(terminal, out);
        if newline {
            out.extend_from_slice(b"\r\n");
        }
        self.forget(Start::FreshRow);
    }

    /// Turns bracketed paste off and gives the cursor its shape back, until the next draw.
    pub fn release(&mut self, terminal: &Terminal, out: &mut Vec<u8>) {
        self.modes.set(terminal, false, CursorShape::Unchanged, out);
    }

    pub fn bell(&mut self, terminal: &Terminal, out: &mut Vec<u8>) {
        let bell = terminal.string(Capability::Bell);
        out.extend_from_slice(if bell.is_empty() || terminal.is_dumb() { b"\x07" } else { bell });
    }

    /// Clears the screen; the next draw is at its top.
    pub fn clear(&mut self, terminal: &Terminal, out: &mut Vec<u8>) {
        let can_clear = terminal.has(Capability::Clear) && !terminal.is_dumb();
        out.extend_from_slice(if can_clear { terminal.string(Capability::Clear) } else { b"\r\n" });
        self.forget(Start::ThisRow);
    }

    /// Forgets the rows that have scrolled off the screen.
    pub fn clear_scrollback(&mut self, terminal: &Terminal, out: &mut Vec<u8>) {
        if terminal.is_ansi() {
            out.extend_from_slice(b"\x1b[3J");
        }
    }

    /// Whether the terminal is asked to mark pastes, as it is at first.
    pub fn set_bracketed_paste(&mut self, on: bool) {
        self.bracketed_paste = on;
    }

    /// Removes the drawing; the next draw starts where it did.
    pub fn erase(&mut self, terminal: &Terminal, out: &mut Vec<u8>) {
        if matches!(self.state, State::Blank(_)) {
            return;
        }
        self.wipe(terminal, out);
        if self.reserved.is_some() {
            out.extend_from_slice(terminal.string(Capability::Restore));
        }
        self.forget(if self.reserved.is_some() { Start::Below } else { Start::ThisRow });
    }

    /// Puts text where the drawing was. Its colours are kept, and other controls are made harmless.
    pub fn print_above(&mut self, terminal: &Terminal, text: &str, out: &mut Vec<u8>) {
        let text = sequence::printable(text, terminal.is_ansi(), self.look);
        self.wipe(terminal, out);
        out.extend_from_slice(&self.look.charset.encode(&text));
        self.forget(Start::ThisRow);
    }

    /// Puts bytes where the drawing was, as they are, and ends their last row.
    pub fn write_above(&mut self, terminal: &Terminal, bytes: &[u8], out: &mut Vec<u8>) {
        self.wipe(terminal, out);
        out.extend_from_slice(bytes);
        if bytes.last().is_some_and(|&last| last != b'\n') {
            out.extend_from_slice(b"\r\n");
        }
        self.forget(Start::ThisRow);
    }

    fn forget(&mut self, start: Start) {
        self.state = State::Blank(start);
        self.shown.clear();
        (self.at, self.reachable, self.reserved) = (Position::default(), 0, None);
    }

    fn area(&self, terminal: &Terminal) -> Area {
        let size = known_or(self.size, terminal.size);
        let wraps_softly = terminal.wraps_softly();
        let width = usize::from(size.columns - u16::from(!wraps_softly)).max(1);
        let is_below = self.reserved.is_some() || self.state == State::Blank(Start::Below);
        let height = usize::from(size.rows - u16::from(is_below)).max(1);
        Area { geometry: Geometry { width, look: self.look, escapes: !terminal.is_dumb() }, height, wraps_softly }
    }

    /// Brings the screen from `shown` to `wanted`.
    fn paint(&mut self, terminal: &Terminal, out: &mut Vec<u8>) {
        let size = known_or(self.size, terminal.size);
        if size != self.drawn_size && self.has_reflowed_itself(terminal, size) {
            (self.drawn_size, self.at, self.reachable) = (size, self.wanted.cursor, self.wanted.cursor.row);
            if reflow::has_spare_row(&self.wanted) {
                // Unlike a return, a backspace is also right if the window has already changed again.
                out.extend_from_slice(b" \x08");
            }
            std::mem::swap(&mut self.shown, &mut self.wanted);
            return;
        }
        let is_out_of_reach = self.reachable > 0 && diff::highest_row(&self.shown, &self.wanted) < self.reachable;
        if self.state != State::Drawn || size != self.drawn_size || is_out_of_reach {
            self.wipe(terminal, out);
        }
        let mut painter = Painter { terminal, look: self.look, columns: size.columns.into(), at: &mut self.at, out };
        if let Some(reserved) = &mut self.reserved {
            reserve(reserved, self.wanted.height().min(usize::from(size.rows) - 1), &mut painter);
        }
        if terminal.is_dumb() {
            teletype::paint(&self.shown, &self.wanted, &mut painter);
        } else {
            let kept = diff::paint(&self.shown, &self.wanted, &mut painter);
            if terminal.is_multiplexer() {
                self.tails.update(&self.shown, &self.wanted, kept);
            }
        }
        std::mem::swap(&mut self.shown, &mut self.wanted);
    }

    /// A multiplexer that narrows pushes its top rows into the scrollback, where a repaint cannot erase them. So what
    /// it has already wrapped as we would is left alone.
    fn has_reflowed_itself(&mut self, terminal: &Terminal, size: Size) -> bool {
        let is_intact = self.state == State::Drawn && self.reserved.is_none() && size.rows >= self.drawn_size.rows;
        let reflows = terminal.is_multiplexer() && terminal.flag(Flag::Reflows);
        is_intact && reflows && self.tails.follow_reflow(&self.shown, &self.wanted, size.columns.into())
    }

    /// Leaves the cursor at the top left of an empty drawing.
    fn wipe(&mut self, terminal: &Terminal, out: &mut Vec<u8>) {
        let size = known_or(self.size, terminal.size);
        let was_resized = std::mem::replace(&mut self.drawn_size, size) != size;
        if was_resized && self.shown.height() > 0 && terminal.flag(Flag::Reflows) && !terminal.is_dumb() {
            self.at.row = self.tails.cursor_row(&self.shown, self.at, size.columns.into());
        }
        let mut painter = Painter { terminal, look: self.look, columns: size.columns.into(), at: &mut self.at, out };
        match self.state {
            State::Blank(Start::FreshRow) => painter.fresh_row(),
            State::Blank(Start::ThisRow) => painter.carriage_return(),
            State::Blank(Start::Below) => self.reserved = go_below(&mut painter),
            _ if terminal.is_dumb() && (painter.at.row > 0 || self.shown.height() == 0) => painter.newline(),
            _ if terminal.is_dumb() => teletype::erase(&self.shown, &mut painter),
            State::Drawn | State::Stale => {
                painter.carriage_return();
                painter.move_to(Position::default(), 0);
                if was_resized && self.reserved.is_some() {
                    // The remembered place did not move with the text.
                    painter.send(Capability::Up);
                    self.reserved = go_below(&mut painter);
                }
            }
        }
        if !terminal.is_dumb() {
            painter.erase_down();
        }
        self.shown.clear();
        (self.state, self.at, self.reachable) = (State::Drawn, Position::default(), 0);
    }
}

/// Goes to the next row. If the terminal can remember the way back, returns how many rows are reserved.
fn go_below(painter: &mut Painter<'_>) -> Option<usize> {
    let can_return = painter.terminal.is_ansi() && painter.terminal.has(Capability::Restore);
    if can_return {
        scroll_and_save(1, painter);
    }
    painter.newline();
    can_return.then_some(1)
}

/// Scrolls before the drawing grows, since the place that the terminal remembers does not move with the text.
fn reserve(reserved: &mut usize, rows: usize, painter: &mut Painter<'_>) {
    if rows > *reserved {
        *reserved = rows;
        painter.send(Capability::Restore);
        scroll_and_save(rows, painter);
        painter.newline();
        *painter.at = Position::default();
    }
}

fn scroll_and_save(rows: usize, painter: &mut Painter<'_>) {
    (0..rows).for_each(|_| painter.out.extend_from_slice(INDEX));
    painter.repeat(Capability::Up, Capability::UpBy, rows);
    painter.send(Capability::Save);
}
