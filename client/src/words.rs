//! Text from the command line and stdin, and lists of words for scripts to read.

use std::convert::Infallible;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;

use clap::ValueEnum;
use clap::builder::{OsStringValueParser, TypedValueParser};
use editd_text::Charset;

use crate::failure::Failure;

/// Reads an argument in the locale's encoding.
pub fn text() -> impl TypedValueParser<Value = String> {
    let decode = |argument: OsString| Ok::<_, Infallible>(Charset::from_env().decode(argument.as_bytes()).into_owned());
    OsStringValueParser::new().try_map(decode)
}

/// All of stdin, or `None` as soon as it has more than `limit` bytes, for it may never end.
pub fn read_stdin(limit: usize) -> Result<Option<Vec<u8>>, Failure> {
    let mut bytes = Vec::new();
    let read = io::stdin().take(limit as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| Failure::new(format!("cannot read stdin: {error}")))?;
    Ok(Some(bytes).filter(|bytes| bytes.len() <= limit))
}

/// Writes a result on stdout in the locale's encoding.
pub fn print(text: &str) -> io::Result<()> {
    write_out(&Charset::from_env().encode(text))
}

/// JSON is always UTF-8.
pub fn print_json(value: &serde_json::Value) -> io::Result<()> {
    write_out(format!("{value}\n").as_bytes())
}

pub fn write_out(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
    written.map_err(|error| io::Error::new(error.kind(), format!("cannot write the result: {error}")))
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Quoted words on one line, safe for `eval "set -- $out"`
    #[default]
    Sh,
    /// JSON
    Json,
    /// Each word followed by a zero byte, for `xargs -0`
    Nul,
}

impl Format {
    pub fn print(self, words: &[String]) -> io::Result<()> {
        match self {
            Self::Sh => print(&(words.iter().map(|word| quote(word)).collect::<Vec<_>>().join(" ") + "\n")),
            Self::Json => print_json(&words.into()),
            Self::Nul => print(&words.iter().flat_map(|word| [word, "\0"]).collect::<String>()),
        }
    }
}

/// The word as a POSIX shell reads it back.
pub fn quote(word: &str) -> String {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || "_-./:,+@".contains(character);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
