//! Prompts: their visible text and escape sequences, and the rows that they take.

use super::flow::{Geometry, tab_width};
use super::glyph::glyphs;
use super::sequence::{self, Kind, LINK_END, RESET};

/// The most that is repeated at the start of a row to carry colours or a link over from the row above.
const CARRIED_BYTES: usize = 512;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prompt {
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(String),
    /// Goes to the terminal as it is, and takes no columns.
    Hidden(String, Kind),
    Newline,
}

impl Prompt {
    /// Escape sequences need no marking, and whatever is between `\001` and `\002` counts as one.
    pub fn parse(text: &str) -> Self {
        let mut prompt = Self::default();
        prompt.read(text, false);
        prompt
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    fn read(&mut self, mut text: &str, marked: bool) {
        while let Some(character) = text.chars().next() {
            if let Some((sequence, kind)) = sequence::first(text) {
                self.pieces.push(Piece::Hidden(sequence.to_owned(), kind));
                text = &text[sequence.len()..];
                continue;
            }
            text = &text[character.len_utf8()..];
            match (character, self.pieces.last_mut()) {
                ('\x01', _) => {
                    // libedit's programs use one character to open and to close.
                    if let Some((inside, rest)) = text.split_once(['\x01', '\x02']) {
                        self.read(inside, true);
                        text = rest;
                    }
                }
                ('\x02' | '\r', _) => {}
                ('\n', _) => self.pieces.push(Piece::Newline),
                // The bell, and the shifts that `tput sgr0` writes.
                _ if marked || matches!(character, '\x07' | '\x0e' | '\x0f') => {
                    self.pieces.push(Piece::Hidden(character.into(), Kind::Other));
                }
                (_, Some(Piece::Text(last))) => last.push(character),
                _ => self.pieces.push(Piece::Text(character.into())),
            }
        }
    }
}

/// A prompt's part of one row. It sets its own colours and ends them, so that it can be drawn without the others.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub text: String,
    pub width: usize,
    pub wraps: bool,
}

/// A prompt's rows, kept until the prompt or the window changes.
#[derive(Clone, Debug, Default)]
pub struct PromptRows {
    prompt: Prompt,
    indicator: String,
    geometry: Option<Geometry>,
    /// All the rows but the last.
    pub upper: Vec<Block>,
    /// Leaves at least one column free.
    pub last: Block,
}

impl PromptRows {
    pub fn update(&mut self, prompt: &Prompt, indicator: &str, geometry: Geometry) {
        if self.geometry == Some(geometry) && self.prompt == *prompt && self.indicator == indicator {
            return;
        }
        let mut builder =
            Builder { geometry, rows: Vec::new(), row: Block::default(), styles: String::new(), link: String::new() };
        let last_row = prompt.pieces.iter().rposition(|piece| *piece == Piece::Newline).map_or(0, |index| index + 1);
        let (upper, last) = prompt.pieces.split_at(last_row);
        upper.iter().chain(&Prompt::parse(indicator).pieces).chain(last).for_each(|piece| builder.add(piece));
        builder.make_room(1);
        let last = builder.close(false);
        let (prompt, indicator) = (prompt.clone(), indicator.to_owned());
        *self = Self { prompt, indicator, geometry: Some(geometry), upper: builder.rows, last };
    }

    /// The prompt as one row, for the places that have no more; `None` when it is too wide.
    pub fn single(&self) -> Option<&Block> {
        (!self.upper.last().is_some_and(|row| row.wraps)).then_some(&self.last)
    }
}

struct Builder {
    geometry: Geometry,
    rows: Vec<Block>,
    row: Block,
    /// The sequences that are in force.
    styles: String,
    link: String,
}

impl Builder {
    fn add(&mut self, piece: &Piece) {
        match piece {
            Piece::Newline => self.break_row(false),
            Piece::Hidden(sequence, kind) if self.geometry.escapes => self.add_hidden(sequence, *kind),
            Piece::Hidden(..) => {}
            Piece::Text(text) => {
                for glyph in glyphs(text, self.geometry.look) {
                    if glyph.source == "\t" {
                        self.make_room(1);
                        self.pad(tab_width(self.row.width, self.geometry.width));
                    } else {
                        let glyph = glyph.within(self.geometry.width);
                        self.make_room(glyph.width);
                        glyph.write(&mut self.row.text);
                        self.row.width += glyph.width;
                    }
                }
            }
        }
    }

    fn add_hidden(&mut self, sequence: &str, kind: Kind) {
        self.row.text.push_str(sequence);
        match kind {
            Kind::Style => {
                if self.styles.len() > CARRIED_BYTES {
                    self.styles.clear();
                }
                self.styles.push_str(sequence);
            }
            Kind::Reset => self.styles.clear(),
            Kind::LinkStart => sequence.clone_into(&mut self.link),
            Kind::LinkEnd => self.link.clear(),
            Kind::Other => {}
        }
    }

    fn pad(&mut self, columns: usize) {
        self.row.text.extend(std::iter::repeat_n(' ', columns));
        self.row.width += columns;
    }

    fn make_room(&mut self, columns: usize) {
        if self.row.width + columns > self.geometry.width {
            self.pad(self.geometry.width - self.row.width);
            self.break_row(true);
        }
    }

    fn break_row(&mut self, wraps: bool) {
        let row = self.close(wraps);
        self.rows.push(row);
        for carried in [&mut self.styles, &mut self.link] {
            if carried.len() > CARRIED_BYTES {
                carried.clear();
            }
            self.row.text.push_str(carried);
        }
    }

    fn close(&mut self, wraps: bool) -> Block {
        self.row.text.push_str(if self.link.is_empty() { "" } else { LINK_END });
        self.row.text.push_str(if self.styles.is_empty() { "" } else { RESET });
        Block { wraps, ..std::mem::take(&mut self.row) }
    }
}
