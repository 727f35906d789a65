//! Lines from a pipe or a file. No byte past a line's end is taken, since it may be the next program's.

use std::io;
use std::os::fd::BorrowedFd;

use editd_protocol::frame::wipe;
use editd_protocol::limits::LINE_BYTES;
use editd_sys::{self as sys, peek::Peeker};
use editd_text::{self as text, Charset};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Error, ErrorKind, Result};

/// How much is looked at in one go. It starts small, since most lines are.
const FIRST_BLOCK_BYTES: usize = 256;
const BLOCK_BYTES: usize = 64 << 10;

/// Keeps half a line from one read to the next.
#[derive(Debug, Default)]
pub(crate) struct Piped {
    bytes: Wiped,
    /// Set once the input has shown itself to be UTF-16.
    wide: Option<&'static Encoding>,
}

/// Bytes that may be a secret. `Zeroizing` would take seconds over the longest line.
#[derive(Debug, Default)]
struct Wiped(Vec<u8>);

impl Drop for Wiped {
    fn drop(&mut self) {
        wipe(&mut self.0);
    }
}

/// How far a read from a pipe has come.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Taken {
    /// A line, without its line end.
    Line(String),
    /// The rest of the line has not arrived.
    Pending,
    End,
}

impl Piped {
    /// Takes what has arrived of the next line, without waiting.
    pub fn take(&mut self, input: BorrowedFd<'_>) -> Result<Taken> {
        let mut mark = [0; 2];
        if self.wide.is_none() && nix::sys::uio::pread(input, &mut mark, 0) == Ok(2) {
            // An earlier process may have taken the file's byte-order mark.
            self.wide = Encoding::for_bom(&mark).map(|(encoding, _)| encoding);
        }
        let peeker = Peeker::new(input);
        loop {
            if !sys::is_readable(input) {
                return Ok(Taken::Pending);
            }
            let mut block = Wiped(vec![0; self.bytes.0.len().clamp(FIRST_BLOCK_BYTES, BLOCK_BYTES)]);
            let wanted = self.ahead(peeker.as_ref(), &mut block.0);
            match nix::unistd::read(input, &mut block.0[..wanted]) {
                Ok(0) => {
                    return Ok(Some(self.decode()).filter(|line| !line.is_empty()).map_or(Taken::End, Taken::Line));
                }
                Ok(count) => self.bytes.0.extend_from_slice(&block.0[..count]),
                Err(nix::Error::EINTR | nix::Error::EAGAIN) => return Ok(Taken::Pending),
                Err(error) => return Err(unreadable(error)),
            }
            if self.has_line() {
                return Ok(Taken::Line(self.decode()));
            }
            if self.bytes.0.len() > LINE_BYTES {
                *self = Self::default();
                let message = format!(
                    "the input has a line longer than the limit of {LINE_BYTES} bytes ({} MiB)",
                    LINE_BYTES >> 20
                );
                return Err(Error::Refused { kind: ErrorKind::TooLarge, message });
            }
        }
    }

    /// Takes one character of UTF-8, without waiting.
    pub fn take_character(&mut self, input: BorrowedFd<'_>) -> Result<Taken> {
        while std::str::from_utf8(&self.bytes.0).map_or_else(|error| error.error_len().is_none(), str::is_empty) {
            if !sys::is_readable(input) {
                return Ok(Taken::Pending);
            }
            let mut byte = [0];
            if nix::unistd::read(input, &mut byte).map_err(unreadable)? == 0 {
                return Ok(Taken::End);
            }
            self.bytes.0.extend(byte);
        }
        Ok(Taken::Line(text::decode_line(&std::mem::take(&mut self.bytes).0).into_owned()))
    }

    /// How many bytes can be taken without passing the end of the line.
    fn ahead(&self, peeker: Option<&Peeker<'_>>, block: &mut [u8]) -> usize {
        // In UTF-16 the line may end with the byte after a newline.
        let may_end = self.bytes.0.ends_with(b"\n");
        let seen = peeker.filter(|_| !may_end).and_then(|peeker| peeker.peek(block).ok()).unwrap_or(0);
        io::BufRead::skip_until(&mut &block[..seen], b'\n').unwrap_or(0).max(1)
    }

    fn has_line(&mut self) -> bool {
        let bytes = &self.bytes.0;
        let ends_in_newline = bytes.ends_with(b"\n");
        if ends_in_newline && self.wide.is_none() {
            self.wide = Some(text::detect(bytes).0).filter(|&encoding| encoding != UTF_8);
        }
        let ends_in_unit = |unit: &[u8]| bytes.len().is_multiple_of(2) && bytes.ends_with(unit);
        match self.wide {
            Some(encoding) if encoding == UTF_16LE => ends_in_unit(b"\n\0"),
            Some(encoding) if encoding == UTF_16BE => ends_in_unit(b"\0\n"),
            _ => ends_in_newline,
        }
    }

    fn decode(&mut self) -> String {
        let Wiped(bytes) = &std::mem::take(&mut self.bytes);
        let (detected, body) = text::detect(bytes);
        let text = match self.wide.unwrap_or(detected) {
            wide if wide != UTF_8 => wide.decode_without_bom_handling(body).0,
            _ if body.len() < bytes.len() => text::decode_line(body),
            _ => Charset::from_env().decode(body),
        };
        let line = text.strip_suffix('\n').unwrap_or(&text);
        line.strip_suffix('\r').unwrap_or(line).to_owned()
    }
}

fn unreadable(cause: nix::Error) -> Error {
    let cause = io::Error::from(cause);
    io::Error::new(cause.kind(), format!("cannot read the input: {cause}")).into()
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::os::fd::AsFd;

    use super::*;

    #[test]
    fn each_encoding_gives_one_clean_line_and_no_byte_more() {
        let units = || "\u{feff}héllo\r\n".encode_utf16();
        let lines: [Vec<u8>; 6] = [
            "héllo\n".into(),
            "\u{feff}héllo\r\n".into(),
            b"h\xe9llo\n".into(),
            units().flat_map(u16::to_le_bytes).collect(),
            units().flat_map(u16::to_be_bytes).collect(),
            units().skip(1).flat_map(u16::to_le_bytes).collect(),
        ];
        for line in lines {
            let (mut reader, mut writer) = io::pipe().unwrap();
            let mut piped = Piped::default();
            writer.write_all(&line[..3]).unwrap();
            assert_eq!(piped.take(reader.as_fd()).unwrap(), Taken::Pending);
            writer.write_all(&[&line[3..], b"rest"].concat()).unwrap();
            drop(writer);
            assert_eq!(piped.take(reader.as_fd()).unwrap(), Taken::Line("héllo".into()), "{line:?}");
            let mut rest = String::new();
            reader.read_to_string(&mut rest).unwrap();
            assert_eq!(rest, "rest");
        }
    }
}
