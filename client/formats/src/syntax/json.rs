//! Our own format: a JSON object a line. An array of them, or objects spread over lines, is read too.

use editd_protocol::history::{Entry, NewEntry};
use serde::{Deserialize, Serialize};

use super::{Kept, Syntax};
use crate::found::Found;
use crate::lines::{FileLine, LINE_BYTES};

/// A `time` beyond the year 5000 is in milliseconds.
const LATEST_SECONDS: f64 = 1e11;

/// An entry as it is written in JSON. Later releases may add keys, and readers ignore those they do not know.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct JsonEntry<'a> {
    id: u64,
    history: &'a str,
    text: &'a str,
    time: i64,
    time_ms: i64,
    #[serde(skip_serializing_if = "Option::is_none")]
    cwd: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    host: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    terminal: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exit: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    duration_ms: Option<u64>,
}

impl<'a> From<&'a Entry> for JsonEntry<'a> {
    fn from(entry: &'a Entry) -> Self {
        Self {
            id: entry.id,
            history: entry.history.as_str(),
            text: &entry.text,
            time: entry.time_ms.div_euclid(1000),
            time_ms: entry.time_ms,
            cwd: entry.cwd.as_deref(),
            host: entry.host.as_deref(),
            terminal: entry.terminal.as_deref(),
            exit: entry.exit,
            duration_ms: entry.duration_ms,
        }
    }
}

#[derive(Deserialize)]
struct Record {
    history: Option<String>,
    text: String,
    time: Option<f64>,
    time_ms: Option<i64>,
    cwd: Option<String>,
    host: Option<String>,
    terminal: Option<String>,
    exit: Option<i32>,
    duration_ms: Option<u64>,
}

impl Record {
    fn add_to(self, found: &mut Found) {
        let Self { history, text, time, time_ms, cwd, host, terminal, exit, duration_ms } = self;
        // When the two disagree, a script has changed the better-known one.
        let agrees = |&exact: &i64| time.is_none_or(|seconds| (exact.div_euclid(1000) as f64 - seconds).abs() < 1.0);
        let scaled = |time: f64| if time < LATEST_SECONDS { time * 1000.0 } else { time }.round() as i64;
        let time_ms = time_ms.filter(agrees).or(time.map(scaled));
        let entry = NewEntry { text, time_ms, cwd, host, terminal, exit, duration_ms };
        found.add_entry(history.and_then(|name| name.try_into().ok()), entry);
    }
}

#[derive(Default)]
pub(crate) struct Json {
    /// The start of an object whose braces are still open.
    object: String,
    depth: usize,
}

impl Syntax for Json {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        if line.bytes.starts_with(b"{") || self.object.len() > LINE_BYTES {
            // An object that was cut short must not swallow the next.
            self.flush(found);
            if let Ok(record) = serde_json::from_slice::<Record>(line.bytes) {
                return record.add_to(found);
            }
        }
        if let Some(text) = found.decode(line.bytes, line.ended) {
            self.split(&text, found);
        }
    }

    fn flush(&mut self, found: &mut Found) {
        if std::mem::take(self).depth > 0 {
            found.damaged();
        }
    }

    fn write(&self, entry: &Entry, output: &mut Vec<u8>) -> Kept {
        Kept::unless(serde_json::to_writer(output, &JsonEntry::from(entry)).is_err())
    }
}

impl Json {
    /// Finds objects by their braces, so that a bad one costs only itself.
    fn split(&mut self, line: &str, found: &mut Found) {
        let (mut in_string, mut escaped, mut stray) = (false, false, false);
        for character in line.chars() {
            if self.depth == 0 && character != '{' {
                stray |= !(character.is_whitespace() || "[],".contains(character));
                continue;
            }
            self.object.push(character);
            match character {
                _ if escaped => escaped = false,
                '\\' if in_string => escaped = true,
                '"' => in_string = !in_string,
                '{' if !in_string => self.depth += 1,
                '}' if !in_string => self.depth -= 1,
                _ => {}
            }
            if self.depth == 0 {
                match serde_json::from_str::<Record>(&std::mem::take(&mut self.object)) {
                    Ok(record) => record.add_to(found),
                    Err(_) => found.damaged(),
                }
            }
        }
        // No string goes on past the end of a line.
        if in_string {
            self.flush(found);
        } else if stray {
            found.damaged();
        }
    }
}

pub(crate) fn has_text_key(line: &[u8]) -> bool {
    memchr::memmem::find(line, b"\"text\"").is_some()
}
