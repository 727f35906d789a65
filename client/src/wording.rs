//! Small pieces of what the commands tell a person.

use std::io::{self, Write};
use std::os::fd::AsFd;
use std::path::Path;

use editd_protocol::HistoryName;
use editd_sys::terminal;
use editd_text::harmless;

/// Tells the user something that is not part of the result. With stderr closed there is nobody to tell.
pub fn note(message: &str) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub fn file_name(path: &Path) -> String {
    harmless(&path.to_string_lossy()).into_owned()
}

/// `1 entry`, `2 entries`.
pub fn entries(count: u64) -> String {
    format!("{count} {}", if count == 1 { "entry" } else { "entries" })
}

/// Where a command acts: in one history, or in all.
pub fn place(history: Option<&HistoryName>) -> String {
    history.map_or_else(|| "all histories".to_owned(), |name| format!("the history `{name}`"))
}

/// The width of a terminal, or the usual width if the stream is something else.
pub fn columns(stream: impl AsFd) -> usize {
    Some(terminal::size(stream.as_fd()).columns.into()).filter(|&columns| columns > 0).unwrap_or(80)
}

/// A bar of `part / whole` of `width` columns, in eighths of a column. Only zero gives none.
pub fn bar(part: u64, whole: u64, width: usize) -> String {
    let eighths = (u128::from(part.min(whole)) * width as u128 * 8).div_ceil(whole.max(1).into()) as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_is_in_proportion() {
        assert_eq!([0, 1, 500, 625, 1000].map(|part| bar(part, 1000, 4)), ["", "▏", "██", "██▌", "████"]);
        assert_eq!(bar(0, 0, 4), "");
    }
}
