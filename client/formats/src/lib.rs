//! Reads and writes the history files of shells and other tools.
//!
//! This crate is internal to editd: its interface can change in any release.
//!
//! A [`Reader`] streams the entries of a file in batches, and a [`Writer`] streams them out. A damaged file gives up
//! its good entries and a count of the rest.
//!
//! ```
//! let parsed = editd_formats::parse(b": 1700000000:0;make all\n", None)?;
//! assert_eq!(parsed.format, editd_formats::Format::Zsh);
//! assert_eq!(parsed.entries[0].text, "make all");
//! # Ok::<(), editd_formats::Error>(())
//! ```

#[cfg(feature = "atuin")]
mod atuin;
mod decoding;
mod detect;
mod format;
mod found;
mod lines;
mod reader;
mod source;
mod syntax;
pub mod vis;
mod writer;

pub use decoding::Guess;
pub use encoding_rs::Encoding;
pub use format::{Format, UnknownFormat};
pub use found::{Batch, Skipped};
pub use reader::{Options, Parsed, Reader, parse};
pub use syntax::json::JsonEntry;
pub use writer::Writer;

/// Why a whole file cannot be read or written. The messages leave out the file's name, which the caller knows.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("it holds binary data, not a history")]
    Binary,
    #[error("it is compressed with {0}: unpack it first")]
    Compressed(&'static str),
    #[error("it is in the {found} format, not {asked}")]
    WrongFormat { asked: Format, found: Format },
    #[error("it has a line longer than the limit of {} MiB", lines::STREAMED_LINE_BYTES >> 20)]
    EndlessLine,
    #[error("a database cannot be read from a pipe: name its file")]
    NeedsFile,
    #[error("it is not a readable atuin history database: {0}")]
    Database(String),
    #[error("the {0} format can only be read")]
    ReadOnly(Format),
}
