//! The picker's rows: the query, the list with its preview or else the inspector, and a hint.

use editd_protocol::history::Match;
use editd_protocol::{Size, Style};

use super::details::{FAILED, Wording};
use super::results::Outcome;
use super::text::{ACCENT, plain_row, push_marked, tail, wrap};
use super::{Picker, entry, inspector};
use crate::screen::glyph::{ellipsis, width};
use crate::screen::{DIM, Look, PLAIN, Row};

const LABEL: &str = "search: ";
const WARNING: Style = Style { bold: true, ..FAILED };
/// Unless it is set, the height is two thirds of the window's, but at least this.
const LEAST_HEIGHT: usize = 16;
/// What is kept free for the preview, so that the list stays still as the selection moves.
const PREVIEW_ROWS: usize = 4;
/// A longer preview takes rows from the list down to this.
const LEAST_LIST: usize = 3;
/// The most rows of text that the inspector scrolls through.
const MOST_TEXT_ROWS: usize = 1000;

impl Picker {
    /// The rows, and the cursor's row and byte offset in them.
    pub fn rows(&mut self, size: Size, look: Look) -> (Vec<Row>, (usize, usize)) {
        let (home, with_history) = (self.home.clone(), self.scopes.spans_histories());
        let (now_ms, columns) = (self.results.now_ms.unwrap_or(0), usize::from(size.columns).saturating_sub(1).max(1));
        let wording = Wording { now_ms, home: home.as_deref(), with_history, columns, look };
        // The line above takes a row. With no height set, a long preview and the inspector may take all the others.
        let window = usize::from(size.rows).saturating_sub(1);
        let most = self.settings.height.unwrap_or(window).min(window);
        let usual = self.settings.height.unwrap_or(LEAST_HEIGHT.max(usize::from(size.rows) * 2 / 3)).min(most);
        // In a low window the hint gives way to a match.
        let footer = self.notice(columns).or_else(|| (most > 3).then(|| self.hints(columns)));
        let body = |height: usize| height.saturating_sub(1 + usize::from(footer.is_some())).max(1);

        let (query, cursor) = self.query_row(columns, look);
        let body = match self.inspecting {
            _ if self.results.matches.is_empty() => {
                vec![plain_row(if self.is_settled() { "  no match" } else { "  searching" }, DIM)]
            }
            Some(top) => self.inspector(top, body(most), &wording),
            None => self.list(body(usual), body(most), &wording),
        };
        ([query].into_iter().chain(body).chain(footer).collect(), (0, cursor))
    }

    fn list(&mut self, usual: usize, most: usize, wording: &Wording<'_>) -> Vec<Row> {
        let (matches, selected) = (&self.results.matches, self.results.selected);
        let spare = most.saturating_sub(LEAST_LIST.min(matches.len()));
        let (mut preview, mut reserved) = (Vec::new(), 0);
        if !self.settings.no_preview && spare >= 2 {
            preview = whole(&matches[selected], spare, wording);
            reserved = PREVIEW_ROWS.min(usual.saturating_sub(LEAST_LIST));
        }
        self.page = (usual - reserved).min(most - preview.len());
        let lowest = (selected + 1).saturating_sub(self.page);
        self.top = self.top.min(matches.len().saturating_sub(self.page)).clamp(lowest, selected);
        let shown = &matches[self.top..matches.len().min(self.top + self.page)];
        [entry::list(shown, selected - self.top, wording), preview].concat()
    }

    fn inspector(&mut self, top: usize, most: usize, wording: &Wording<'_>) -> Vec<Row> {
        let mut rows = whole(&self.results.matches[self.results.selected], MOST_TEXT_ROWS, wording);
        rows.extend(self.inspected_runs().into_iter().flat_map(|runs| inspector::rows(runs, wording)));
        let top = top.min(rows.len().saturating_sub(most));
        (self.inspecting, self.page) = (Some(top), most.saturating_sub(1).max(1));
        rows.drain(..top);
        if rows.len() > most {
            rows.truncate(most - 1);
            rows.push(plain_row(format!("  {} PgDn shows more", ellipsis(wording.look)), DIM));
        }
        rows
    }

    /// Also gives the cursor's offset. A query that is too long for the row is shown up to its cursor.
    fn query_row(&self, columns: usize, look: Look) -> (Row, usize) {
        let before = tail(&self.query[..self.cursor], columns.saturating_sub(LABEL.len()), look);
        let shown = &self.query[self.cursor - before.len()..];
        let mut row = plain_row(LABEL, Style { bold: true, ..ACCENT });
        row.push(shown, PLAIN);
        let (count, more) = (self.results.matches.len(), if self.results.has_more() { "+" } else { "" });
        let place = format!("{}/{count}{more}  ", count.min(self.results.selected + 1));
        let successes = if self.settings.only_successes { look.symbol(" ✓", ", ok") } else { "" };
        let scope = format!("[{}{successes}]", self.scopes.label());
        let free = columns.saturating_sub(LABEL.len() + width(shown, look) + width(&scope, look));
        if free > place.len() {
            row.pad(free - place.len(), PLAIN);
            row.push(place, DIM);
        } else {
            row.pad(free, PLAIN);
        }
        if free > 0 {
            row.push(scope, ACCENT);
        }
        (row, LABEL.len() + before.len())
    }

    /// What the last row says in place of the hints, until the next key.
    fn notice(&self, columns: usize) -> Option<Row> {
        let entries = |count| format!("{count} {}", if count == 1 { "entry" } else { "entries" });
        if let Some(runs) = self.doomed_runs() {
            let mut row = plain_row("  Del again", WARNING);
            let count = entries(runs.count);
            let long = format!(" deletes {count} with this line from {} for good", self.scopes.label());
            let fits = row.pieces[0].0.len() + long.len() <= columns;
            row.push(if fits { long } else { format!(" deletes {count}") }, PLAIN);
            return Some(row);
        }
        Some(match self.results.outcome.as_ref()? {
            Outcome::Deleted(count) => plain_row(format!("  deleted {}", entries(*count)), PLAIN),
            Outcome::Failed(cause) => plain_row(format!("  {cause}"), WARNING),
        })
    }

    fn hints(&self, columns: usize) -> Row {
        let enter = match self.results.matches.is_empty() {
            true => "keep query",
            false if self.settings.enter_runs => "run",
            false => "choose",
        };
        let other = ("Alt-Enter", if self.settings.enter_runs { "edit" } else { "run" });
        let successes = ("^T", if self.settings.only_successes { "failures too" } else { "successes" });
        let hints: &[_] = match self.inspecting {
            Some(_) => &[("Enter", enter), ("Esc", "back"), ("Up/Down", "other matches"), ("Del", "delete")],
            None => &[
                ("Enter", enter),
                ("Tab", "scope"),
                ("^O", "inspect"),
                successes,
                ("Del", "delete"),
                ("Esc", "close"),
                other,
            ],
        };
        let (mut row, mut used) = (Row::default(), 0);
        for (key, action) in hints {
            used += key.len() + action.len() + 3;
            if used <= columns {
                row.push(format!("  {key}"), PLAIN);
                row.push(format!(" {action}"), DIM);
            }
        }
        row
    }
}

/// An entry's details and its text, in at most `most` rows, of which there are two or more.
fn whole(found: &Match, most: usize, wording: &Wording<'_>) -> Vec<Row> {
    let mut rows = wording.rule(&found.entry);
    rows.truncate(most - 1);
    let mut parts = wrap(&found.entry.text, wording.columns.saturating_sub(3), wording.look);
    for part in parts.by_ref().take(most - rows.len()) {
        let mut row = plain_row("  ", PLAIN);
        push_marked(&mut row, found, part, wording.look);
        rows.push(row);
    }
    if let Some(last) = rows.last_mut().filter(|_| parts.next().is_some()) {
        last.push(ellipsis(wording.look), DIM);
    }
    rows
}
