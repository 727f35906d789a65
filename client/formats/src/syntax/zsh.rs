//! zsh's file: `: START:SECONDS;TEXT` or bare text, with a backslash before each inner newline.
//!
//! The bytes that zsh uses as tokens are "metafied": written as 0x83 and the byte with one bit flipped.

use editd_protocol::history::{Entry, NewEntry};

use super::{Kept, STAMP_DIGITS, Syntax, milliseconds, stamp_of};
use crate::found::Found;
use crate::lines::{FileLine, LINE_BYTES};

const META: u8 = 0x83;
const LAST_TOKEN: u8 = 0xa2;
const FLIP: u8 = 0x20;

#[derive(Default)]
pub(crate) struct Zsh {
    /// The lines so far of an entry that goes on.
    record: Vec<u8>,
}

impl Syntax for Zsh {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        match line.bytes.strip_suffix(b"\\") {
            // What is kept is already too large to be an entry, and will be counted as that.
            Some(_) if self.record.len() > LINE_BYTES => {}
            Some(start) => {
                self.record.extend_from_slice(start);
                self.record.push(b'\n');
            }
            None if self.record.is_empty() => read_record(line, found),
            None => {
                self.record.extend_from_slice(line.bytes);
                read_record(FileLine { bytes: &self.record, ..line }, found);
                self.record.clear();
            }
        }
    }

    fn flush(&mut self, found: &mut Found) {
        if !std::mem::take(&mut self.record).is_empty() {
            found.damaged();
        }
    }

    fn write(&self, entry: &Entry, output: &mut Vec<u8>) -> Kept {
        let seconds = (entry.duration_ms.unwrap_or(0) / 1000).min(u32::MAX.into());
        output.extend_from_slice(format!(": {}:{seconds};", stamp_of(entry)).as_bytes());
        let text = entry.text.trim_end_matches('\r');
        for byte in text.bytes() {
            match byte {
                b'\n' => output.extend_from_slice(b"\\\n"),
                0 | META..=LAST_TOKEN => output.extend([META, byte ^ FLIP]),
                _ => output.push(byte),
            }
        }
        if ends_in_backslash(text.as_bytes()) {
            output.push(b' ');
        }
        Kept::unless(text != entry.text || text.contains("\n\u{feff}"))
    }
}

fn read_record(record: FileLine<'_>, found: &mut Found) {
    let (time_ms, duration_ms, text) = match stamp(record.bytes) {
        // zsh also writes 0 when it saves a command before running it.
        Some((start, duration, text)) => (Some(start), u64::try_from(duration).ok().filter(|&ms| ms > 0), text),
        None if is_broken_stamp(record) => return found.damaged(),
        // With no stamp, a colon at the start is escaped.
        None => {
            (None, None, record.bytes.strip_prefix(b"\\").filter(|rest| rest.starts_with(b":")).unwrap_or(record.bytes))
        }
    };
    let text = text.strip_suffix(b" ").filter(|text| ends_in_backslash(text)).unwrap_or(text);
    let plain = needs_unmetafying(text, record.ended).then(|| unmetafy(text));
    if let Some(text) = found.decode(plain.as_deref().unwrap_or(text), record.ended) {
        found.add_entry(None, NewEntry { text, time_ms, duration_ms, ..NewEntry::default() });
    }
}

/// Splits an extended line into its start and duration in milliseconds, and its text.
pub(crate) fn stamp(line: &[u8]) -> Option<(i64, i64, &[u8])> {
    let (start, rest) = split_at(line.strip_prefix(b":")?, b':')?;
    let (seconds, text) = split_at(rest, b';')?;
    // A clock that was set back gives a negative duration.
    let duration = seconds.strip_prefix(b"-").map_or_else(|| milliseconds(seconds), |_| Some(0))?;
    Some((milliseconds(start.trim_ascii())?, duration, text))
}

fn split_at(bytes: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    memchr::memchr(separator, bytes).map(|at| (&bytes[..at], &bytes[at + 1..]))
}

fn is_broken_stamp(record: FileLine<'_>) -> bool {
    let Some(rest) = record.bytes.strip_prefix(b":").map(<[u8]>::trim_ascii_start) else { return false };
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    digits >= STAMP_DIGITS || digits == rest.len() && (digits > 0 || !record.ended)
}

/// Such a text gets one more space, so that it is not taken to go on.
fn ends_in_backslash(text: &[u8]) -> bool {
    text.iter().rfind(|&&byte| byte != b' ') == Some(&b'\\')
}

/// Whether a line that is not UTF-8 becomes that when zsh's escapes are undone.
pub(crate) fn is_metafied(line: &[u8]) -> bool {
    has_escapes(line) && std::str::from_utf8(&unmetafy(line)).is_ok()
}

/// A file that an editor or another tool wrote has real UTF-8, in which 0x83 is common. No whole text is valid both
/// ways, but one that was cut short can be.
fn needs_unmetafying(text: &[u8], ended: bool) -> bool {
    has_escapes(text) && (!ended || std::str::from_utf8(text).is_err())
}

/// Whether the escape byte occurs, and only before what needs it. In Shift_JIS it starts each katakana.
fn has_escapes(text: &[u8]) -> bool {
    let escapes_token = |at: usize| text.get(at + 1).is_none_or(|next| matches!(next ^ FLIP, 0 | META..=LAST_TOKEN));
    text.contains(&META) && memchr::memchr_iter(META, text).all(escapes_token)
}

fn unmetafy(text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(text.len());
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        plain.extend(if byte == META { bytes.next().map(|next| next ^ FLIP) } else { Some(byte) });
    }
    plain
}
