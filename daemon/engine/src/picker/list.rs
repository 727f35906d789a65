//! The picker's rows: the query, the matches and a hint.

use editd_protocol::{Color, Size, Style};

use super::entry::Columns;
use super::{Notice, Picker};
use crate::screen::glyph::width;
use crate::screen::{DIM, Look, PLAIN, Row};

pub const MOST_ENTRIES: usize = 10;

const LABEL: &str = "search: ";
const HINTS: [(&str, &str); 4] = [("Enter", "choose"), ("Tab", "scope"), ("Del", "delete"), ("Esc", "close")];

const ACCENT: Style = Style { foreground: Some(Color::CYAN), ..PLAIN };
const WARNING: Style = Style { foreground: Some(Color::RED), bold: true, ..PLAIN };

impl Picker {
    /// The rows, and the cursor's row and byte offset in them.
    pub fn rows(&mut self, size: Size, look: Look) -> (Vec<Row>, (usize, usize)) {
        let columns = usize::from(size.columns).saturating_sub(1).max(1);
        // The line above and the query take a row each. In a low window the hint gives way to a match.
        let room = usize::from(size.rows).saturating_sub(2);
        let has_footer = room > 2 || self.notice.is_some();
        self.page = room.saturating_sub(has_footer.into()).clamp(1, MOST_ENTRIES);
        let lowest = (self.selected + 1).saturating_sub(self.page);
        self.top = self.top.min(self.matches.len().saturating_sub(self.page)).clamp(lowest, self.selected);

        let mut rows = vec![self.query_row(columns, look)];
        let shown = &self.matches[self.top..self.matches.len().min(self.top + self.page)];
        let layout = Columns::new(shown, columns, self.scopes.spans_histories(), self.now_ms.unwrap_or(0), look);
        rows.extend(shown.iter().zip(self.top..).map(|(found, index)| layout.row(found, index == self.selected)));
        if shown.is_empty() {
            let is_searching = self.now_ms.is_none() || !self.is_settled();
            rows.push(Row { pieces: vec![(if is_searching { "  searching" } else { "  no match" }.to_owned(), DIM)] });
        }
        rows.extend(has_footer.then(|| self.footer(columns)));
        (rows, (0, LABEL.len() + self.query.len()))
    }

    fn query_row(&self, columns: usize, look: Look) -> Row {
        let mut row = Row::default();
        row.push(LABEL, Style { bold: true, ..ACCENT });
        row.push(&self.query, PLAIN);
        let more = if self.next.is_some() { "+" } else { "" };
        let place = format!("{}/{}{more}  ", self.matches.len().min(self.selected + 1), self.matches.len());
        let scope = format!("[{}]", self.scopes.label());
        let free = columns.saturating_sub(LABEL.len() + width(&self.query, look) + scope.len());
        if free > place.len() {
            row.pad(free - place.len(), PLAIN);
            row.push(place, DIM);
        } else {
            row.pad(free.max(1), PLAIN);
        }
        row.push(scope, ACCENT);
        row
    }

    fn footer(&self, columns: usize) -> Row {
        let mut row = Row::default();
        match &self.notice {
            Some(Notice::ConfirmDelete(_)) => {
                row.push("  Del again", WARNING);
                row.push(format!(" deletes this line from {} for good", self.scopes.label()), PLAIN);
            }
            Some(Notice::Deleted(1)) => row.push("  deleted 1 entry", PLAIN),
            Some(Notice::Deleted(count)) => row.push(format!("  deleted {count} entries"), PLAIN),
            Some(Notice::Failed(cause)) => row.push(format!("  {cause}"), WARNING),
            None => {
                let mut used = 0;
                for (key, action) in HINTS {
                    used += key.len() + action.len() + 3;
                    if used <= columns {
                        row.push(format!("  {key}"), PLAIN);
                        row.push(format!(" {action}"), DIM);
                    }
                }
            }
        }
        row
    }
}
