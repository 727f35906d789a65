//! One entry a line, with no escapes.

use editd_protocol::history::Entry;

use super::{Kept, Syntax, is_lossy_line, push_without_zeros};
use crate::found::Found;
use crate::lines::FileLine;

pub(crate) struct Plain;

impl Syntax for Plain {
    fn read(&mut self, line: FileLine<'_>, found: &mut Found) {
        if let Some(text) = found.decode(line.bytes, line.ended) {
            found.add(text, None);
        }
    }

    fn write(&self, entry: &Entry, output: &mut Vec<u8>) -> Kept {
        push_without_zeros(&entry.text, output);
        Kept::unless(entry.text.contains('\n') || is_lossy_line(&entry.text))
    }
}
