//! The text formats, one file each.

pub(crate) mod bash;
pub(crate) mod fish;
pub(crate) mod json;
pub(crate) mod libedit;
pub(crate) mod plain;
pub(crate) mod psql;
pub(crate) mod python;
mod shell;
pub(crate) mod zsh;

use editd_protocol::history::Entry;

use crate::found::Found;
use crate::lines::FileLine;

pub(crate) trait Syntax: Send {
    /// Takes the file's next line.
    fn read(&mut self, line: FileLine<'_>, found: &mut Found);

    /// No more lines belong to the entry in hand, as when the file has a gap.
    fn flush(&mut self, _found: &mut Found) {}

    /// The file has ended.
    fn finish(&mut self, found: &mut Found) {
        self.flush(found);
    }

    /// The line that a file starts with.
    fn header(&self) -> Option<&'static [u8]> {
        None
    }

    /// Appends one entry, without its last line end.
    fn write(&self, entry: &Entry, output: &mut Vec<u8>) -> Kept;
}

/// Whether a text that was written will be read back the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kept {
    Exactly,
    Altered,
}

impl Kept {
    fn unless(altered: bool) -> Self {
        if altered { Self::Altered } else { Self::Exactly }
    }
}

/// A time since 1973 has at least this many digits, which tells it from a small number or one that was cut short.
const STAMP_DIGITS: usize = 9;

/// Reads seconds, written as digits and nothing else, as milliseconds.
fn milliseconds(digits: &[u8]) -> Option<i64> {
    let valid = (1..=12).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    valid.then(|| digits.iter().fold(0, |number, digit| number * 10 + i64::from(digit - b'0')) * 1000)
}

/// An entry's time as the shells write it: whole seconds, never negative.
fn stamp_of(entry: &Entry) -> String {
    format!("{:0STAMP_DIGITS$}", (entry.time_ms / 1000).clamp(0, 999_999_999_999))
}

/// Appends text but for its zero bytes, which programs written in C take for its end.
fn push_without_zeros(text: &str, output: &mut Vec<u8>) {
    text.split('\0').for_each(|part| output.extend_from_slice(part.as_bytes()));
}

/// Whether text that is written as a line, unescaped, loses something when it is read.
fn is_lossy_line(line: &str) -> bool {
    line.contains('\0') || line.ends_with('\r') || line.starts_with('\u{feff}')
}
