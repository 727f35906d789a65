//! The inspector's rows: how a command's runs went, and what was typed around the newest.

use editd_protocol::Style;
use editd_protocol::history::{Entry, Runs};

use super::details::{FAILED, Wording, duration};
use crate::screen::glyph::shorten;
use crate::screen::{DIM, PLAIN, Row};

const LABEL: usize = 10;
/// The commonest directories get a row each.
const DIRECTORIES: usize = 3;

pub fn rows(runs: &Runs, wording: &Wording<'_>) -> Vec<Row> {
    let (room, mut rows) = (wording.columns.saturating_sub(LABEL), Vec::new());
    let mut section = |label: &str, lines: Vec<(String, Style)>| {
        for (index, (text, style)) in lines.into_iter().enumerate() {
            let label = format!("{:LABEL$}", format!("  {}", if index == 0 { label } else { "" }));
            rows.push(Row { pieces: vec![(label, DIM), (shorten(&text, room, wording.look).0, style)] });
        }
    };
    let plain = |text: Option<String>| Vec::from_iter(text.map(|text| (text, PLAIN)));
    let first = runs.oldest_ms.filter(|_| runs.count > 1).map(|time| format!(", first {}", wording.ago(time)));
    section("ran", plain(Some(times(runs.count) + &first.unwrap_or_default())));
    let share = format!("{} ({}%)", times(runs.failed), (runs.failed * 100).div_ceil(runs.count.max(1)));
    section("failed", vec![if runs.failed == 0 { ("never".to_owned(), PLAIN) } else { (share, FAILED) }]);
    let took = runs.durations_ms.map(|(shortest, median, longest)| match shortest == longest {
        true => duration(median),
        false => format!("{} ({} to {})", duration(median), duration(shortest), duration(longest)),
    });
    section("took", plain(took));
    let directories = runs.directories.iter().take(DIRECTORIES).map(|(path, count)| {
        let count = format!(" ({count})");
        (wording.directory(path, room.saturating_sub(count.len())) + &count, PLAIN)
    });
    section("in", directories.collect());
    let hosts: Vec<_> = runs.hosts.iter().map(|(host, count)| format!("{host} ({count})")).collect();
    section("on", plain((!hosts.is_empty()).then(|| hosts.join(", "))));
    let typed = |entry: &Entry| {
        let text = entry.text.replace('\n', wording.look.symbol("↵", "$"));
        (text, if entry.exit.is_some_and(|status| status != 0) { FAILED } else { PLAIN })
    };
    section("before", runs.before.iter().map(typed).collect());
    section("after", runs.after.iter().map(typed).collect());
    rows
}

fn times(count: u64) -> String {
    if count == 1 { "once".to_owned() } else { format!("{count} times") }
}
