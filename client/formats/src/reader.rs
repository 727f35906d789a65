//! Streams the entries of a file or a pipe.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

use editd_protocol::history::NewEntry;
use encoding_rs::Encoding;

use crate::decoding::{Decoding, Guess};
use crate::found::{Batch, Found, Skipped};
use crate::lines::{FileLine, Lines, Next, after_hole};
use crate::source::Source;
use crate::syntax::Syntax;
use crate::{Error, Format, detect, vis};

/// How much of a pipe is looked at to tell its format.
const SAMPLE_BYTES: u64 = 4 << 20;

/// What is known of a file. The rest is detected.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub format: Option<Format>,
    pub encoding: Option<&'static Encoding>,
}

/// Gives the entries of a history file in batches, in the file's order. A text file is never held in memory whole.
pub struct Reader<'a> {
    format: Format,
    source: Box<dyn Source + 'a>,
    found: Found,
    more: bool,
}

impl<'a> Reader<'a> {
    /// Opens a file, which is never changed. With no `format`, it is detected.
    pub fn open(path: &Path, format: Option<Format>) -> Result<Self, Error> {
        Self::open_with(path, Options { format, encoding: None })
    }

    pub fn open_with(path: &Path, options: Options) -> Result<Self, Error> {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Self::new(file, options);
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let format = detect::choose(Lines::new(&file, options.encoding)?, options.format, &name)?;
        if format == Format::Atuin {
            drop(file);
            return Ok(Self::with_source(format, open_database(path)?, Decoding::new(options.encoding)));
        }
        file.rewind()?;
        let decoding = sample_text(Lines::new(&file, options.encoding)?, format)?;
        file.rewind()?;
        Self::of_text(Lines::new(file, options.encoding)?, format, decoding, Some(metadata.len()))
    }

    /// Reads a stream in any format but atuin's. What is not known is detected from the first few megabytes.
    pub fn new(mut input: impl Read + Send + 'a, options: Options) -> Result<Self, Error> {
        let mut sample = Vec::new();
        let length = input.by_ref().take(SAMPLE_BYTES).read_to_end(&mut sample)? as u64;
        let format = detect::choose(Lines::new(&sample[..], options.encoding)?, options.format, "")?;
        let decoding = sample_text(Lines::new(&sample[..], options.encoding)?, format)?;
        // A terminal that has given its end of file would wait for another.
        let rest = input.take(if length < SAMPLE_BYTES { 0 } else { u64::MAX });
        Self::of_text(Lines::new(Cursor::new(sample).chain(rest), options.encoding)?, format, decoding, None)
    }

    fn of_text(
        mut lines: Lines<impl Read + Send + 'a>,
        format: Format,
        decoding: Decoding,
        size: Option<u64>,
    ) -> Result<Self, Error> {
        let syntax = format.syntax().ok_or(Error::NeedsFile)?;
        lines.is_stream = size.is_none();
        Ok(Self::with_source(format, Box::new(Text { lines, syntax, size }), decoding))
    }

    fn with_source(format: Format, source: Box<dyn Source + 'a>, decoding: Decoding) -> Self {
        Self { format, source, found: Found::new(decoding), more: true }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// The next entries, of a size that suits one message to the daemon; None at the end.
    pub fn next_batch(&mut self) -> Result<Option<Batch>, Error> {
        while self.more && !self.found.has_full_batch() {
            self.more = self.source.advance(&mut self.found)?;
        }
        Ok(self.found.take_batch())
    }

    /// What has been left out so far.
    pub fn skipped(&self) -> Skipped {
        self.found.skipped
    }

    /// The encoding that has been guessed so far, if any text needed one.
    pub fn guess(&self) -> Option<Guess> {
        self.found.decoding.guess.clone()
    }

    /// How much has been read, from 0 to 1; None for a pipe.
    pub fn progress(&self) -> Option<f64> {
        self.source.progress().map(|fraction| fraction.min(1.0))
    }

    /// Reads all that is left into memory.
    pub fn read_all(mut self) -> Result<Parsed, Error> {
        let mut entries = Vec::new();
        while let Some(batch) = self.next_batch()? {
            entries.extend(batch.entries);
        }
        Ok(Parsed { format: self.format, entries, skipped: self.skipped(), guess: self.guess() })
    }
}

/// All that a file held.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parsed {
    pub format: Format,
    pub entries: Vec<NewEntry>,
    pub skipped: Skipped,
    pub guess: Option<Guess>,
}

/// Reads a text history that is in memory. No bytes make it panic.
pub fn parse(bytes: &[u8], format: Option<Format>) -> Result<Parsed, Error> {
    Reader::new(bytes, Options { format, encoding: None })?.read_all()
}

/// Gathers the text beyond ASCII, with the format's escapes undone, so that a guess rests on more than one line.
fn sample_text(mut lines: Lines<impl Read>, format: Format) -> Result<Decoding, Error> {
    let mut syntax = format.syntax().ok_or(Error::NeedsFile)?;
    let mut found = Found::new(Decoding::new(lines.encoding));
    found.decoding.is_sampling = true;
    while !found.decoding.has_enough() {
        match lines.next()? {
            Next::Line(line) if line.bytes.is_ascii() && !vis::may_hide_text(line.bytes) => {}
            Next::Line(line) => syntax.read(line, &mut found),
            Next::TooLong => {}
            Next::End => break,
        }
    }
    found.decoding.is_sampling = false;
    Ok(found.decoding)
}

#[cfg(feature = "atuin")]
fn open_database(path: &Path) -> Result<Box<dyn Source>, Error> {
    Ok(Box::new(crate::atuin::Atuin::open(path).map_err(|error| Error::Database(error.to_string()))?))
}

#[cfg(not(feature = "atuin"))]
fn open_database(_: &Path) -> Result<Box<dyn Source>, Error> {
    Err(Error::Database("this build lacks the `atuin` feature".to_owned()))
}

struct Text<R> {
    lines: Lines<R>,
    syntax: Box<dyn Syntax>,
    size: Option<u64>,
}

impl<R: Read + Send> Source for Text<R> {
    fn advance(&mut self, found: &mut Found) -> Result<bool, Error> {
        let next = self.lines.next()?;
        if !matches!(next, Next::End) {
            *found.line.get_or_insert(0) += 1;
        }
        match next {
            Next::Line(line) if memchr::memchr(0, line.bytes).is_none() => self.syntax.read(line, found),
            Next::Line(line) => {
                found.damaged();
                self.syntax.flush(found);
                if let Some(bytes) = after_hole(line.bytes) {
                    self.syntax.read(FileLine { bytes, ..line }, found);
                }
            }
            Next::TooLong => {
                found.skipped.too_large += 1;
                self.syntax.flush(found);
            }
            Next::End => {
                self.syntax.finish(found);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn progress(&self) -> Option<f64> {
        self.size.map(|size| self.lines.bytes_read() as f64 / size.max(1) as f64)
    }
}
