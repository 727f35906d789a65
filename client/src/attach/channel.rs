//! Requests from stdin and events to stdout, as frames or as lines of JSON. Neither direction ever waits for the other.

use std::io::{self, ErrorKind as IoKind};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::Instant;

use editd_protocol::frame::{self, Buffer, FrameError};
use editd_protocol::handshake::{NUMBERED_REFUSALS, Versions};
use editd_protocol::limits::FRAME_BYTES;
use editd_protocol::{Ending, ErrorKind, Event, Request};
use editd_sys::{self as sys, socket};

use crate::failure::Failure;

const READ_BYTES: usize = 64 << 10;
/// What a pipe that has room takes without waiting.
const WRITE_BYTES: usize = 4 << 10;

enum Format {
    /// The version is known once the program has greeted.
    Frames { version: Option<u32> },
    /// `searched` bytes hold no newline. The rest of a line that was too long is being skipped.
    Json { searched: usize, is_skipping: bool },
}

pub struct Channel {
    format: Format,
    stdin: io::Stdin,
    stdout: io::Stdout,
    incoming: Buffer,
    outgoing: Buffer,
    /// The number of the request that is being served.
    requests: u64,
    /// The descriptor that last came over stdin, if that is a socket.
    pub passed: Option<OwnedFd>,
    pub has_ended: bool,
}

impl Channel {
    pub fn new(json: bool) -> Self {
        let (incoming, mut outgoing) = (Buffer::default(), Buffer::default());
        let format = if json {
            Format::Json { searched: 0, is_skipping: false }
        } else {
            outgoing.tail().extend(Versions::OURS.to_bytes());
            Format::Frames { version: None }
        };
        let (stdin, stdout) = (io::stdin(), io::stdout());
        Self { format, stdin, stdout, incoming, outgoing, requests: 0, passed: None, has_ended: false }
    }

    pub fn input(&self) -> BorrowedFd<'_> {
        self.stdin.as_fd()
    }

    /// Stdout, while events wait for room in it.
    pub fn blocked_output(&self) -> Option<BorrowedFd<'_>> {
        (!self.outgoing.is_empty()).then(|| self.stdout.as_fd())
    }

    /// Takes in what has arrived. Call it when stdin is readable.
    pub fn receive(&mut self) {
        let (stdin, bytes) = (self.stdin.as_fd(), self.incoming.tail());
        let received = socket::receive(stdin, bytes, READ_BYTES, &mut self.passed).or_else(|error| {
            if error.raw_os_error() != Some(nix::Error::ENOTSOCK as i32) {
                return Err(error);
            }
            let start = bytes.len();
            bytes.resize(start + READ_BYTES, 0);
            let count = nix::unistd::read(stdin, &mut bytes[start..]);
            bytes.truncate(start + count.unwrap_or(0));
            Ok(count?)
        });
        self.has_ended |= received
            .map_or_else(|error| !matches!(error.kind(), IoKind::WouldBlock | IoKind::Interrupted), |count| count == 0);
    }

    /// The next request that has arrived whole. One that makes no sense is answered here.
    pub fn next_request(&mut self) -> Result<Option<Request>, Failure> {
        match self.format {
            Format::Frames { .. } => self.next_frame(),
            Format::Json { .. } => Ok(self.next_line()),
        }
    }

    fn next_frame(&mut self) -> Result<Option<Request>, Failure> {
        if let Format::Frames { version: version @ None } = &mut self.format {
            let Some(greeting) = self.incoming.take_greeting() else { return Ok(None) };
            let theirs = Versions::from_bytes(&greeting)
                .ok_or_else(|| Failure::usage("stdin does not start with a greeting; for lines of JSON add --json"))?;
            let mismatch = || Failure::new(format!("the program speaks protocol {theirs}, and not {}", Versions::OURS));
            *version = Some(theirs.agree(Versions::OURS).ok_or_else(mismatch)?);
        }
        while let Some(frame) = self.incoming.take_frame() {
            self.requests += 1;
            match frame {
                Ok(request) => return Ok(Some(request)),
                Err(error @ FrameError::Undecodable(_)) => self.refuse(ErrorKind::Unsupported, error.to_string()),
                Err(error) => {
                    self.refuse(ErrorKind::TooLarge, error.to_string());
                    return Err(Failure::new(error));
                }
            }
        }
        Ok(None)
    }

    fn next_line(&mut self) -> Option<Request> {
        loop {
            let Format::Json { searched, is_skipping } = &mut self.format else { return None };
            let pending = self.incoming.pending();
            let newline = pending[*searched..].iter().position(|&byte| byte == b'\n').map(|at| *searched + at + 1);
            let is_too_long = pending.len() > FRAME_BYTES;
            let cut_short = (!pending.is_empty() && (is_too_long || self.has_ended)).then_some(pending.len());
            let Some(length) = newline.or(cut_short) else {
                *searched = pending.len();
                return None;
            };
            let line = pending[..length].strip_prefix("\u{feff}".as_bytes()).unwrap_or(&pending[..length]).trim_ascii();
            let parsed = match std::mem::replace(is_skipping, newline.is_none()) || line.is_empty() {
                true => None,
                false if length > FRAME_BYTES => {
                    Some(Err((ErrorKind::TooLarge, FrameError::TooLarge(length).to_string())))
                }
                false => Some(serde_json::from_slice(line).map_err(|error| (ErrorKind::Unsupported, describe(&error)))),
            };
            *searched = 0;
            self.incoming.consume(length);
            self.requests += u64::from(parsed.is_some());
            match parsed {
                Some(Ok(request)) => return Some(request),
                Some(Err((kind, cause))) => {
                    let message = format!("message {} is not a valid request: {cause}", self.requests);
                    self.send(&Event::Error { kind, message });
                }
                None => {}
            }
        }
    }

    pub fn send(&mut self, event: &Event) {
        let bytes = self.outgoing.tail();
        if let Format::Json { .. } = self.format {
            // Every event has a spelling in JSON, and a vector takes all that is written to it.
            let _ = serde_json::to_writer(&mut *bytes, event);
            bytes.push(b'\n');
        } else if let Err(error) = frame::encode(event, bytes) {
            match event {
                Event::Finished(_) => self.send(&Event::Finished(Ending::Failed(error.to_string()))),
                _ => self.refuse(ErrorKind::TooLarge, error.to_string()),
            }
        }
    }

    /// Refuses the request that was taken last.
    pub fn refuse(&mut self, kind: ErrorKind, message: String) {
        self.send(&match self.format {
            Format::Frames { version } if version < Some(NUMBERED_REFUSALS) => Event::Error { kind, message },
            _ => Event::Refused { request: self.requests, kind, message },
        });
    }

    /// Writes what stdout takes by the deadline.
    pub fn flush(&mut self, deadline: Option<Instant>) {
        while !self.outgoing.is_empty() && sys::wait_writable(self.stdout.as_fd(), deadline).unwrap_or(false) {
            let pending = self.outgoing.pending();
            match nix::unistd::write(&self.stdout, &pending[..pending.len().min(WRITE_BYTES)]) {
                Ok(count) => self.outgoing.consume(count),
                Err(nix::Error::EINTR | nix::Error::EAGAIN) => {}
                Err(_) => (self.outgoing, self.has_ended) = (Buffer::default(), true),
            }
        }
    }
}

/// The parser counts lines too, which would mislead.
fn describe(error: &serde_json::Error) -> String {
    error.to_string().replace(" at line 1 column ", " at column ")
}
