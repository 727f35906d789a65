//! Turns a view into the frame that should be on the screen.

use editd_protocol::Style;
use editd_text::floor_boundary;

use super::flow::{self, Break, Geometry, Piece};
use super::frame::{Frame, Position};
use super::glyph::{self, glyphs};
use super::highlight::Highlighter;
use super::prompt::PromptRows;
use super::style::DIM;
use super::viewport::{Lead, Margins, RowStart, Viewport};
use super::{Row, View};

/// The room for a drawing.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub geometry: Geometry,
    /// At least one.
    pub height: usize,
    /// The terminal is left to wrap full rows itself, so that it copies and reflows them as one.
    pub wraps_softly: bool,
}

/// What is kept from one frame to the next.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    prompt: PromptRows,
    right_prompt: PromptRows,
    continuation: PromptRows,
    toolbar: PromptRows,
    viewport: Viewport,
    highlighter: Highlighter,
}

impl Layout {
    /// `mark` follows the text in place of the suggestion, and the cursor follows it. `last` is empty or the frame that
    /// was built last.
    pub fn build(&mut self, view: &View<'_>, mark: Option<&str>, area: Area, last: &Frame, frame: &mut Frame) {
        frame.clear();
        self.prompt.update(view.prompt, view.indicator, area.geometry);
        self.right_prompt.update(view.right_prompt, "", area.geometry);
        self.continuation.update(view.continuation, "", area.geometry);
        self.viewport.invalidate(view.changed_from, self.margins(area.geometry));

        let cursor_below = view.cursor_below.filter(|&(row, _)| row < view.below.len());
        // A picker that is shown by itself has no line above it.
        let has_line = cursor_below.is_none() || (area.height > 1 && !(view.prompt.is_empty() && view.text.is_empty()));
        let below_rows = view.below.len().min(area.height - usize::from(has_line));
        self.toolbar.update(view.toolbar, "", area.geometry);
        let spare_rows = area.height - usize::from(has_line) - below_rows;
        let toolbar_rows = spare_rows.min(self.toolbar.upper.len() + usize::from(self.toolbar.last.width > 0));
        if has_line {
            self.add_line(view, mark, Area { height: area.height - below_rows - toolbar_rows, ..area }, last, frame);
        }
        frame.below = frame.height();
        let first = cursor_below.map_or(0, |(row, _)| (row + 1).saturating_sub(below_rows));
        for (index, row) in view.below.iter().enumerate().skip(first).take(below_rows) {
            let cursor = cursor_below.filter(|&(row, _)| row == index).map(|(_, offset)| offset);
            add_row_below(row, cursor, area.geometry, frame);
        }
        for block in self.toolbar.upper.iter().chain([&self.toolbar.last]).take(toolbar_rows) {
            frame.push_block(block);
            frame.end_row(false);
        }
    }

    #[cfg(test)]
    pub fn measured_rows(&self) -> usize {
        self.viewport.measured_rows()
    }

    fn margins(&self, geometry: Geometry) -> Margins {
        let continuation = self.continuation.single().map_or(0, |block| block.width);
        Margins { geometry, prompt: self.prompt.last.width, continuation }
    }

    fn add_line(&mut self, view: &View<'_>, mark: Option<&str>, area: Area, last: &Frame, frame: &mut Frame) {
        let (cursor, margins) = (floor_boundary(view.text, view.cursor), self.margins(area.geometry));
        let window = self.viewport.follow(view.text, cursor, self.prompt.upper.len(), area.height, margins);
        for block in &self.prompt.upper[window.prompt_rows] {
            frame.push_block(block);
            frame.end_row(block.wraps && area.wraps_softly);
        }
        let is_plain = self.highlighter.load(view.spans, window.starts[0].offset..window.end);
        // The last frame's final row is left out, since it was kept from wrapping.
        let reusable = if is_plain { (frame.height() + window.unchanged).min(last.below.saturating_sub(1)) } else { 0 };
        let mut ends = window.starts[1..].iter().copied();
        // Where it cannot be dim, a suggestion would pass for typed text.
        let suggestion = if area.geometry.escapes { view.suggestion } else { "" };
        let (tail, tail_style) = mark.map_or((suggestion, DIM), |mark| (mark, Style::default()));

        let mut in_tail = false;
        let mut next = Some(window.starts[0]);
        while let Some(RowStart { mut offset, lead }) = next.filter(|_| frame.height() < area.height) {
            next = ends.next().filter(|_| lead == Lead::Nothing && frame.height() < reusable);
            if next.is_some_and(|next| !(offset..next.offset).contains(&cursor)) {
                frame.push_line(last.line(frame.height()));
                continue;
            }
            match lead {
                Lead::Prompt => frame.push_block(&self.prompt.last),
                Lead::Continuation => self.continuation.single().into_iter().for_each(|block| frame.push_block(block)),
                Lead::Nothing => {}
            }
            let mut end = Break::End;
            if !in_tail {
                end = add_text(view.text, offset, Some(cursor), area.geometry, frame, |at| self.highlighter.at(at));
                (in_tail, offset) = (end == Break::End, 0);
            }
            if in_tail {
                let cursor = mark.map(str::len);
                end = add_text(tail, offset, cursor, area.geometry, frame, |_| (tail_style, usize::MAX));
            }
            let wraps = matches!(end, Break::Wrap(_));
            if wraps && frame.position().column < area.geometry.width {
                frame.push_blanks(area.geometry.width - frame.position().column, Style::default());
            } else if !wraps && lead == Lead::Prompt {
                add_right_prompt(&self.right_prompt, area, frame);
            }
            frame.end_row(wraps && area.wraps_softly);
            next = RowStart::after(end);
        }
        frame.stop_wrapping();
    }
}

/// It leaves the last column free, and gives way when the text comes close.
fn add_right_prompt(prompt: &PromptRows, area: Area, frame: &mut Frame) {
    let Some(block) = prompt.single().filter(|block| block.width > 0) else { return };
    let taken = frame.position().column + block.width + usize::from(area.wraps_softly);
    if taken + 1 < area.geometry.width {
        frame.push_blanks(area.geometry.width - taken, Style::default());
        frame.push_block(block);
    }
}

/// Adds one row's worth of `text`, and places the cursor if it is in that.
fn add_text(
    text: &str,
    start: usize,
    cursor: Option<usize>,
    geometry: Geometry,
    frame: &mut Frame,
    mut style_at: impl FnMut(usize) -> (Style, usize),
) -> Break {
    let end = flow::row(text, start, frame.position().column, geometry, |mut offset, piece| {
        let here = frame.position();
        let (length, step) = match piece {
            Piece::Plain(plain) => (plain.len(), 1),
            Piece::Glyph(glyph) => (glyph.source.len(), 0),
            Piece::Tab(_) => (1, 0),
        };
        if let Some(cursor) = cursor.filter(|cursor| (offset..offset + length).contains(cursor)) {
            frame.cursor = Position { column: here.column + (cursor - offset) * step, ..here };
        }
        match piece {
            Piece::Plain(mut plain) => {
                while !plain.is_empty() {
                    let (style, until) = style_at(offset);
                    let (part, rest) = plain.split_at(plain.len().min(until - offset));
                    frame.push_plain(part, style);
                    (offset, plain) = (offset + part.len(), rest);
                }
            }
            Piece::Glyph(glyph) => frame.push_glyph(glyph, style_at(offset).0),
            Piece::Tab(columns) => frame.push_blanks(columns, style_at(offset).0),
        }
    });
    let last_place = match end {
        Break::Wrap(_) => None,
        Break::Newline(next) => Some(next - 1),
        Break::End => Some(text.len()),
    };
    if cursor.is_some() && cursor == last_place {
        frame.cursor = frame.position();
    }
    end
}

/// Clips the row on the right, and on the left too if the cursor would be out of sight.
fn add_row_below(row: &Row, cursor: Option<usize>, geometry: Geometry, frame: &mut Frame) {
    let mut before_cursor = 0;
    let mut bytes = cursor.unwrap_or(0);
    for (text, _) in &row.pieces {
        before_cursor += glyph::width(&text[..floor_boundary(text, bytes)], geometry.look);
        bytes = bytes.saturating_sub(text.len());
    }
    let mut hidden = 0;
    let styled = row.pieces.iter().flat_map(|(text, style)| glyphs(text, geometry.look).map(|glyph| (glyph, *style)));
    for (glyph, style) in styled {
        if before_cursor.saturating_sub(hidden) >= geometry.width {
            hidden += glyph.width;
        } else if frame.position().column + glyph.width <= geometry.width {
            frame.push_glyph(glyph, style);
        } else {
            break;
        }
    }
    if cursor.is_some() {
        frame.cursor = Position { row: frame.height(), column: before_cursor.saturating_sub(hidden) };
    }
    frame.end_row(false);
}
