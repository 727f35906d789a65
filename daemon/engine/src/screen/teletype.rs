//! Drawing on a dumb terminal, which can change only the row that its cursor is on. Rows above it that have changed are
//! printed again, and the line's rows below it appear when the cursor reaches them.

use super::diff::Change;
use super::frame::{Frame, FrameRow, Position};
use super::painter::Painter;

pub fn paint(shown: &Frame, wanted: &Frame, painter: &mut Painter<'_>) {
    let changed = shown.lines().zip(wanted.lines()).take_while(|(old, new)| old.text == new.text).count();
    let mut row = painter.at.row;
    let mut old = shown.line(row);
    let has_new_list = list(wanted).next().is_some() && !list(wanted).map(text).eq(list(shown).map(text));
    if has_new_list || changed.min(wanted.cursor.row) < row {
        if shown.height() > 0 {
            painter.newline();
        }
        // A list comes before the row with the cursor, since that has to be the last.
        for line in list(wanted).filter(|_| has_new_list) {
            painter.write(line, 0..line.text.len());
            painter.newline();
        }
        row = if has_new_list { wanted.cursor.row } else { changed.min(wanted.cursor.row) };
        old = FrameRow::default();
    }
    for row in row..wanted.cursor.row {
        rewrite(std::mem::take(&mut old), wanted.line(row), painter);
        painter.newline();
    }
    let line = wanted.line(wanted.cursor.row);
    rewrite(old, line, painter);
    go_to(line, wanted.cursor.column, painter);
    painter.at.row = wanted.cursor.row;
}

/// Blanks the cursor's row.
pub fn erase(shown: &Frame, painter: &mut Painter<'_>) {
    rewrite(shown.line(painter.at.row), FrameRow::default(), painter);
    go_to(FrameRow::default(), 0, painter);
    *painter.at = Position::default();
}

/// The rows of a menu or picker that are under the cursor.
fn list(frame: &Frame) -> impl Iterator<Item = FrameRow<'_>> {
    frame.lines().skip(frame.below.max(frame.cursor.row + 1))
}

fn text(line: FrameRow<'_>) -> &str {
    line.text
}

fn rewrite(old: FrameRow<'_>, new: FrameRow<'_>, painter: &mut Painter<'_>) {
    if old.text != new.text {
        let change = Change::between(old, new);
        go_to(new, change.column, painter);
        painter.write(new, change.bytes);
        painter.blanks(old.width.saturating_sub(new.width));
    }
}

/// Goes left with backspaces, and right by writing the row's text again.
fn go_to(line: FrameRow<'_>, column: usize, painter: &mut Painter<'_>) {
    if column > painter.at.column {
        let (start, start_column) = boundary(line, painter.at.column);
        go_to(line, start_column, painter);
        painter.write(line, start..boundary(line, column).0);
        painter.blanks(column - painter.at.column);
    }
    painter.out.extend(std::iter::repeat_n(b'\x08', painter.at.column - column));
    painter.at.column = column;
}

/// The last cell boundary at or before a column, as an offset and a column.
fn boundary(line: FrameRow<'_>, column: usize) -> (usize, usize) {
    let ends = line.cells().scan((0, 0), |end, cell| {
        *end = (end.0 + cell.text.len(), end.1 + cell.width);
        Some(*end)
    });
    ends.take_while(|end| end.1 <= column).last().unwrap_or((0, 0))
}
