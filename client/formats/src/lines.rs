//! Splits a stream into lines, whatever its line ends, with UTF-16 turned into UTF-8.
//!
//! Lines stay bytes, because zsh and libedit escape bytes, not characters.

use std::io::{self, Read};

use editd_protocol::history::ENTRY_BYTES;
use editd_text::detect;
use encoding_rs::{Decoder, UTF_8};

const CHUNK_BYTES: usize = 128 << 10;
/// Room for the longest entry with every byte escaped. A longer line is dropped without being held in memory.
pub(crate) const LINE_BYTES: usize = 8 * ENTRY_BYTES;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy)]
pub(crate) struct FileLine<'a> {
    pub bytes: &'a [u8],
    /// False for a last line with no line end, which may have been cut short.
    pub ended: bool,
}

pub(crate) enum Next<'a> {
    Line(FileLine<'a>),
    TooLong,
    End,
}

pub(crate) struct Lines<R> {
    input: R,
    utf16: Option<Decoder>,
    separator: u8,
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`.
    start: usize,
    exhausted: bool,
    bytes_read: u64,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> io::Result<Self> {
        let mut lines = Self {
            input,
            utf16: None,
            separator: b'\n',
            buffer: Vec::new(),
            start: 0,
            exhausted: false,
            bytes_read: 0,
        };
        lines.fill()?;
        let (encoding, _) = detect(&lines.buffer);
        if encoding != UTF_8 {
            lines.utf16 = Some(encoding.new_decoder_without_bom_handling());
            lines.transcode(0);
        }
        if !lines.buffer.contains(&b'\n') && lines.buffer.contains(&b'\r') {
            lines.separator = b'\r';
        }
        Ok(lines)
    }

    /// The start of the text, until the first line is taken.
    pub fn head(&self) -> &[u8] {
        &self.buffer
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    pub fn next(&mut self) -> io::Result<Next<'_>> {
        let (mut searched, mut too_long) = (self.start, false);
        let end = loop {
            if let Some(offset) = memchr::memchr(self.separator, &self.buffer[searched..]) {
                break searched + offset;
            }
            if self.exhausted {
                break self.buffer.len();
            }
            self.buffer.drain(..self.start);
            self.start = 0;
            if self.buffer.len() > LINE_BYTES {
                too_long = true;
                self.buffer.clear();
            }
            searched = self.buffer.len();
            self.fill()?;
        };
        let (bytes, ended) = (&self.buffer[self.start..end], end < self.buffer.len());
        self.start = end + usize::from(ended);
        if too_long {
            return Ok(Next::TooLong);
        }
        if bytes.is_empty() && !ended {
            return Ok(Next::End);
        }
        // Files that were joined have a mark in the middle, and those converted twice have two returns.
        let mut bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
        while let Some(rest) = bytes.strip_suffix(b"\r") {
            bytes = rest;
        }
        Ok(Next::Line(FileLine { bytes, ended }))
    }

    fn fill(&mut self) -> io::Result<()> {
        let from = self.buffer.len();
        self.buffer.reserve(CHUNK_BYTES);
        let count = self.input.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut self.buffer)?;
        self.bytes_read += count as u64;
        self.exhausted = count < CHUNK_BYTES;
        self.transcode(from);
        Ok(())
    }

    fn transcode(&mut self, from: usize) {
        let Some(decoder) = &mut self.utf16 else { return };
        let units = self.buffer.split_off(from);
        // Two bytes become at most three; the rest is for a character left over from the chunk before.
        self.buffer.resize(from + units.len() * 2 + 16, 0);
        let (_, _, written, _) = decoder.decode_to_utf8(&units, &mut self.buffer[from..], self.exhausted);
        self.buffer.truncate(from + written);
    }
}
