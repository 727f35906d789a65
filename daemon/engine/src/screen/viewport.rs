//! Remembers where the text's rows start, so that a key costs no more in a long line than in a short one.

use editd_text::floor_boundary;
use unicode_segmentation::GraphemeCursor;

use super::flow::{self, Break, Geometry};

/// Text within this many bytes for each cell of the window is measured exactly. After a longer jump, rows are counted
/// from a new anchor; it is far above the window, so nobody sees that a row starts there.
const REACH_PER_CELL: usize = 8;
const LEAST_REACH: usize = 8 << 10;

/// What is drawn before a row's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    Prompt,
    Continuation,
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub struct RowStart {
    pub offset: usize,
    pub lead: Lead,
}

const FIRST: RowStart = RowStart { offset: 0, lead: Lead::Prompt };

/// All that row starts depend on, besides the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Margins {
    pub geometry: Geometry,
    pub prompt: usize,
    pub continuation: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Viewport {
    margins: Option<Margins>,
    /// Consecutive rows, from the start of the text or from an anchor.
    starts: Vec<RowStart>,
    /// The first row that is shown. The prompt's upper rows count, unless there is an anchor.
    top: usize,
    upper_rows: usize,
}

/// The rows to draw: some of the prompt's upper rows, then text.
pub struct Window<'a> {
    pub prompt_rows: std::ops::Range<usize>,
    /// From the first row of text that is shown.
    pub starts: &'a [RowStart],
    /// How many of those rows have the same text and place as in the last window.
    pub unchanged: usize,
    /// No text from this offset on is shown.
    pub end: usize,
}

impl Viewport {
    /// Drops what an edit at `changed_from`, or new margins, made stale.
    pub fn invalidate(&mut self, changed_from: usize, margins: Margins) {
        if self.margins.replace(margins) != Some(margins) {
            self.starts.clear();
        } else if changed_from != usize::MAX {
            // An edit can change the grapheme before it, and with that where an earlier row ends.
            let before = self.starts.partition_point(|start| start.offset < changed_from);
            self.starts.truncate(before.saturating_sub(2));
        }
    }

    /// Scrolls as little as will show the cursor in `height` rows.
    pub fn follow(
        &mut self,
        text: &str,
        cursor: usize,
        upper_rows: usize,
        height: usize,
        margins: Margins,
    ) -> Window<'_> {
        let reach = margins.geometry.width.saturating_mul(height).saturating_mul(REACH_PER_CELL).max(LEAST_REACH);
        let (mut known, place) = (self.starts.len(), (self.top, self.upper_rows));
        if !self.covers(text, cursor, height, reach) {
            known = 0;
            self.starts.clear();
            self.starts.push(anchor(text, cursor, reach));
        }
        while self.starts.last().is_some_and(|last| last.offset <= cursor) && self.measure_next(text, margins) {}
        let cursor_row = self.row_of(cursor);
        while self.starts.len() <= cursor_row + height && self.measure_next(text, margins) {}

        let upper_rows = if self.starts[0].lead == Lead::Prompt { upper_rows } else { 0 };
        // Nothing can move the cursor into the prompt, so its upper rows come into sight with its last one.
        if cursor_row == 0 {
            self.top = 0;
        }
        let (cursor_row, rows) = (upper_rows + cursor_row, upper_rows + self.starts.len());
        self.top = self.top.min(rows.saturating_sub(height)).clamp((cursor_row + 1).saturating_sub(height), cursor_row);
        self.upper_rows = upper_rows;
        let first = self.top.saturating_sub(upper_rows);
        Window {
            prompt_rows: self.top.min(upper_rows)..upper_rows,
            starts: &self.starts[first..],
            unchanged: if place == (self.top, upper_rows) { known.saturating_sub(first + 1) } else { 0 },
            end: self.starts.get(self.top + height - upper_rows).map_or(text.len(), |start| start.offset),
        }
    }

    #[cfg(test)]
    pub fn measured_rows(&self) -> usize {
        self.starts.len()
    }

    fn covers(&self, text: &str, cursor: usize, height: usize, reach: usize) -> bool {
        let (Some(first), Some(last)) = (self.starts.first(), self.starts.last()) else { return false };
        let has_rows_above = first.lead == Lead::Prompt || self.row_of(cursor) >= height;
        has_rows_above && text.is_char_boundary(last.offset) && cursor.saturating_sub(last.offset) <= 2 * reach
    }

    fn row_of(&self, cursor: usize) -> usize {
        self.starts.partition_point(|start| start.offset <= cursor).saturating_sub(1)
    }

    fn measure_next(&mut self, text: &str, margins: Margins) -> bool {
        let Some(last) = self.starts.last() else { return false };
        let column = match last.lead {
            Lead::Prompt => margins.prompt,
            Lead::Continuation => margins.continuation,
            Lead::Nothing => 0,
        };
        let next = RowStart::after(flow::row(text, last.offset, column, margins.geometry, |_, _| {}));
        self.starts.extend(next);
        next.is_some()
    }
}

impl RowStart {
    pub fn after(end: Break) -> Option<Self> {
        match end {
            Break::Wrap(offset) => Some(Self { offset, lead: Lead::Nothing }),
            Break::Newline(offset) => Some(Self { offset, lead: Lead::Continuation }),
            Break::End => None,
        }
    }
}

/// A place to count rows from, between one and two times `reach` before the cursor: a real row start if one is there.
fn anchor(text: &str, cursor: usize, reach: usize) -> RowStart {
    let Some(furthest) = cursor.checked_sub(reach.saturating_mul(2)) else { return FIRST };
    let nearest = floor_boundary(text, furthest + reach);
    if let Some(newline) = memchr::memrchr(b'\n', &text.as_bytes()[furthest..nearest]) {
        return RowStart { offset: furthest + newline + 1, lead: Lead::Continuation };
    }
    let boundary = GraphemeCursor::new(nearest, text.len(), true).prev_boundary(text, 0).ok().flatten();
    RowStart { offset: boundary.filter(|&offset| offset >= furthest).unwrap_or(nearest), lead: Lead::Nothing }
}
