//! A drawing: rows of styled text. Its buffers are reused, so an ordinary key allocates nothing.

use std::ops::Range;

use editd_protocol::Style;

use super::glyph::Glyph;
use super::prompt::Block;

/// Counted from the drawing's top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub row: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    /// In the row's text.
    start: u32,
    end: u32,
    width: u16,
    style: Style,
    /// Each byte is a cell. Otherwise the whole run is one.
    plain: bool,
}

/// Where a row ends in the frame's buffers.
#[derive(Clone, Copy, Debug, Default)]
struct RowEnd {
    text: usize,
    runs: usize,
    width: usize,
    wraps: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    text: String,
    runs: Vec<Run>,
    rows: Vec<RowEnd>,
    /// The width of the row that is being built.
    column: usize,
    pub cursor: Position,
    /// The first of the rows that are below the line.
    pub below: usize,
}

/// One row of a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FrameRow<'a> {
    pub text: &'a str,
    runs: &'a [Run],
    pub width: usize,
    /// It is full, and the terminal is to join it with the next.
    pub wraps: bool,
}

/// The least that can be drawn by itself: a glyph, or a prompt's part of the row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell<'a> {
    pub text: &'a [u8],
    pub width: usize,
    style: Style,
}

impl Frame {
    pub fn clear(&mut self) {
        self.truncate(0);
        self.cursor = Position::default();
        self.below = 0;
    }

    pub fn truncate(&mut self, rows: usize) {
        self.rows.truncate(rows);
        let end = self.last_end();
        self.text.truncate(end.text);
        self.runs.truncate(end.runs);
        self.column = 0;
    }

    /// How many rows have been ended.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// Where the next text goes.
    pub fn position(&self) -> Position {
        Position { row: self.rows.len(), column: self.column }
    }

    /// An empty line where there is no such row.
    #[inline]
    pub fn line(&self, row: usize) -> FrameRow<'_> {
        let Some(end) = self.rows.get(row) else { return FrameRow::default() };
        let start = row.checked_sub(1).map_or_else(RowEnd::default, |above| self.rows[above]);
        let (text, runs) = (&self.text[start.text..end.text], &self.runs[start.runs..end.runs]);
        FrameRow { text, runs, width: end.width, wraps: end.wraps }
    }

    pub fn lines(&self) -> impl Iterator<Item = FrameRow<'_>> {
        (0..self.height()).map(|row| self.line(row))
    }

    /// Adds text in which each byte takes one column.
    pub fn push_plain(&mut self, text: &str, style: Style) {
        self.push(text.len(), style, true, |out| out.push_str(text));
    }

    pub fn push_blanks(&mut self, columns: usize, style: Style) {
        self.push(columns, style, true, |out| out.extend(std::iter::repeat_n(' ', columns)));
    }

    pub fn push_glyph(&mut self, glyph: Glyph<'_>, style: Style) {
        self.push(glyph.width, style, glyph.source.len() == 1, |out| glyph.write(out));
    }

    pub fn push_block(&mut self, block: &Block) {
        self.push(block.width, Style::default(), false, |out| out.push_str(&block.text));
    }

    fn push(&mut self, width: usize, style: Style, plain: bool, write: impl FnOnce(&mut String)) {
        let row = self.last_end();
        let start = (self.text.len() - row.text) as u32;
        write(&mut self.text);
        let end = (self.text.len() - row.text) as u32;
        self.column += width;
        match self.runs[row.runs..].last_mut() {
            Some(last) if plain && last.plain && last.style == style => {
                last.end = end;
                last.width += width as u16;
            }
            _ if start == end => {}
            _ => self.runs.push(Run { start, end, width: width as u16, style, plain }),
        }
    }

    /// Adds a whole row of another frame.
    pub fn push_line(&mut self, line: FrameRow<'_>) {
        self.text.push_str(line.text);
        self.runs.extend_from_slice(line.runs);
        self.column = line.width;
        self.end_row(line.wraps);
    }

    pub fn end_row(&mut self, wraps: bool) {
        // A terminal wraps only when something is written on the next row.
        if self.column == 0 && self.last_end().wraps {
            self.push_blanks(1, Style::default());
        }
        let width = std::mem::take(&mut self.column);
        self.rows.push(RowEnd { text: self.text.len(), runs: self.runs.len(), width, wraps });
    }

    /// Makes the last row end by itself, since what it wraps into is not shown.
    pub fn stop_wrapping(&mut self) {
        if let Some(last) = self.rows.last_mut() {
            last.wraps = false;
        }
    }

    fn last_end(&self) -> RowEnd {
        self.rows.last().copied().unwrap_or_default()
    }
}

impl<'a> FrameRow<'a> {
    /// How many bytes and columns of whole cells two lines start with alike.
    pub fn common_start(self, other: Self) -> (usize, usize) {
        let same_bytes = self.text.bytes().zip(other.text.bytes()).take_while(|(one, other)| one == other).count();
        let (mut end, mut column) = (0, 0);
        for (one, other) in self.runs.iter().zip(other.runs) {
            if one == other && one.end as usize <= same_bytes {
                (end, column) = (one.end as usize, column + usize::from(one.width));
                continue;
            }
            if one.plain && other.plain && one.style == other.style {
                let length = same_bytes.min(one.end.min(other.end) as usize) - end;
                return (end + length, column + length);
            }
            break;
        }
        (end, column)
    }

    pub fn cells(self) -> impl DoubleEndedIterator<Item = Cell<'a>> {
        self.cells_from(0)
    }

    /// `offset` is a cell boundary.
    pub fn cells_from(self, offset: usize) -> impl DoubleEndedIterator<Item = Cell<'a>> {
        self.runs.iter().filter(move |run| run.end as usize > offset).flat_map(move |run| {
            let text = &self.text.as_bytes()[offset.max(run.start as usize)..run.end as usize];
            let (length, width) = if run.plain { (1, 1) } else { (text.len(), run.width.into()) };
            text.chunks(length).map(move |text| Cell { text, width, style: run.style })
        })
    }

    /// The styled text between two cell boundaries, and how many columns each piece takes.
    pub fn pieces(self, bytes: Range<usize>) -> impl Iterator<Item = (&'a str, usize, Style)> {
        self.runs.iter().filter_map(move |run| {
            let part = bytes.start.max(run.start as usize)..bytes.end.min(run.end as usize);
            let width = if run.plain { part.len() } else { run.width.into() };
            (!part.is_empty()).then(|| (&self.text[part], width, run.style))
        })
    }
}
