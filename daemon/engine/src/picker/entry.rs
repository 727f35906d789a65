//! The list: for each match a row with its age, its text, its status and where it ran.

use editd_protocol::Style;
use editd_protocol::history::{Entry, Match};

use super::cut::cut;
use super::details::{Wording, duration};
use super::text::{ACCENT, width_within};
use crate::screen::glyph::{shorten, width};
use crate::screen::{DIM, PLAIN, Row};

const POINTER: usize = 2;
const AGE: usize = 4;
const GAP: usize = 2;
/// The age and the status are left out when they would leave less than this for texts that need it.
const LEAST_TEXT: usize = 44;
/// The other details get only room that no text needs. In a wide window they stand here, unless a text is longer.
const AMPLE_TEXT: usize = 80;
const MOST_DIRECTORY: usize = 40;
const MOST_HISTORY: usize = 12;

/// A detail of each row.
struct Column {
    cells: Vec<(String, Style)>,
    width: usize,
}

/// `selected` is an index of `shown`.
pub fn list(shown: &[Match], selected: usize, wording: &Wording<'_>) -> Vec<Row> {
    let (columns, look) = (wording.columns, wording.look);
    let longest = shown.iter().map(|found| width_within(&found.entry.text, columns, look).unwrap_or(columns)).max();
    let longest = longest.unwrap_or(0);
    let mut room = columns.saturating_sub(POINTER).max(1);
    let mut column = |least: usize, cell: &dyn Fn(&Entry) -> (String, Style)| {
        let cells: Vec<_> = shown.iter().map(|found| cell(&found.entry)).collect();
        let width = cells.iter().map(|(text, _)| width(text, look)).max().filter(|&width| width > 0)?;
        room = room.checked_sub(width + GAP).filter(|&left| left >= least.min(longest))?;
        Some(Column { cells, width })
    };
    let age = column(LEAST_TEXT, &|entry| (format!("{:>AGE$}", wording.age(entry.time_ms)), DIM));
    let status = column(LEAST_TEXT, &|entry| wording.status(entry));
    let history = |entry: &Entry| (shorten(entry.history.as_str(), MOST_HISTORY, look).0, ACCENT);
    let history = wording.with_history.then(|| column(LEAST_TEXT, &history)).flatten();
    let directory = column(longest, &|entry| {
        (wording.directory(entry.cwd.as_deref().unwrap_or_default(), MOST_DIRECTORY.min(columns / 4)), DIM)
    });
    let took = column(longest, &|entry| (entry.duration_ms.map(duration).unwrap_or_default(), DIM));
    let (details, room) = ([status, took, history, directory], room.min(longest.max(AMPLE_TEXT)));

    let rows = cut(shown, room, look).into_iter().enumerate().map(|(index, (text, used))| {
        let mut row = Row::default();
        row.push(if index == selected { "> " } else { "  " }, PLAIN);
        if let Some(age) = &age {
            row.pieces.push(age.cells[index].clone());
            row.pad(GAP, PLAIN);
        }
        row.pieces.extend(text.pieces);
        let mut owed = room.saturating_sub(used);
        for column in details.iter().flatten() {
            row.pad(owed + GAP, PLAIN);
            row.pieces.push(column.cells[index].clone());
            owed = column.width - width(&column.cells[index].0, look);
        }
        if index == selected {
            row.pad(owed, PLAIN);
            // In reverse video a colour would become a block, so matches are underlined.
            for (_, style) in &mut row.pieces {
                *style = Style { reverse: true, bold: style.bold, underline: style.bold, ..PLAIN };
            }
        }
        row
    });
    rows.collect()
}
