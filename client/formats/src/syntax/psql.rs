//! psql's file: an entry a line, with the byte 1 for each newline. A psql that is built on libedit adds its escapes.

use editd_protocol::history::Entry;

use super::{Kept, Syntax, is_lossy_line, libedit, push_without_zeros};
use crate::found::{Found, is_noise};
use crate::lines::FileLine;

const NEWLINE: u8 = 1;

#[derive(Default)]
pub(crate) struct Psql {
    is_escaped: bool,
}

impl Syntax for Psql {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        self.is_escaped |= line.bytes == libedit::HEADER && found.line.is_none_or(|number| number == 1);
        let bytes = if self.is_escaped { libedit::unescape(line, found) } else { Some(line.bytes.to_vec()) };
        let Some(mut bytes) = bytes else { return };
        bytes.iter_mut().filter(|byte| **byte == NEWLINE).for_each(|byte| *byte = b'\n');
        if let Some(text) = found.decode(&bytes, line.ended) {
            found.add(text, None);
        }
    }

    fn write(&self, entry: &Entry, output: &mut Vec<u8>) -> Kept {
        push_without_zeros(&entry.text.replace('\n', "\x01"), output);
        let is_header = entry.text.as_bytes() == libedit::HEADER;
        Kept::unless(entry.text.contains('\x01') || is_lossy_line(&entry.text) || is_header)
    }
}

/// Whether a line shows that psql wrote it, whatever the file is called.
pub(crate) fn is_statement_of_several_rows(line: &[u8]) -> bool {
    line.ends_with(b";") && line.contains(&NEWLINE) && line.iter().all(|&byte| byte == NEWLINE || !is_noise(byte))
}
