//! Words for what is known of an entry besides its text.

use editd_protocol::history::Entry;
use editd_protocol::{Color, Style};

use super::text::{ACCENT, tail};
use crate::screen::glyph::{ellipsis, shorten, width};
use crate::screen::{DIM, Look, PLAIN, Row};

const DAY: u64 = 24 * 3600;
const UNITS: [(u64, &str); 6] = [(365 * DAY, "y"), (30 * DAY, "mo"), (DAY, "d"), (3600, "h"), (60, "m"), (1, "s")];

pub const FAILED: Style = Style { foreground: Some(Color::RED), ..PLAIN };
const SUCCEEDED: Style = Style { foreground: Some(Color::GREEN), ..PLAIN };

/// What the words depend on.
#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub now_ms: i64,
    pub home: Option<&'a str>,
    pub with_history: bool,
    /// How many a row may fill.
    pub columns: usize,
    pub look: Look,
}

impl Wording<'_> {
    /// In at most four columns.
    pub fn age(&self, time_ms: i64) -> String {
        in_units(self.seconds_since(time_ms), 1).unwrap_or_else(|| "now".to_owned())
    }

    pub fn ago(&self, time_ms: i64) -> String {
        let seconds = self.seconds_since(time_ms);
        let age = in_units(seconds, if seconds < 3600 { 1 } else { 2 });
        age.map_or_else(|| "just now".to_owned(), |age| format!("{age} ago"))
    }

    fn seconds_since(&self, time_ms: i64) -> u64 {
        (self.now_ms.saturating_sub(time_ms) / 1000).clamp(0, 99 * 365 * DAY as i64) as u64
    }

    pub fn status(&self, entry: &Entry) -> (String, Style) {
        match entry.exit {
            None => (String::new(), PLAIN),
            Some(0) => (self.look.symbol("✓", "ok").to_owned(), SUCCEEDED),
            Some(status) => (format!("{}{status}", self.look.symbol("✗ ", "!")), FAILED),
        }
    }

    /// The end of the path, which tells most, from the start of a folder's name if it can be.
    pub fn directory(&self, path: &str, columns: usize) -> String {
        let below_home =
            self.home.and_then(|home| path.strip_prefix(home.trim_end_matches('/')).filter(|_| home != "/"));
        let below_home = below_home.filter(|rest| rest.is_empty() || rest.starts_with('/'));
        let path = below_home.map_or_else(|| path.to_owned(), |rest| format!("~{rest}"));
        if tail(&path, columns, self.look).len() == path.len() {
            return path;
        }
        let end = tail(&path, columns.saturating_sub(1), self.look);
        format!("{}{}", ellipsis(self.look), end.find('/').map_or(end, |slash| &end[slash..]))
    }

    /// A rule across the window with all the entry's details in it, and more rows for those that do not fit.
    pub fn rule(&self, entry: &Entry) -> Vec<Row> {
        let (look, room) = (self.look, self.columns.saturating_sub(2));
        let details = [
            entry.exit.map(|status| (format!("exit {status}"), self.status(entry).1)),
            entry.duration_ms.map(|length| (format!("took {}", duration(length)), PLAIN)),
            Some((self.ago(entry.time_ms), PLAIN)),
            entry.cwd.as_ref().map(|path| (self.directory(path, room), ACCENT)),
            entry.host.as_ref().map(|host| (shorten(host, room, look).0, PLAIN)),
            self.with_history.then(|| (shorten(entry.history.as_str(), room, look).0, ACCENT)),
        ];
        let (line, mut rows) = (look.symbol("─", "-"), Vec::<(Row, usize)>::new());
        for (text, style) in details.into_iter().flatten() {
            let width = width(&text, look);
            let lead = match rows.last() {
                Some((_, used)) if used + 3 + width <= self.columns => look.symbol(" · ", " | ").to_owned(),
                last => {
                    let lead = format!("{} ", if last.is_none() { line } else { " " });
                    rows.push(Default::default());
                    lead
                }
            };
            if let Some((row, used)) = rows.last_mut() {
                *used += lead.chars().count() + width;
                row.pieces.extend([(lead, DIM), (text, style)]);
            }
        }
        if let Some((row, used)) = rows.first_mut().filter(|(_, used)| *used < self.columns) {
            row.push(format!(" {}", line.repeat(self.columns - *used - 1)), DIM);
        }
        rows.into_iter().map(|(row, _)| row).collect()
    }
}

pub fn duration(milliseconds: u64) -> String {
    match milliseconds {
        ..1000 => format!("{milliseconds}ms"),
        1000..10_000 => format!("{}.{}s", milliseconds / 1000, milliseconds % 1000 / 100),
        _ => in_units(milliseconds / 1000, 2).unwrap_or_default(),
    }
}

/// In the greatest unit that it holds, and those after it up to `count`. None for no time.
fn in_units(mut seconds: u64, count: usize) -> Option<String> {
    let first = UNITS.iter().position(|&(length, _)| seconds >= length)?;
    let parts = UNITS[first..].iter().take(count).filter_map(|(length, name)| {
        let whole = seconds / length;
        seconds %= length;
        (whole > 0).then(|| format!("{whole}{name}"))
    });
    Some(parts.collect::<Vec<_>>().join(" "))
}
