//! Writes the difference between the frame that is shown and the one that is wanted.

use std::ops::Range;

use super::capabilities::Capability;
use super::frame::{Frame, Line, Position};
use super::painter::Painter;

/// The part of a row that has to be written.
pub struct Change {
    pub bytes: Range<usize>,
    pub column: usize,
}

impl Change {
    pub fn between(old: Line<'_>, new: Line<'_>) -> Self {
        let (mut start, mut column, mut end) = (0, 0, new.text.len());
        let (mut old_cells, mut new_cells) = (old.cells().peekable(), new.cells().peekable());
        while let Some(cell) = new_cells.next_if(|cell| old_cells.next_if_eq(cell).is_some()) {
            start += cell.text.len();
            column += cell.width;
        }
        if old.width == new.width {
            let same = old_cells.rev().zip(new_cells.rev()).take_while(|(old, new)| old == new);
            end -= same.map(|(_, cell)| cell.text.len()).sum::<usize>();
        }
        Self { bytes: start..end, column }
    }

    /// Takes in the last cell that has a width, so that what is written next wraps.
    fn reach_edge(&mut self, line: Line<'_>) {
        let (mut start, mut column) = (line.text.len(), line.width);
        for cell in line.cells().rev() {
            (start, column) = (start - cell.text.len(), column - cell.width);
            if cell.width > 0 {
                break;
            }
        }
        *self = Self { bytes: self.bytes.start.min(start)..line.text.len(), column: self.column.min(column) };
    }
}

/// The highest row that bringing `shown` to `wanted` would take the cursor to, or one above it.
pub fn highest_row(shown: &Frame, wanted: &Frame) -> usize {
    let same = shown.lines().zip(wanted.lines()).take_while(|(old, new)| old == new).count();
    let unwraps = shown.line(same).wraps && !wanted.line(same).wraps;
    same.saturating_sub(unwraps.into()).min(wanted.cursor.row)
}

pub fn paint(shown: &Frame, wanted: &Frame, painter: &mut Painter<'_>) {
    // Only erasing a row makes every terminal forget that it wrapped.
    let unwrapped = (0..wanted.height()).find(|&row| shown.line(row).wraps && !wanted.line(row).wraps);
    let kept = unwrapped.unwrap_or(wanted.height()).min(shown.height());
    if kept < shown.height() {
        painter.move_to(Position { row: kept, column: 0 }, shown.height());
        painter.erase_down();
    }
    let mut must_join = false;
    for (row, new) in wanted.lines().enumerate() {
        let old = if row < kept { shown.line(row) } else { Line::default() };
        let joins_next = new.wraps && !(old.wraps && row + 1 < kept);
        if old == new && row < kept && !must_join && !joins_next {
            continue;
        }
        let mut change = Change::between(if must_join { Line::default() } else { old }, new);
        if joins_next {
            change.reach_edge(new);
        }
        let waits_to_wrap = *painter.at == Position { row: row.wrapping_sub(1), column: painter.columns };
        if waits_to_wrap && change.column == 0 && !change.bytes.is_empty() && wanted.line(row - 1).wraps {
            *painter.at = Position { row, column: 0 };
        } else {
            painter.move_to(Position { row, column: change.column }, kept);
        }
        painter.write(new, change.bytes);
        if new.width < old.width {
            painter.send(Capability::EraseRight);
        }
        must_join = joins_next;
    }
    painter.move_to(wanted.cursor, wanted.height());
}
