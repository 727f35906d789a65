//! One match as a row: its age, its text with the matches marked, its status and where it ran.

use editd_protocol::history::{Entry, Match};
use editd_protocol::{Color, Style};
use editd_text::floor_boundary;

use crate::screen::glyph::{Glyph, clip, ellipsis, glyphs, shorten, width};
use crate::screen::{DIM, Look, PLAIN, Row};

const POINTER: usize = 2;
const AGE: usize = 4;
const GAP: usize = 2;
/// A detail is left out when it would leave the text less than this.
const LEAST_TEXT: usize = 24;
const MOST_DIRECTORY: usize = 28;
const MOST_HISTORY: usize = 12;

const MATCHED: Style = Style { foreground: Some(Color::YELLOW), bold: true, ..PLAIN };
const FAILED: Style = Style { foreground: Some(Color::RED), ..PLAIN };
const SUCCEEDED: Style = Style { foreground: Some(Color::GREEN), ..PLAIN };

/// The width of each part of a row; 0 for one that is left out.
pub struct Columns {
    age: usize,
    text: usize,
    status: usize,
    history: usize,
    directory: usize,
    now_ms: i64,
    look: Look,
}

impl Columns {
    pub fn new(shown: &[Match], columns: usize, with_history: bool, now_ms: i64, look: Look) -> Self {
        let widest = |part: &dyn Fn(&Entry) -> usize| shown.iter().map(|found| part(&found.entry)).max().unwrap_or(0);
        let mut text = columns.saturating_sub(POINTER).max(1);
        let mut take = |wanted: usize| {
            let fits = wanted > 0 && text >= LEAST_TEXT + wanted + GAP;
            text -= if fits { wanted + GAP } else { 0 };
            if fits { wanted } else { 0 }
        };
        let age = take(AGE);
        let status = take(widest(&|entry| width(&status(entry, look).0, look)));
        let most = MOST_DIRECTORY.min(columns / 4);
        let directory = take(widest(&|entry| directory(entry, most, look).1));
        let history = if with_history { take(widest(&|entry| history(entry, look).1)) } else { 0 };
        Self { age, text, status, history, directory, now_ms, look }
    }

    pub fn row(&self, found: &Match, is_selected: bool) -> Row {
        let (entry, look) = (&found.entry, self.look);
        let mut row = Row::default();
        row.push(if is_selected { "> " } else { "  " }, PLAIN);
        if self.age > 0 {
            row.push(format!("{:>AGE$}", age(self.now_ms.saturating_sub(entry.time_ms))), DIM);
            row.pad(GAP, PLAIN);
        }
        let mut owed = self.text.saturating_sub(self.add_text(found, &mut row));
        let (status, status_style) = status(entry, look);
        let status_width = width(&status, look);
        let details = [
            (self.status, (status, status_width), status_style),
            (self.history, history(entry, look), Style::from(Color::CYAN)),
            (self.directory, directory(entry, self.directory, look), DIM),
        ];
        for (room, (text, width), style) in details.into_iter().filter(|(room, ..)| *room > 0) {
            row.pad(owed + GAP, PLAIN);
            row.push(text, style);
            owed = room.saturating_sub(width);
        }
        if is_selected {
            row.pad(owed, PLAIN);
            // In reverse video a colour would become a block, so matches are underlined.
            for (_, style) in &mut row.pieces {
                *style = Style { reverse: true, bold: style.bold, underline: style.bold, ..PLAIN };
            }
        }
        row
    }

    /// Adds as much of the text as fits, from a place that shows the first match. Returns its width.
    fn add_text(&self, found: &Match, row: &mut Row) -> usize {
        let (text, look) = (found.entry.text.as_str(), self.look);
        let first_match = found.matched.first().map_or(0, |&(start, _)| floor_boundary(text, start as usize));
        let is_in_sight = clip(&text[..first_match], self.text * 3 / 4, look).0.len() == first_match;
        let mut offset =
            if is_in_sight { 0 } else { first_match - tail(&text[..first_match], self.text / 4, look).len() };
        let mut used = 0;
        if offset > 0 {
            row.push(ellipsis(look), DIM);
            used += 1;
        }
        while let Some(glyph) = Glyph::first(&text[offset..], look) {
            let end = offset + glyph.source.len();
            let is_matched = found.matched.iter().any(|&(from, to)| (from as usize) < end && offset < to as usize);
            let (shown, width, style) = match glyph.source {
                "\n" => (look.symbol("↵", "$"), 1, DIM),
                "\t" => (" ", 1, PLAIN),
                source => (source, glyph.width, if is_matched { MATCHED } else { PLAIN }),
            };
            if used + width + usize::from(end < text.len()) > self.text {
                row.push(ellipsis(look), DIM);
                return used + 1;
            }
            match row.pieces.last_mut() {
                Some((last, last_style)) if *last_style == style && shown.is_ascii() => last.push_str(shown),
                _ => row.push(shown, style),
            }
            (offset, used) = (end, used + width);
        }
        used
    }
}

/// The longest end of `text` that fits in `columns`.
fn tail(text: &str, columns: usize, look: Look) -> &str {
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

fn age(milliseconds: i64) -> String {
    const DAY: i64 = 24 * 3600;
    let units = [(365 * DAY, "y"), (30 * DAY, "mo"), (7 * DAY, "w"), (DAY, "d"), (3600, "h"), (60, "m"), (1, "s")];
    let seconds = milliseconds / 1000;
    let unit = units.into_iter().find(|&(length, _)| seconds >= length);
    unit.map_or_else(|| "now".to_owned(), |(length, name)| format!("{}{name}", (seconds / length).min(99)))
}

fn status(entry: &Entry, look: Look) -> (String, Style) {
    match entry.exit {
        None => (String::new(), PLAIN),
        Some(0) => (look.symbol("✓", "ok").to_owned(), SUCCEEDED),
        Some(status) => (format!("{}{status}", look.symbol("✗ ", "!")), FAILED),
    }
}

fn history(entry: &Entry, look: Look) -> (String, usize) {
    shorten(entry.history.as_str(), MOST_HISTORY, look)
}

/// The end of the path, which tells most, from the start of a folder's name if it can be.
fn directory(entry: &Entry, columns: usize, look: Look) -> (String, usize) {
    let path = entry.cwd.as_deref().unwrap_or_default();
    let shown = if tail(path, columns, look).len() == path.len() {
        path.to_owned()
    } else {
        let end = tail(path, columns.saturating_sub(1), look);
        format!("{}{}", ellipsis(look), end.find('/').map_or(end, |slash| &end[slash..]))
    };
    let width = width(&shown, look);
    (shown, width)
}
