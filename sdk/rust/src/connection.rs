//! One connection to the daemon, in the protocol's own messages. Most programs want [`Editor`](crate::Editor) or
//! [`History`](crate::History) instead.

use std::collections::VecDeque;
use std::io::ErrorKind::{ConnectionRefused, ConnectionReset, Interrupted, NotADirectory, NotFound, WouldBlock};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use editd_protocol::frame::{self, Buffer, FrameError};
use editd_protocol::handshake::Versions;
use editd_protocol::{Event, Request};
use editd_sys::paths::{self, SocketPath};
use editd_sys::{self as sys, socket};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use crate::{Error, Result, daemon};

/// How long a daemon may say nothing before it counts as hung.
pub const PATIENCE: Duration = Duration::from_secs(3);
const FIRST_READ_BYTES: usize = 4 << 10;
const LATER_READ_BYTES: usize = 256 << 10;

/// Requests are queued and leave together, so that a first prompt needs no round trip.
#[derive(Debug)]
pub struct Connection {
    fd: OwnedFd,
    socket: PathBuf,
    pid: Option<u32>,
    patience: Duration,
    greeted: bool,
    incoming: Buffer,
    outgoing: Buffer,
    /// Events that arrived while a reply was awaited.
    set_aside: VecDeque<Event>,
}

impl Connection {
    /// Connects to the daemon, which is started if it is not running.
    pub fn open() -> Result<Self> {
        let mut found = Self::find();
        // A daemon that has just started can be stopped before we reach it.
        for _ in 0..3 {
            if matches!(found, Err(Error::NotRunning)) {
                found = Self::at(&daemon::start()?);
            }
        }
        found
    }

    /// Connects to a daemon that is already running, or fails with [`Error::NotRunning`].
    pub fn find() -> Result<Self> {
        let expected = SocketPath::from_env();
        expected.check()?;
        match Self::at(&expected.path) {
            Err(Error::NotRunning) => Self::at(&paths::announced_socket().ok_or(Error::NotRunning)?),
            found => found,
        }
    }

    /// Connects to this socket, if its daemon is this user's.
    pub fn at(path: &Path) -> Result<Self> {
        let deadline = Instant::now() + PATIENCE;
        let fd = loop {
            match socket::connect(path) {
                Ok(fd) => break fd,
                Err(cause) => match cause.kind() {
                    NotFound | ConnectionRefused | NotADirectory => return Err(Error::NotRunning),
                    WouldBlock if Instant::now() < deadline => std::thread::sleep(Duration::from_millis(5)),
                    WouldBlock => return Err(Error::NotAnswering(path.into())),
                    _ => return Err(Error::CannotConnect { socket: path.into(), cause }),
                },
            }
        };
        let peer = socket::peer(fd.as_fd())?;
        if !peer.is_same_user() {
            return Err(Error::ForeignDaemon { socket: path.into(), uid: peer.uid });
        }
        let mut outgoing = Buffer::default();
        outgoing.tail().extend(Versions::OURS.to_bytes());
        let (incoming, set_aside) = Default::default();
        let socket = path.into();
        Ok(Self { fd, socket, pid: peer.pid, patience: PATIENCE, greeted: false, incoming, outgoing, set_aside })
    }

    pub fn socket(&self) -> &Path {
        &self.socket
    }

    /// The process that listens on the socket, by the kernel's word.
    pub fn listener_pid(&self) -> Option<u32> {
        self.pid
    }

    /// Changes how long the daemon may say nothing; [`PATIENCE`] at first.
    pub fn set_patience(&mut self, patience: Duration) {
        self.patience = patience;
    }

    pub fn queue(&mut self, request: &Request) -> Result<()> {
        Ok(frame::encode(request, self.outgoing.tail())?)
    }

    /// Whether the daemon's greeting has been read.
    pub fn was_greeted(&self) -> bool {
        self.greeted
    }

    pub fn has_unsent(&self) -> bool {
        !self.outgoing.is_empty()
    }

    /// Sends what the socket takes now, with `passed` attached to its first byte.
    pub fn send_some(&mut self, mut passed: Option<BorrowedFd<'_>>) {
        while self.has_unsent() {
            match socket::send(self.fd.as_fd(), self.outgoing.pending(), passed.take()) {
                Ok(count) => self.outgoing.consume(count),
                Err(error) if error.kind() == WouldBlock => return,
                // The reading side finds the cause, which a refusal may spell out.
                Err(_) => self.outgoing = Buffer::default(),
            }
        }
    }

    /// Sends all that is queued. It receives meanwhile, since the daemon takes no more from a client that does not.
    pub fn flush(&mut self) -> Result<()> {
        self.send_some(None);
        while self.has_unsent() {
            let either = PollFd::new(self.fd.as_fd(), PollFlags::POLLIN | PollFlags::POLLOUT);
            match poll(&mut [either], PollTimeout::try_from(self.patience).unwrap_or(PollTimeout::MAX)) {
                Ok(0) => self.check_alive()?,
                Err(error) if error != nix::Error::EINTR => return Err(Error::Io(error.into())),
                // The error comes again when the events before it have been taken.
                _ if self.fill().is_err() => self.outgoing = Buffer::default(),
                _ => self.send_some(None),
            }
        }
        Ok(())
    }

    /// Whether [`Self::try_event`] has something that the descriptor does not show.
    pub fn has_buffered(&self) -> bool {
        !self.set_aside.is_empty() || self.greeted && self.incoming.has_frame()
    }

    /// The next event, if it has arrived.
    pub fn try_event(&mut self) -> Result<Option<Event>> {
        self.set_aside.pop_front().map_or_else(|| self.receive(), |event| Ok(Some(event)))
    }

    /// Waits for the next event; `None` when the deadline passes.
    pub fn next_event(&mut self, deadline: Option<Instant>) -> Result<Option<Event>> {
        self.flush()?;
        self.set_aside.pop_front().map_or_else(|| self.receive_until(deadline), |event| Ok(Some(event)))
    }

    /// Sends a request and waits for the event that `is_reply` knows. A long job may take any time, as long as the
    /// daemon still greets new connections.
    pub fn call(&mut self, request: &Request, is_reply: impl Fn(&Event) -> bool) -> Result<Event> {
        self.queue(request)?;
        self.reply(is_reply)
    }

    /// Waits for the reply to a request that was queued.
    pub fn reply(&mut self, is_reply: impl Fn(&Event) -> bool) -> Result<Event> {
        self.flush()?;
        loop {
            match self.receive_until(Some(Instant::now() + self.patience))? {
                Some(Event::Error { kind, message }) => return Err(Error::Refused { kind, message }),
                Some(event) if is_reply(&event) => return Ok(event),
                Some(event) => self.set_aside.push_back(event),
                None => self.check_alive()?,
            }
        }
    }

    /// Takes the warnings that came before a reply.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings = Vec::new();
        self.set_aside.retain_mut(|event| {
            let Event::Warning(text) = event else { return true };
            warnings.push(std::mem::take(text));
            false
        });
        warnings
    }

    /// Waits for the daemon's greeting, and checks its versions.
    pub fn greet(&mut self) -> Result<()> {
        self.send_some(None);
        let deadline = Instant::now() + self.patience;
        while !self.take_greeting()? {
            if !self.fill()? && !self.wait(Some(deadline))? {
                return Err(Error::NotAnswering(self.socket.clone()));
            }
        }
        Ok(())
    }

    fn check_alive(&mut self) -> Result<()> {
        if !self.take_greeting()? && (!self.fill()? || !self.take_greeting()?) {
            return Err(Error::NotAnswering(self.socket.clone()));
        }
        let probed = Self::at(&self.socket).and_then(|mut probe| {
            probe.patience = self.patience / 2;
            probe.greet()
        });
        // A daemon whose socket was removed can still answer on this connection.
        probed.or_else(|error| if matches!(error, Error::NotAnswering(_)) { Err(error) } else { Ok(()) })
    }

    fn receive_until(&mut self, deadline: Option<Instant>) -> Result<Option<Event>> {
        loop {
            if let Some(event) = self.receive()? {
                return Ok(Some(event));
            }
            if !self.wait(deadline)? {
                return Ok(None);
            }
        }
    }

    /// False when the deadline passed.
    fn wait(&self, deadline: Option<Instant>) -> Result<bool> {
        match sys::wait_readable([Some(self.fd.as_fd())], deadline) {
            Ok([ready]) => Ok(ready),
            Err(error) if error.kind() == Interrupted => Ok(true),
            Err(error) => Err(error.into()),
        }
    }

    fn receive(&mut self) -> Result<Option<Event>> {
        loop {
            match if self.take_greeting()? { self.incoming.take_frame() } else { None } {
                Some(Ok(Event::Refused { kind, message, .. })) => return Ok(Some(Event::Error { kind, message })),
                Some(Ok(event)) => return Ok(Some(event)),
                // An event from a later release.
                Some(Err(FrameError::Undecodable(_))) => {}
                Some(Err(error)) => return Err(error.into()),
                None if self.fill()? => {}
                None => return Ok(None),
            }
        }
    }

    fn take_greeting(&mut self) -> Result<bool> {
        if !self.greeted
            && let Some(greeting) = self.incoming.take_greeting()
        {
            let daemon = Versions::from_bytes(&greeting).ok_or_else(|| Error::NotEditd(self.socket.clone()))?;
            daemon.agree(Versions::OURS).ok_or(Error::Version { daemon, ours: Versions::OURS })?;
            self.greeted = true;
        }
        Ok(self.greeted)
    }

    /// False when nothing has arrived.
    fn fill(&mut self) -> Result<bool> {
        let limit = if self.incoming.is_empty() { FIRST_READ_BYTES } else { LATER_READ_BYTES };
        match socket::receive(self.fd.as_fd(), self.incoming.tail(), limit, &mut None) {
            Ok(0) => Err(Error::Disconnected),
            Ok(_) => Ok(true),
            Err(error) if error.kind() == WouldBlock => Ok(false),
            Err(error) if error.kind() == ConnectionReset => Err(Error::Disconnected),
            Err(error) => Err(error.into()),
        }
    }
}

impl AsFd for Connection {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }
}
