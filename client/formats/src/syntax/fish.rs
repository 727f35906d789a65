//! fish's file, which looks like YAML but has only two escapes: `- cmd: TEXT`, then indented details.

use editd_protocol::history::Entry;

use super::{Kept, STAMP_DIGITS, Syntax, milliseconds, push_without_zeros, stamp_of};
use crate::found::Found;
use crate::lines::FileLine;

pub(crate) const COMMAND: &[u8] = b"- cmd:";

#[derive(Default)]
pub(crate) struct Fish {
    /// A command whose time may follow.
    text: Option<String>,
}

impl Syntax for Fish {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        let trimmed = line.bytes.trim_ascii();
        if let Some(escaped) = line.bytes.strip_prefix(COMMAND) {
            self.flush(found);
            // A time always follows, so this is half a command, which could do harm if it were run.
            if !line.ended {
                return found.damaged();
            }
            self.text = found.decode(&unescape(escaped.strip_prefix(b" ").unwrap_or(escaped)), line.ended);
        } else if let Some(digits) = trimmed.strip_prefix(b"when:").map(<[u8]>::trim_ascii) {
            let time = milliseconds(digits).filter(|_| line.ended || digits.len() > STAMP_DIGITS);
            if time.is_none() {
                found.damaged();
            }
            if let Some(text) = self.text.take() {
                found.add(text, time);
            }
        } else if !(trimmed.is_empty() || line.bytes[0].is_ascii_whitespace() || is_yaml_marker(trimmed)) {
            // A time that follows would be that of the command which this line was.
            self.flush(found);
            found.damaged();
        }
    }

    fn flush(&mut self, found: &mut Found) {
        if let Some(text) = self.text.take() {
            found.add(text, None);
        }
    }

    fn write(&self, entry: &Entry, output: &mut Vec<u8>) -> Kept {
        let escaped = entry.text.replace('\\', "\\\\").replace('\n', "\\n");
        push_without_zeros(&format!("- cmd: {escaped}\n  when: {}", stamp_of(entry)), output);
        Kept::unless(entry.text.contains('\0') || entry.text.ends_with('\r'))
    }
}

fn is_yaml_marker(line: &[u8]) -> bool {
    matches!(line, b"---" | b"..." | [b'%' | b'#', ..])
}

fn unescape(mut escaped: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(escaped.len());
    while let Some(at) = memchr::memchr(b'\\', escaped) {
        let (byte, length) = match escaped.get(at + 1) {
            Some(b'n') => (b'\n', 2),
            Some(b'\\') => (b'\\', 2),
            _ => (b'\\', 1),
        };
        text.extend_from_slice(&escaped[..at]);
        text.push(byte);
        escaped = &escaped[at + length..];
    }
    text.extend_from_slice(escaped);
    text
}
