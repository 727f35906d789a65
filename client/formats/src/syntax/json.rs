//! Our own format: a JSON object a line. An array of them, or objects spread over lines, is read too.

use editd_protocol::history::{Entry, NewEntry};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Kept, Syntax};
use crate::found::Found;
use crate::lines::{FileLine, LINE_BYTES};

/// A `time` beyond the year 5000 is in milliseconds.
const LATEST_SECONDS: f64 = 1e11;
/// How many arrays may be around an entry.
const ARRAY_DEPTH: usize = 16;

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

/// Each value is checked by itself, so that a wrong one can be named.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Record {
    history: Value,
    text: Value,
    time: Value,
    time_ms: Value,
    cwd: Value,
    host: Value,
    terminal: Value,
    exit: Value,
    duration_ms: Value,
}

impl Record {
    fn add_to(mut self, found: &mut Found) {
        let history = self.history.take().as_str().and_then(|name| name.to_owned().try_into().ok());
        match self.into_entry() {
            Ok(entry) => found.add_entry(history, entry),
            Err(cause) => found.damaged_by(cause),
        }
    }

    fn into_entry(self) -> Result<NewEntry, &'static str> {
        let text = string(self.text, "\"text\" is not a string")?.ok_or("an object has no \"text\"")?;
        let time = number(&self.time, "\"time\" is not a number of seconds")?;
        let time_ms = whole(&self.time_ms, "\"time_ms\" is not a number")?;
        // When the two disagree, a script has changed the better-known one.
        let agrees = |&exact: &i64| time.is_none_or(|seconds| (exact.div_euclid(1000) as f64 - seconds).abs() < 1.0);
        let scaled = |time: f64| if time < LATEST_SECONDS { time * 1000.0 } else { time }.round() as i64;
        Ok(NewEntry {
            text,
            time_ms: time_ms.filter(agrees).or(time.map(scaled)),
            cwd: string(self.cwd, "\"cwd\" is not a string")?,
            host: string(self.host, "\"host\" is not a string")?,
            terminal: string(self.terminal, "\"terminal\" is not a string")?,
            exit: whole(&self.exit, "\"exit\" is not an exit status")?,
            duration_ms: whole(&self.duration_ms, "\"duration_ms\" is not a length of time")?,
        })
    }
}

fn string(value: Value, mistake: &'static str) -> Result<Option<String>, &'static str> {
    match value {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text)),
        _ => Err(mistake),
    }
}

/// Tables and scripts write a number as a string, and an unknown one as an empty string.
fn number(value: &Value, mistake: &'static str) -> Result<Option<f64>, &'static str> {
    match value.as_str().map(str::trim) {
        Some("") => Ok(None),
        Some(text) => text.parse().ok().filter(|number: &f64| number.is_finite()).map(Some).ok_or(mistake),
        None if value.is_null() => Ok(None),
        None => value.as_f64().map(Some).ok_or(mistake),
    }
}

fn whole<T: TryFrom<i128>>(value: &Value, mistake: &'static str) -> Result<Option<T>, &'static str> {
    let exact = value.as_number().and_then(|number| number.as_i128());
    let rounded = number(value, mistake)?.map(|number| number.round() as i128);
    exact.or(rounded).map(|whole| T::try_from(whole).map_err(|_| mistake)).transpose()
}

#[derive(Default)]
pub(crate) struct Json {
    /// The start of an object whose braces are still open.
    object: String,
    depth: usize,
    /// How many arrays are open around the objects.
    arrays: usize,
}

impl Syntax for Json {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        if is_fence(line.bytes) {
            return;
        }
        if line.bytes.starts_with(b"{") || self.object.len() > LINE_BYTES {
            // An object that was cut short must not swallow the next.
            self.flush(found);
            let is_utf8 = !found.decoding.is_legacy() && !found.decoding.is_sampling;
            if is_utf8 && let Ok(record) = serde_json::from_slice::<Record>(line.bytes) {
                return record.add_to(found);
            }
        }
        if let Some(text) = found.decode(line.bytes, line.ended) {
            self.split(&text, found);
        }
    }

    fn flush(&mut self, found: &mut Found) {
        self.object.clear();
        if std::mem::take(&mut self.depth) > 0 {
            found.damaged_by("an object is not closed");
        }
    }

    fn finish(&mut self, found: &mut Found) {
        self.flush(found);
        if self.arrays > 0 && found.skipped.damaged == 0 {
            found.damaged_by("an array is not closed");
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
                match character {
                    '[' => self.arrays += 1,
                    ']' => self.arrays = self.arrays.saturating_sub(1),
                    _ => stray |= !character.is_whitespace() && character != ',',
                }
                if character == '[' && self.arrays == ARRAY_DEPTH + 1 {
                    found.damaged_by("arrays are nested too deeply");
                }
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
                    Err(_) => found.damaged_by("an object is not valid JSON"),
                }
            }
        }
        // No string goes on past the end of a line.
        if in_string {
            self.flush(found);
        } else if stray {
            found.damaged_by("an entry must be an object with a \"text\"");
        }
    }
}

/// What is around JSON that was copied from Markdown.
pub(crate) fn is_fence(line: &[u8]) -> bool {
    matches!(line, b"```" | b"```json" | b"```jsonl")
}

pub(crate) fn has_text_key(line: &[u8]) -> bool {
    memchr::memmem::find(line, b"\"text\"").is_some()
}
