//! libedit's file: a header, then one escaped entry a line.

use editd_protocol::history::Entry;

use super::{Kept, Syntax};
use crate::found::Found;
use crate::lines::FileLine;
use crate::vis;

pub(crate) const HEADER: &[u8] = vis::HEADER.as_bytes();

pub(crate) struct Libedit;

/// The bytes of a line's entry; none for the header, or for damage.
pub(super) fn unescape(line: FileLine<'_>, found: &mut Found) -> Option<Vec<u8>> {
    // Real white space is escaped, so any that is bare was added later.
    let escaped = Some(line.bytes.trim_ascii()).filter(|&escaped| escaped != HEADER)?;
    let cut = !line.ended && matches!(escaped, [.., b'\\', b'0'..=b'7'] | [.., b'\\', b'0'..=b'7', b'0'..=b'7']);
    let Some(mut bytes) = vis::decode(escaped).filter(|bytes| !cut && !bytes.contains(&0)) else {
        found.damaged();
        return None;
    };
    // Most programs enter a line just as `el_gets` gave it, with its newline.
    bytes.pop_if(|last| *last == b'\n');
    Some(bytes)
}

impl Syntax for Libedit {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        if let Some(text) = unescape(line, found).and_then(|bytes| found.decode(&bytes, line.ended)) {
            found.add(text, None);
        }
    }

    fn header(&self) -> Option<&'static [u8]> {
        Some(HEADER)
    }

    fn write(&self, entry: &Entry, output: &mut Vec<u8>) -> Kept {
        match entry.text.strip_prefix('_').filter(|_| entry.text == vis::HEADER) {
            Some(rest) => output.extend_from_slice(format!("\\137{rest}").as_bytes()),
            None => entry.text.split('\0').for_each(|part| vis::encode(part.as_bytes(), output)),
        }
        Kept::unless(entry.text.contains('\0') || entry.text.ends_with('\n'))
    }
}
