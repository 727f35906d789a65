//! Lines from a pipe or a file. No byte past a line's end is taken, since it may be the next program's.

use std::io;
use std::os::fd::BorrowedFd;

use editd_protocol::limits::LINE_BYTES;
use editd_sys::{self as sys, terminal::bytes_waiting};
use editd_text::{self as text, Charset};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use nix::sys::stat::{SFlag, fstat};
use nix::unistd::{Whence, lseek};
use zeroize::Zeroizing;

use crate::{Error, ErrorKind, Result};

const BLOCK_BYTES: usize = 4 << 10;

/// Keeps half a line from one read to the next.
#[derive(Debug, Default)]
pub(crate) struct Piped {
    bytes: Zeroizing<Vec<u8>>,
    /// Set once the input has shown itself to be UTF-16.
    wide: Option<&'static Encoding>,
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
        let is_file = fstat(input).is_ok_and(|stat| stat.st_mode & SFlag::S_IFMT.bits() == SFlag::S_IFREG.bits());
        let mut block = Zeroizing::new([0; BLOCK_BYTES]);
        if is_file && self.wide.is_none() {
            // An earlier process may have taken the byte-order mark.
            let count = nix::sys::uio::pread(input, &mut block[..2], 0).unwrap_or(0);
            self.wide = Encoding::for_bom(&block[..count]).map(|(encoding, _)| encoding);
        }
        let mut known_waiting = 0;
        loop {
            if !is_file && known_waiting == 0 {
                known_waiting = bytes_waiting(input).unwrap_or(0);
                if known_waiting == 0 && !sys::is_readable(input) {
                    return Ok(Taken::Pending);
                }
            }
            let count = match nix::unistd::read(input, &mut block[..if is_file { BLOCK_BYTES } else { 1 }]) {
                Ok(0) if self.bytes.is_empty() => return Ok(Taken::End),
                Ok(0) => {
                    return Ok(Some(self.decode()).filter(|line| !line.is_empty()).map_or(Taken::End, Taken::Line));
                }
                Ok(count) => count,
                Err(nix::Error::EINTR | nix::Error::EAGAIN) => return Ok(Taken::Pending),
                Err(error) => return Err(unreadable(error)),
            };
            known_waiting = known_waiting.saturating_sub(count);
            if let Some(last) = block[..count].iter().position(|&byte| self.push_ends_line(byte)) {
                if last + 1 < count {
                    lseek(input, (last + 1) as i64 - count as i64, Whence::SeekCur).map_err(unreadable)?;
                }
                return Ok(Taken::Line(self.decode()));
            }
            if self.bytes.len() > LINE_BYTES {
                *self = Self::default();
                let message = format!("the input has a line longer than the limit of {LINE_BYTES} bytes");
                return Err(Error::Refused { kind: ErrorKind::TooLarge, message });
            }
        }
    }

    /// Takes one character of UTF-8, without waiting.
    pub fn take_character(&mut self, input: BorrowedFd<'_>) -> Result<Taken> {
        while std::str::from_utf8(&self.bytes).map_or_else(|error| error.error_len().is_none(), str::is_empty) {
            if !sys::is_readable(input) {
                return Ok(Taken::Pending);
            }
            let mut byte = [0];
            if nix::unistd::read(input, &mut byte).map_err(unreadable)? == 0 {
                return Ok(Taken::End);
            }
            self.bytes.extend(byte);
        }
        Ok(Taken::Line(text::decode_line(&std::mem::take(&mut self.bytes)).into_owned()))
    }

    fn push_ends_line(&mut self, byte: u8) -> bool {
        self.bytes.push(byte);
        if byte == b'\n' && self.wide.is_none() {
            self.wide = Some(text::detect(&self.bytes).0).filter(|&encoding| encoding != UTF_8);
        }
        let ends_in_unit = |unit: &[u8]| self.bytes.len().is_multiple_of(2) && self.bytes.ends_with(unit);
        match self.wide {
            Some(encoding) if encoding == UTF_16LE => ends_in_unit(b"\n\0"),
            Some(encoding) if encoding == UTF_16BE => ends_in_unit(b"\0\n"),
            _ => byte == b'\n',
        }
    }

    fn decode(&mut self) -> String {
        let bytes = std::mem::take(&mut self.bytes);
        let (detected, body) = text::detect(&bytes);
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
