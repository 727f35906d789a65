//! libedit's file: a header, then one escaped entry a line.

use editd_protocol::history::Entry;

use super::{Kept, Syntax};
use crate::found::Found;
use crate::lines::FileLine;
use crate::vis;

pub(crate) const HEADER: &[u8] = vis::HEADER.as_bytes();

pub(crate) struct Libedit;

impl Syntax for Libedit {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        // Real white space is escaped, so any that is bare was added later.
        let escaped = line.bytes.trim_ascii();
        if escaped == HEADER {
            return;
        }
        let cut = !line.ended && matches!(escaped, [.., b'\\', b'0'..=b'7'] | [.., b'\\', b'0'..=b'7', b'0'..=b'7']);
        let Some(bytes) = vis::decode(escaped).filter(|bytes| !cut && !bytes.contains(&0)) else {
            return found.damaged();
        };
        // Most programs enter a line just as `el_gets` gave it, with its newline.
        if let Some(text) = found.decode(bytes.strip_suffix(b"\n").unwrap_or(&bytes), line.ended) {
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
