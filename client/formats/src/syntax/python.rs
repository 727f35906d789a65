//! Python's file: an entry a line. From 3.13 on, a line that ends in a carriage return goes on in the next.

use editd_protocol::history::{ENTRY_BYTES, Entry};

use super::{Kept, Syntax, is_lossy_line, push_without_zeros};
use crate::found::Found;
use crate::lines::FileLine;

#[derive(Default)]
pub(crate) struct Python {
    /// The lines so far of an entry that goes on.
    block: String,
}

impl Syntax for Python {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        // What is kept is then already too large to be an entry, and will be counted as that.
        if let Some(text) = found.decode(line.bytes, line.ended).filter(|_| self.block.len() <= ENTRY_BYTES) {
            self.block += &text;
            self.block.extend(line.has_return.then_some('\n'));
        }
        if !line.has_return {
            self.flush(found);
        }
    }

    fn flush(&mut self, found: &mut Found) {
        found.add(std::mem::take(&mut self.block), None);
    }

    fn write(&self, entry: &Entry, output: &mut Vec<u8>) -> Kept {
        push_without_zeros(&entry.text.trim_end_matches(['\r', '\0']).replace('\n', "\r\n"), output);
        Kept::unless(entry.text.split('\n').any(is_lossy_line))
    }
}
