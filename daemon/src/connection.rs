//! A client's socket: requests in, events out, neither ever waiting.

use std::io::{self, ErrorKind as IoKind, IsTerminal};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};

use editd_protocol::frame::{self, Buffer, FrameError};
use editd_protocol::handshake::{NUMBERED_REFUSALS, Versions};
use editd_protocol::{ErrorKind, Event, Request};
use editd_sys::{self as sys, socket};
use mio::unix::SourceFd;
use mio::{Interest, Registry, Token};

/// With this much unsent, a client's requests wait until it reads.
const CONGESTED_BYTES: usize = 256 << 10;
const FIRST_READ_BYTES: usize = 8 << 10;
const LATER_READ_BYTES: usize = 256 << 10;

/// A descriptor in the event loop. It is watched for room only while output waits, since room wakes the loop.
pub struct Watched {
    token: Token,
    for_room: bool,
}

impl Watched {
    pub fn register(registry: &Registry, fd: &impl AsRawFd, token: Token) -> io::Result<Self> {
        registry.register(&mut SourceFd(&fd.as_raw_fd()), token, Interest::READABLE)?;
        Ok(Self { token, for_room: false })
    }

    pub fn want_room(&mut self, registry: &Registry, fd: &impl AsRawFd, wanted: bool) {
        let interest = if wanted { Interest::READABLE | Interest::WRITABLE } else { Interest::READABLE };
        if self.for_room != wanted && registry.reregister(&mut SourceFd(&fd.as_raw_fd()), self.token, interest).is_ok()
        {
            self.for_room = wanted;
        }
    }
}

pub struct Connection {
    fd: OwnedFd,
    watched: Watched,
    incoming: Buffer,
    outgoing: Buffer,
    passed: Option<OwnedFd>,
    /// Known once the client has greeted.
    version: Option<u32>,
    /// The number of the request that is being served.
    requests: u64,
    /// There may be bytes to receive.
    pub readable: bool,
    /// The client will send no more than is already here.
    pub closing: bool,
    exhausted: bool,
    deaf: bool,
}

impl Connection {
    pub fn new(fd: OwnedFd, registry: &Registry, token: Token) -> io::Result<Self> {
        let watched = Watched::register(registry, &fd, token)?;
        let (incoming, mut outgoing) = (Buffer::default(), Buffer::default());
        outgoing.tail().extend(Versions::OURS.to_bytes());
        let (version, requests, closing, exhausted, deaf) = Default::default();
        Ok(Self {
            fd,
            watched,
            incoming,
            outgoing,
            passed: None,
            version,
            requests,
            readable: true,
            closing,
            exhausted,
            deaf,
        })
    }

    /// Tells a client that cannot be served why not.
    pub fn turn_away(fd: impl AsFd, message: String) {
        let mut bytes = Versions::OURS.to_bytes().to_vec();
        if frame::encode(&Event::Error { kind: ErrorKind::Failed, message }, &mut bytes).is_ok() {
            let _ = socket::send(fd.as_fd(), &bytes, None);
        }
    }

    /// The next request that has arrived whole. It receives once at most, so `None` can leave it `readable`.
    pub fn next_request(&mut self) -> Option<Request> {
        if !self.has_frame() {
            self.receive();
        }
        if self.version.is_none() {
            let theirs = Versions::from_bytes(&self.incoming.take_greeting()?);
            // Our own greeting tells the client what is wrong.
            self.version = theirs.and_then(|theirs| theirs.agree(Versions::OURS));
            if self.version.is_none() {
                self.stop_listening();
            }
        }
        let frame = self.incoming.take_frame()?;
        self.requests += 1;
        match frame {
            Ok(request) => return Some(request),
            Err(error @ FrameError::Undecodable(_)) => {
                let version = env!("CARGO_PKG_VERSION");
                let remedy =
                    format!("if the client is newer than this daemon ({version}), run `edclient daemon restart`");
                self.refuse(ErrorKind::Unsupported, format!("{error}; {remedy}"));
            }
            Err(error @ FrameError::TooLarge(_)) => {
                self.refuse(ErrorKind::TooLarge, error);
                self.stop_listening();
            }
        }
        None
    }

    /// Whether [`Self::next_request`] could get further now.
    pub fn has_more(&self) -> bool {
        self.readable || self.has_frame()
    }

    pub fn has_frame(&self) -> bool {
        self.version.is_some() && self.incoming.has_frame()
    }

    fn receive(&mut self) {
        if !self.readable || self.exhausted {
            self.readable = false;
            return;
        }
        let limit = if self.incoming.is_empty() { FIRST_READ_BYTES } else { LATER_READ_BYTES };
        match socket::receive(self.fd.as_fd(), self.incoming.tail(), limit, &mut self.passed) {
            // Anything else could keep a pipe, or this very connection, from ever closing.
            Ok(1..) => drop(self.passed.take_if(|passed| !passed.is_terminal())),
            Err(error) if error.kind() == IoKind::WouldBlock => {
                self.readable = false;
                if self.incoming.is_empty() {
                    // No `Read` came with it.
                    self.passed = None;
                }
            }
            _ => (self.readable, self.closing, self.exhausted) = (false, true, true),
        }
    }

    pub fn stop_listening(&mut self) {
        self.incoming = Buffer::default();
        (self.readable, self.closing, self.exhausted) = (false, true, true);
    }

    /// The descriptor that came last.
    pub fn take_passed(&mut self) -> Option<OwnedFd> {
        self.passed.take()
    }

    pub fn send(&mut self, event: &Event) {
        if !self.deaf
            && let Err(error) = frame::encode(event, self.outgoing.tail())
        {
            let message = error.to_string();
            match event {
                Event::Finished(_) => self.send(&Event::Finished(editd_protocol::Ending::Failed(message))),
                Event::Report { .. } | Event::Tokens(_) | Event::History(_) => {
                    self.refuse(ErrorKind::TooLarge, message)
                }
                _ => self.send(&Event::Error { kind: ErrorKind::TooLarge, message }),
            }
        }
    }

    /// Refuses the request that was taken last.
    pub fn refuse(&mut self, kind: ErrorKind, message: impl ToString) {
        let message = message.to_string();
        self.send(&if self.version >= Some(NUMBERED_REFUSALS) {
            Event::Refused { request: self.requests, kind, message }
        } else {
            Event::Error { kind, message }
        });
    }

    /// Reports a failure that is no request's.
    pub fn fail(&mut self, message: &str) {
        self.send(&Event::Error { kind: ErrorKind::Failed, message: message.into() });
    }

    pub fn flush(&mut self, registry: &Registry) {
        while !self.outgoing.is_empty() {
            match socket::send(self.fd.as_fd(), self.outgoing.pending(), None) {
                Ok(count) => self.outgoing.consume(count),
                Err(error) if error.kind() == IoKind::WouldBlock => break,
                Err(_) => (self.outgoing, self.deaf) = (Buffer::default(), true),
            }
        }
        self.watched.want_room(registry, &self.fd, !self.outgoing.is_empty());
    }

    pub fn unsent(&self) -> usize {
        self.outgoing.pending().len()
    }

    pub fn is_congested(&self) -> bool {
        self.unsent() > CONGESTED_BYTES
    }

    /// Asks the kernel, since the loop may not have heard yet.
    pub fn has_hung_up(&self) -> bool {
        self.closing || self.has_gone()
    }

    /// Whether the client has closed both directions.
    pub fn has_gone(&self) -> bool {
        sys::has_hung_up(self.fd.as_fd())
    }

    /// Whether all that the client sent has been served, and all the replies have left.
    pub fn is_spent(&self) -> bool {
        self.exhausted && !self.has_more() && self.outgoing.is_empty()
    }
}
