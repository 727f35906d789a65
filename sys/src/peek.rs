//! Looks at input without taking it, so that a reader can take a line in one piece and leave what follows.

use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::{AsRawFd, BorrowedFd};

use nix::Error;
use nix::sys::socket::{MsgFlags, recv};
use nix::unistd::{Whence, lseek, read};

/// A way to look into one input.
#[derive(Debug)]
pub struct Peeker<'a> {
    input: BorrowedFd<'a>,
    method: Method,
}

#[derive(Debug)]
enum Method {
    /// A file, or a device such as `/dev/zero`.
    Seek,
    /// The bytes are copied to a pipe of our own, and read from there.
    Tee(PipeReader, PipeWriter),
    Socket,
}

impl<'a> Peeker<'a> {
    /// `None` for an input that cannot be looked into, such as a terminal.
    pub fn new(input: BorrowedFd<'a>) -> Option<Self> {
        let method = match nix::sys::stat::fstat(input).ok()?.st_mode & libc::S_IFMT {
            libc::S_IFIFO => io::pipe().map(|(reader, writer)| Method::Tee(reader, writer)).ok()?,
            libc::S_IFSOCK => Method::Socket,
            _ => lseek(input, 0, Whence::SeekCur).map(|_| Method::Seek).ok()?,
        };
        Some(Self { input, method })
    }

    /// Copies the next bytes, as `read` would, and leaves them to be read. Call it when the input is readable.
    pub fn peek(&self, buffer: &mut [u8]) -> nix::Result<usize> {
        match &self.method {
            Method::Seek => nix::sys::uio::pread(self.input, buffer, lseek(self.input, 0, Whence::SeekCur)?),
            Method::Socket => recv(self.input.as_raw_fd(), buffer, MsgFlags::MSG_PEEK | MsgFlags::MSG_DONTWAIT),
            Method::Tee(reader, writer) => {
                // SAFETY: both descriptors are open, and the call touches none of our memory.
                let copied = unsafe {
                    libc::tee(self.input.as_raw_fd(), writer.as_raw_fd(), buffer.len(), libc::SPLICE_F_NONBLOCK)
                };
                match Error::result(copied)? as usize {
                    0 => Ok(0),
                    count => read(reader, &mut buffer[..count]),
                }
            }
        }
    }
}
