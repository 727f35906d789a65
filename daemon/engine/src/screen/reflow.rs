//! Works out what a terminal has done with the drawing when its window changed width.

use super::frame::{Frame, Position};

/// The row that the cursor is on once the terminal has wrapped the frame anew at `columns`.
pub fn cursor_row(frame: &Frame, cursor: Position, columns: usize) -> usize {
    let mut at = Position::default();
    for (row, line) in frame.lines().enumerate().take(cursor.row + 1) {
        let mut column = 0;
        for cell in line.cells() {
            // A wider cell is a prompt or a spelled-out control, which the terminal splits where it likes.
            let (count, width) = if cell.width == 2 && cell.text.len() <= 4 { (1, 2) } else { (cell.width, 1) };
            for _ in 0..count {
                if at.column + width > columns {
                    at = Position { row: at.row + 1, column: 0 };
                }
                if row == cursor.row && column >= cursor.column {
                    return at.row;
                }
                at.column += width;
                column += width;
            }
        }
        if row < cursor.row && !line.wraps {
            at = Position { row: at.row + 1, column: 0 };
        }
    }
    at.row
}

/// Whether reflowing one frame gives the other, cursor included.
pub fn gives(old: &Frame, new: &Frame) -> bool {
    let place = |frame: &Frame| {
        frame.lines().take(frame.cursor.row).map(|line| line.width).sum::<usize>() + frame.cursor.column
    };
    place(old) == place(new) && unwrapped(old).eq(unwrapped(new))
}

/// The cells, with `None` for the end of a row that does not wrap.
fn unwrapped(frame: &Frame) -> impl Iterator<Item = Option<super::frame::Cell<'_>>> {
    frame.lines().flat_map(|line| line.cells().map(Some).chain((!line.wraps).then_some(None)))
}
