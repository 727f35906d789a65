//! The two pipes between a shell and its helper.
//!
//! They are the helper's stdin and stdout, which the shell opens through `/proc` for each message. So the shell keeps
//! no descriptor that its commands could inherit, and no file is left behind.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::time::{Duration, Instant};

use editd_sys as sys;
use editd_text::Charset;
use nix::fcntl::OFlag;

use super::message::{Decoder, Field};
use super::walk::Step;

/// How long a shell may leave a long reply unread.
const READER_TIMEOUT: Duration = Duration::from_secs(1);

pub struct Channel {
    requests: File,
    replies: File,
    charset: Charset,
    decoder: Decoder,
}

/// Both ends at once, so that the pipe never closes between two messages.
fn open(process: &str, descriptor: u8) -> io::Result<File> {
    let path = format!("/proc/{process}/fd/{descriptor}");
    File::options().read(true).write(true).custom_flags(OFlag::O_NONBLOCK.bits()).open(path)
}

/// Tells another helper to finish its work and end.
pub fn dismiss(helper: u32) -> io::Result<()> {
    open(&helper.to_string(), 0)?.write_all(b"\0quit\0")
}

impl Channel {
    /// Takes over this process's pipes, and writes the byte that says so.
    pub fn open() -> io::Result<Self> {
        let charset = Charset::from_env();
        let (requests, mut replies) = (open("self", 0)?, open("self", 1)?);
        replies.write_all(b"\0")?;
        Ok(Self { requests, replies, charset, decoder: Decoder::new(charset) })
    }

    /// The fields that have arrived.
    pub fn receive(&mut self) -> Vec<Field> {
        let (mut block, mut fields) = ([0; 16 << 10], Vec::new());
        while let Ok(count @ 1..) = self.requests.read(&mut block) {
            self.decoder.feed(&block[..count], &mut fields);
        }
        fields
    }

    /// Writes `NUMBER:line:TEXT`, `NUMBER:stay:` or `NUMBER:own:`, and a zero byte.
    pub fn reply(&mut self, number: u64, step: &Step) {
        // The shell has given up on whatever is still there.
        let _ = io::copy(&mut self.replies, &mut io::sink());
        let (kind, text) = match step {
            Step::Line(text) => ("line", text.replace('\0', "")),
            Step::Stay => ("stay", String::new()),
            Step::Own => ("own", String::new()),
        };
        let reply = format!("{number}:{kind}:{text}\0");
        let mut rest = &self.charset.encode(&reply)[..];
        let has_room = |pipe: &File| sys::wait_writable(pipe.as_fd(), Some(Instant::now() + READER_TIMEOUT));
        while !rest.is_empty() {
            match self.replies.write(rest) {
                Ok(count) => rest = &rest[count..],
                Err(error) if error.kind() == ErrorKind::WouldBlock && has_room(&self.replies).unwrap_or(true) => {}
                Err(_) => return,
            }
        }
    }
}

impl AsFd for Channel {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.requests.as_fd()
    }
}
