//! Splits a stream into lines, whatever its line ends, with UTF-16 turned into UTF-8.
//!
//! Lines stay bytes, because zsh and libedit escape bytes, not characters.

use std::io::{self, Read};

use editd_protocol::history::ENTRY_BYTES;
use editd_text::detect;
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Error;

const CHUNK_BYTES: usize = 128 << 10;
/// Room for the longest entry with every byte escaped. A longer line is dropped without being held in memory.
pub(crate) const LINE_BYTES: usize = 8 * ENTRY_BYTES;
/// A pipe or a device whose line is longer than this is given up, since it may never end.
pub(crate) const STREAMED_LINE_BYTES: usize = editd_protocol::limits::LINE_BYTES;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy)]
pub(crate) struct FileLine<'a> {
    pub bytes: &'a [u8],
    /// False for a last line with no line end, which may have been cut short.
    pub ended: bool,
    /// It ended in a carriage return, in a file whose other lines do not.
    pub has_return: bool,
}

pub(crate) enum Next<'a> {
    Line(FileLine<'a>),
    TooLong,
    End,
}

pub(crate) struct Lines<R> {
    input: R,
    utf16: Option<Decoder>,
    /// The encoding of the lines, if it was named or the file shows it.
    pub encoding: Option<&'static Encoding>,
    /// The input may have no end.
    pub is_stream: bool,
    separator: u8,
    has_bare_newlines: bool,
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`.
    start: usize,
    exhausted: bool,
    bytes_read: u64,
}

impl<R: Read> Lines<R> {
    /// A byte-order mark overrules the `named` encoding.
    pub fn new(input: R, named: Option<&'static Encoding>) -> io::Result<Self> {
        let mut lines = Self {
            input,
            utf16: None,
            encoding: named,
            is_stream: false,
            separator: b'\n',
            has_bare_newlines: false,
            buffer: Vec::new(),
            start: 0,
            exhausted: false,
            bytes_read: 0,
        };
        lines.fill()?;
        let (shown, body) = detect(&lines.buffer);
        let is_marked = body.len() < lines.buffer.len();
        let encoding = named.filter(|_| !is_marked).unwrap_or(shown);
        if [UTF_16LE, UTF_16BE].contains(&encoding) {
            (lines.utf16, lines.encoding) = (Some(encoding.new_decoder_without_bom_handling()), Some(UTF_8));
            lines.transcode(0);
        } else if is_marked {
            lines.encoding = None;
        }
        lines.has_bare_newlines =
            memchr::memchr_iter(b'\n', &lines.buffer).any(|at| !lines.buffer[..at].ends_with(b"\r"));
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

    pub fn next(&mut self) -> Result<Next<'_>, Error> {
        let (mut searched, mut dropped) = (self.start, 0);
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
                dropped += self.buffer.len();
                self.buffer.clear();
            }
            if self.is_stream && dropped + self.buffer.len() > STREAMED_LINE_BYTES {
                return Err(Error::EndlessLine);
            }
            searched = self.buffer.len();
            self.fill()?;
        };
        let (bytes, ended) = (&self.buffer[self.start..end], end < self.buffer.len());
        self.start = end + usize::from(ended);
        if dropped > 0 {
            return Ok(Next::TooLong);
        }
        if bytes.is_empty() && !ended {
            return Ok(Next::End);
        }
        let has_return = self.has_bare_newlines && bytes.ends_with(b"\r");
        // Files that were joined have a mark in the middle, and those converted twice have two returns.
        let mut bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
        while let Some(rest) = bytes.strip_suffix(b"\r") {
            bytes = rest;
        }
        Ok(Next::Line(FileLine { bytes, ended, has_return }))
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

/// A crash leaves a run of zeros in a file, and the next entry is appended right after it. Gives that entry's line.
pub(crate) fn after_hole(line: &[u8]) -> Option<&[u8]> {
    let (first, last) = (memchr::memchr(0, line)?, memchr::memrchr(0, line)?);
    let is_hole = (first == 0 || last > first) && line[first..last].iter().all(|&byte| byte == 0);
    is_hole.then(|| &line[last + 1..])
}
