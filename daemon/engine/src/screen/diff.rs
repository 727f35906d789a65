//! Writes the difference between the frame that is shown and the one that is wanted.

use std::ops::Range;

use super::capabilities::Capability;
use super::frame::{Frame, FrameRow, Position};
use super::painter::Painter;

/// The part of a row that has to be written.
pub struct Change {
    pub bytes: Range<usize>,
    pub column: usize,
}

impl Change {
    pub fn between(old: FrameRow<'_>, new: FrameRow<'_>) -> Self {
        if old == new {
            return Self { bytes: 0..0, column: 0 };
        }
        let ((start, column), mut end) = (old.common_start(new), new.text.len());
        if old.width == new.width {
            let same = old.cells_from(start).rev().zip(new.cells_from(start).rev()).take_while(|(old, new)| old == new);
            end -= same.map(|(_, cell)| cell.text.len()).sum::<usize>();
        }
        Self { bytes: start..end, column }
    }

    /// Takes in the first cell that has a width, so that the row above wraps into it.
    fn reach_start(&mut self, line: FrameRow<'_>) {
        let unseen = line.cells().take_while(|cell| cell.width == 0).count();
        let first = line.cells().take(unseen + 1).map(|cell| cell.text.len()).sum();
        *self = Self { bytes: 0..self.bytes.end.max(first), column: 0 };
    }

    /// Takes in the last cell that has a width, so that what is written next wraps.
    fn reach_edge(&mut self, line: FrameRow<'_>) {
        let (mut start, mut column) = (line.text.len(), line.width);
        for cell in line.cells().rev() {
            (start, column) = (start - cell.text.len(), column - cell.width);
            if cell.width > 0 {
                break;
            }
        }
        if self.bytes.is_empty() || start < self.bytes.start {
            (self.bytes.start, self.column) = (start, column);
        }
        self.bytes.end = line.text.len();
    }
}

/// The highest row that bringing `shown` to `wanted` would take the cursor to, or one above it.
pub fn highest_row(shown: &Frame, wanted: &Frame) -> usize {
    let same = shown.lines().zip(wanted.lines()).take_while(|(old, new)| old == new).count();
    let unwraps = shown.line(same).wraps && !wanted.line(same).wraps;
    same.saturating_sub(unwraps.into()).min(wanted.cursor.row)
}

/// Returns how many of the shown rows were not erased whole.
pub fn paint(shown: &Frame, wanted: &Frame, painter: &mut Painter<'_>) -> usize {
    // Only erasing a row makes every terminal forget that it wrapped.
    let unwrapped = (0..wanted.height()).find(|&row| shown.line(row).wraps && !wanted.line(row).wraps);
    let kept = unwrapped.unwrap_or(wanted.height()).min(shown.height());
    if kept < shown.height() {
        painter.move_to(Position { row: kept, column: 0 }, shown.height());
        painter.erase_down();
    }
    let mut must_join = false;
    for (row, new) in wanted.lines().enumerate() {
        let old = if row < kept { shown.line(row) } else { FrameRow::default() };
        let mut change = Change::between(old, new);
        if must_join {
            change.reach_start(new);
        }
        // Writing over the end of a row makes some terminals forget that it wraps.
        let writes_end = !change.bytes.is_empty() && change.bytes.end == new.text.len();
        must_join = new.wraps && (writes_end || !old.wraps || row + 1 >= kept);
        if must_join {
            change.reach_edge(new);
        }
        if change.bytes.is_empty() && new.width == old.width && row < kept {
            continue;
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
    }
    painter.move_to(wanted.cursor, wanted.height());
    kept
}
