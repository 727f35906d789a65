//! Breaks text into rows. Measuring and drawing both go through here, so they cannot disagree.

use super::Look;
use super::glyph::{Glyph, plain_prefix};

const TAB_STOP: usize = 8;

/// What the place of text in its rows depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    /// The columns that may be written; at least one.
    pub width: usize,
    pub look: Look,
    /// The terminal may be sent escape sequences.
    pub escapes: bool,
}

pub enum Piece<'a> {
    /// One column a byte.
    Plain(&'a str),
    Glyph(Glyph<'a>),
    /// This many blank columns.
    Tab(usize),
}

/// Why a row ended, and the offset at which the next one starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Break {
    Wrap(usize),
    Newline(usize),
    End,
}

pub fn tab_width(column: usize, width: usize) -> usize {
    (TAB_STOP - column % TAB_STOP).min(width - column)
}

/// Gives `take` each piece of one row with its offset. A full row always wraps, so that the cursor has a place after it.
pub fn row<'a>(
    text: &'a str,
    mut offset: usize,
    mut column: usize,
    geometry: Geometry,
    mut take: impl FnMut(usize, Piece<'a>),
) -> Break {
    while column < geometry.width {
        let rest = &text[offset..];
        let plain = plain_prefix(rest, geometry.width - column);
        let (length, width, piece) = if plain.is_empty() {
            match Glyph::first(rest, geometry.look).map(|glyph| glyph.within(geometry.width)) {
                None => return Break::End,
                Some(Glyph { source: "\n", .. }) => return Break::Newline(offset + 1),
                Some(Glyph { source: "\t", .. }) => {
                    let width = tab_width(column, geometry.width);
                    (1, width, Piece::Tab(width))
                }
                Some(glyph) if column + glyph.width > geometry.width => break,
                Some(glyph) => (glyph.source.len(), glyph.width, Piece::Glyph(glyph)),
            }
        } else {
            (plain.len(), plain.len(), Piece::Plain(plain))
        };
        take(offset, piece);
        offset += length;
        column += width;
    }
    Break::Wrap(offset)
}
