//! Puts an entry's text into rows, with its matches marked.

use std::ops::Range;

use editd_protocol::history::Match;
use editd_protocol::{Color, Style};
use editd_text::floor_boundary;

use crate::screen::glyph::{Glyph, clip, glyphs, width};
use crate::screen::{DIM, Look, PLAIN, Row};

pub const ACCENT: Style = Style { foreground: Some(Color::CYAN), ..PLAIN };
const MATCHED: Style = Style { foreground: Some(Color::YELLOW), bold: true, ..PLAIN };

/// How many columns a glyph takes when [`push_marked`] adds it.
pub fn cells(glyph: Glyph<'_>) -> usize {
    if matches!(glyph.source, "\n" | "\t") { 1 } else { glyph.width }
}

pub fn is_matched(found: &Match, part: &Range<usize>) -> bool {
    found.matched.iter().any(|&(from, to)| (from as usize) < part.end && part.start < to as usize)
}

/// Adds a part of the text.
pub fn push_marked(row: &mut Row, found: &Match, part: Range<usize>, look: Look) {
    let mut offset = part.start;
    for glyph in glyphs(&found.entry.text[part], look) {
        let end = offset + glyph.source.len();
        let (shown, style) = match glyph.source {
            "\n" => (look.symbol("↵", "$"), DIM),
            "\t" => (" ", PLAIN),
            source => (source, if is_matched(found, &(offset..end)) { MATCHED } else { PLAIN }),
        };
        match row.pieces.last_mut() {
            Some((last, last_style)) if *last_style == style && shown.is_ascii() => last.push_str(shown),
            _ => row.push(shown, style),
        }
        offset = end;
    }
}

/// The part of the text for each row. A row ends at a newline, or else after a space if there is one late in it.
pub fn wrap(text: &str, columns: usize, look: Look) -> impl Iterator<Item = Range<usize>> {
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let start = next.take()?;
        let (mut end, mut used, mut after_space) = (start, 0, None);
        for glyph in glyphs(&text[start..], look) {
            used += cells(glyph);
            if glyph.source == "\n" {
                next = Some(end + 1);
                break;
            } else if used > columns && end > start {
                end = after_space.unwrap_or(end);
                next = Some(end);
                break;
            }
            end += glyph.source.len();
            if glyph.source == " " && used > columns / 2 {
                after_space = Some(end);
            }
        }
        Some(start..end)
    })
}

/// The longest end of `text` that fits in `columns`.
pub fn tail(text: &str, columns: usize, look: Look) -> &str {
    let mut tail = &text[floor_boundary(text, text.len().saturating_sub(columns * 4))..];
    let mut excess = width(tail, look).saturating_sub(columns);
    for glyph in glyphs(tail, look) {
        if excess == 0 {
            break;
        }
        (tail, excess) = (&tail[glyph.source.len()..], excess.saturating_sub(glyph.width));
    }
    tail
}

/// The text's width, if that is no more than `columns`.
pub fn width_within(text: &str, columns: usize, look: Look) -> Option<usize> {
    let (fitting, width) = clip(text, columns, look);
    (fitting.len() == text.len()).then_some(width)
}

pub fn plain_row(text: impl Into<String>, style: Style) -> Row {
    Row { pieces: vec![(text.into(), style)] }
}
