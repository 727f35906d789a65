//! Streams entries out as a history file.

use std::io::{self, Write};

use editd_protocol::history::Entry;

use crate::syntax::{Kept, Syntax};
use crate::{Error, Format};

/// Writes entries, oldest first, in one write each: give it a buffered output.
pub struct Writer<W> {
    output: W,
    syntax: Box<dyn Syntax>,
    record: Vec<u8>,
    altered: u64,
}

impl<W: Write> Writer<W> {
    pub fn new(mut output: W, format: Format) -> Result<Self, Error> {
        let syntax = format.syntax().ok_or(Error::ReadOnly(format))?;
        if let Some(header) = syntax.header() {
            output.write_all(&[header, b"\n"].concat())?;
        }
        Ok(Self { output, syntax, record: Vec::new(), altered: 0 })
    }

    pub fn write(&mut self, entry: &Entry) -> io::Result<()> {
        self.record.clear();
        self.altered += u64::from(self.syntax.write(entry, &mut self.record) == Kept::Altered);
        self.record.push(b'\n');
        self.output.write_all(&self.record)
    }

    /// Flushes the output, and tells how many entries had a text that the format cannot hold exactly.
    pub fn finish(mut self) -> io::Result<u64> {
        self.output.flush()?;
        Ok(self.altered)
    }
}
