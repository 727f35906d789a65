//! The menu of candidates below the line. The selected one stands in the line as well.

use editd_protocol::{Candidate, Color, Size, Style};

use super::Edit;
use super::grid::{GAP, Grid};
use super::word::TypedWord;
use crate::screen::glyph::{clip, shorten};
use crate::screen::{DIM, Look, PLAIN, Row};

/// A menu takes up to half of the window, or this many rows of a small one.
const SMALL_HEIGHT: usize = 8;
/// Descriptions are left out rather than cut to less than this.
const LEAST_DESCRIPTION: usize = 6;

const SELECTED: Style = Style { reverse: true, ..PLAIN };
const FOLDER: Style = Style { foreground: Some(Color::BLUE), bold: true, ..PLAIN };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Next,
    Previous,
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
}

#[derive(Debug)]
pub struct Menu {
    word: TypedWord,
    /// At least one.
    candidates: Vec<Candidate>,
    /// The bytes of a folder that all candidates start with, which is not shown.
    hidden: usize,
    selected: Option<usize>,
    /// Where the word now ends in the line.
    end: usize,
    grid: Grid,
    widths: Option<Widths>,
}

/// The room that labels and descriptions get in a window of one size.
#[derive(Clone, Copy, Debug)]
struct Widths {
    size: Size,
    label: usize,
    description: usize,
}

impl Menu {
    pub(super) fn new(word: TypedWord, candidates: Vec<Candidate>) -> Self {
        let folder = word.typed.rfind('/').map_or("", |slash| &word.typed[..=slash]);
        let is_shared =
            candidates.iter().all(|other| other.text.len() > folder.len() && other.text.starts_with(folder));
        let hidden = if is_shared { folder.len() } else { 0 };
        let grid = Grid::new(candidates.len(), 1, 1, SMALL_HEIGHT);
        Self { end: word.end, word, candidates, hidden, selected: None, grid, widths: None }
    }

    /// Moves the selection, and returns the edit that puts it in the line.
    pub fn select(&mut self, step: Move) -> Edit {
        let (last, page) = (self.candidates.len() - 1, self.grid.page_size());
        let index = match (step, self.selected) {
            (Move::PageDown, index) => last.min(index.unwrap_or(0) + page),
            (Move::PageUp, index) => index.unwrap_or(0).saturating_sub(page),
            (Move::Next | Move::Down | Move::Right, None) => 0,
            (Move::Previous | Move::Up | Move::Left, None) => last,
            (Move::Next | Move::Down, Some(index)) => (index + 1) % (last + 1),
            (Move::Previous | Move::Up, Some(index)) => index.checked_sub(1).unwrap_or(last),
            (Move::Right, Some(index)) => self.grid.right_of(index),
            (Move::Left, Some(index)) => self.grid.left_of(index),
        };
        self.selected = Some(index);
        let edit = self.word.extend(&self.candidates[index].text, self.end);
        self.end = edit.range.start + edit.text.len();
        edit
    }

    pub fn has_selection(&self) -> bool {
        self.selected.is_some()
    }

    /// The edit that finishes the selected word.
    pub fn confirm(&self) -> Option<Edit> {
        self.selected.map(|index| self.word.finish(&self.candidates[index], self.end))
    }

    /// The edit that brings back the typed word.
    pub fn dismiss(&self) -> Option<Edit> {
        self.selected.map(|_| Edit { range: self.word.start..self.end, text: self.word.source.clone() })
    }

    /// The page that has the selection.
    pub fn page(&mut self, size: Size, look: Look) -> Vec<Row> {
        let widths = self.widths.filter(|widths| widths.size == size).unwrap_or_else(|| self.arrange(size, look));
        let page = self.grid.page_of(self.selected.unwrap_or(0));
        let mut rows = vec![Row::default(); page.rows.min(page.count)];
        for place in 0..page.count {
            let is_last_in_row = place + page.rows >= page.count;
            self.add_item(page.first + place, widths, is_last_in_row, look, &mut rows[place % page.rows]);
        }
        if page.count < self.grid.count {
            let range = format!("{}-{} of {}", page.first + 1, page.first + page.count, self.grid.count);
            rows.push(Row { pieces: vec![(range, PLAIN), ("  PgUp and PgDn turn the page".to_owned(), DIM)] });
        }
        rows
    }

    fn arrange(&mut self, size: Size, look: Look) -> Widths {
        let width = usize::from(size.columns).saturating_sub(1).max(1);
        let widest = |texts: &mut dyn Iterator<Item = &str>| texts.map(|text| clip(text, width, look).1).max();
        let mut label = widest(&mut self.candidates.iter().map(|item| &item.text[self.hidden..])).unwrap_or(0);
        let wanted = widest(&mut self.candidates.iter().filter_map(description)).unwrap_or(0);
        // One long candidate does not take the descriptions from all the others.
        let least = wanted.min(width / 3);
        if least >= LEAST_DESCRIPTION.min(wanted) && least > 0 {
            label = label.min(width.saturating_sub(least + GAP)).max(1);
        }
        let room = width.saturating_sub(label + GAP);
        let description = if room < LEAST_DESCRIPTION.min(wanted) { 0 } else { wanted.min(room) };

        let rows = usize::from(size.rows);
        let height = (rows / 2).max(SMALL_HEIGHT).min(rows.saturating_sub(1));
        let item_width = label + if description > 0 { GAP + description } else { 0 };
        self.grid = Grid::new(self.candidates.len(), item_width, width, height);
        *self.widths.insert(Widths { size, label, description })
    }

    fn add_item(&self, index: usize, widths: Widths, is_last_in_row: bool, look: Look, row: &mut Row) {
        let candidate = &self.candidates[index];
        let is_selected = self.selected == Some(index);
        let style = |usual| if is_selected { SELECTED } else { usual };
        let (label, mut used) = shorten(&candidate.text[self.hidden..], widths.label, look);
        row.push(label, style(if candidate.text.ends_with('/') { FOLDER } else { PLAIN }));
        let mut width = widths.label;
        if widths.description > 0 {
            width += GAP + widths.description;
            if let Some(description) = description(candidate) {
                let (text, text_width) = shorten(description, widths.description, look);
                row.pad(widths.label + GAP - used, style(PLAIN));
                row.push(text, style(DIM));
                used = widths.label + GAP + text_width;
            }
        }
        if is_selected || !is_last_in_row {
            row.pad(width - used, style(PLAIN));
        }
        if !is_last_in_row {
            row.pad(GAP, PLAIN);
        }
    }
}

fn description(candidate: &Candidate) -> Option<&str> {
    candidate.description.as_deref()?.lines().next()
}
