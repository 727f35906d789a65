//! Works out what a terminal has done with the drawing when its window changed width.

use super::frame::{Cell, Frame, Position};

/// For each row, how many erased columns follow its text. tmux wraps them as if they were still text.
#[derive(Clone, Debug, Default)]
pub struct Tails(Vec<usize>);

impl Tails {
    /// Notes that the first `kept` rows of `old` were written over, and the others erased whole.
    pub fn update(&mut self, old: &Frame, new: &Frame, kept: usize) {
        self.0.truncate(kept);
        for (row, tail) in self.0.iter_mut().enumerate() {
            *tail = (*tail + old.line(row).width).saturating_sub(new.line(row).width);
        }
        self.0.resize(new.height(), 0);
    }

    /// If the terminal's own reflow of `old` gave `new`, but for a spare row, moves the tails to `new`'s rows.
    pub fn follow_reflow(&mut self, old: &Frame, new: &Frame, columns: usize) -> bool {
        let Some((&tail, upper)) = self.0.split_last() else { return false };
        let place = |frame: &Frame| {
            frame.lines().take(frame.cursor.row).map(|line| line.width).sum::<usize>() + frame.cursor.column
        };
        let last = new.height() - 1;
        let tail = (tail + usize::from(has_spare_row(old))).saturating_sub(has_spare_row(new).into());
        let tails_take_no_row = upper.iter().all(|&tail| tail == 0) && new.line(last).width + tail <= columns;
        // From any row but the last, the cursor's own place may have gone to the scrollback.
        let is_same = new.cursor.row == last
            && tails_take_no_row
            && place(old) == place(new)
            && unwrapped(old).eq(unwrapped(new));
        if is_same {
            self.0 = std::iter::repeat_n(0, last).chain([tail]).collect();
        }
        is_same
    }

    /// The row that the cursor is on once the terminal has wrapped the frame anew at `columns`.
    pub fn cursor_row(&self, frame: &Frame, cursor: Position, columns: usize) -> usize {
        let mut at = Position::default();
        for (row, line) in frame.lines().enumerate().take(cursor.row + 1) {
            let tail = std::iter::repeat_n(1, self.0.get(row).copied().unwrap_or(0));
            let mut column = 0;
            for width in line.cells().flat_map(character_widths).chain(tail) {
                if at.column + width > columns {
                    at = Position { row: at.row + 1, column: 0 };
                }
                if row == cursor.row && column >= cursor.column {
                    return at.row;
                }
                at.column += width;
                column += width;
            }
            if row < cursor.row && !line.wraps {
                at = Position { row: at.row + 1, column: 0 };
            }
        }
        at.row
    }
}

/// A cell that is not one wide character is a prompt or a spelled-out control, which the terminal splits anywhere.
fn character_widths(cell: Cell<'_>) -> impl Iterator<Item = usize> {
    let is_wide = cell.width == 2 && cell.text.first().is_some_and(|byte| !byte.is_ascii());
    if is_wide { std::iter::repeat_n(2, 1) } else { std::iter::repeat_n(1, cell.width) }
}

/// The last row is only a blank for the cursor to stand on after a full row.
pub fn has_spare_row(frame: &Frame) -> bool {
    let Position { row, column } = frame.cursor;
    row > 0 && row + 1 == frame.height() && column == 0 && frame.line(row).text == " " && frame.line(row - 1).wraps
}

/// The cells, with `None` where a row starts that is not the rest of the one above.
fn unwrapped(frame: &Frame) -> impl Iterator<Item = Option<Cell<'_>>> {
    (0..frame.height() - usize::from(has_spare_row(frame))).flat_map(|row| {
        let is_new = row > 0 && !frame.line(row - 1).wraps;
        is_new.then_some(None).into_iter().chain(frame.line(row).cells().map(Some))
    })
}
