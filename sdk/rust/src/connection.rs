//! One connection to the daemon, in the protocol's own messages. Most programs want [`Editor`](crate::Editor) or
//! [`History`](crate::History) instead.

use std::collections::VecDeque;
use std::io::ErrorKind::{ConnectionRefused, ConnectionReset, Interrupted, NotADirectory, NotFound, WouldBlock};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use editd_protocol::frame::{self, Buffer, FrameError};
use editd_protocol::handshake::Versions;
use editd_protocol::{ErrorKind, Event, Request};
use editd_sys::paths::{self, SocketPath};
use editd_sys::{self as sys, socket};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use crate::{Error, Result, launch};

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
    /// Known once the daemon has greeted.
    version: Option<u32>,
    /// The number of the last request that was queued.
    requests: u64,
    /// How many refusals a daemon of the first version is yet to send, which are no news.
    optional: usize,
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
                found = Self::at(&launch::start()?);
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
        let (socket, pid) = (path.into(), peer.pid);
        Ok(Self {
            fd,
            socket,
            pid,
            patience: PATIENCE,
            version: None,
            requests: 0,
            optional: 0,
            incoming,
            outgoing,
            set_aside,
        })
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
        frame::encode(request, self.outgoing.tail())?;
        self.requests += 1;
        Ok(())
    }

    /// Queues a request that has no reply, and that a daemon of the first version does without.
    pub(crate) fn queue_optional(&mut self, request: &Request) -> Result<()> {
        self.optional += usize::from(self.version < Some(2));
        self.queue(request)
    }

    /// The number by which a refusal would name the request that was queued last.
    pub(crate) fn last_request(&self) -> u64 {
        self.requests
    }

    /// The version of the protocol that was agreed, once the daemon's greeting has been read.
    pub fn version(&self) -> Option<u32> {
        self.version
    }

    /// Whether the daemon's greeting has been read.
    pub fn was_greeted(&self) -> bool {
        self.version.is_some()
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
        !self.set_aside.is_empty() || self.was_greeted() && self.incoming.has_frame()
    }

    /// The next event, if it has arrived. A refusal is an [`Event::Error`] in every version of the protocol.
    pub fn try_event(&mut self) -> Result<Option<Event>> {
        Ok(self.try_numbered_event()?.map(unnumbered))
    }

    pub(crate) fn try_numbered_event(&mut self) -> Result<Option<Event>> {
        self.set_aside.pop_front().map_or_else(|| self.receive(), |event| Ok(Some(event)))
    }

    /// Waits for the next event; `None` when the deadline passes.
    pub fn next_event(&mut self, deadline: Option<Instant>) -> Result<Option<Event>> {
        Ok(self.next_numbered_event(deadline)?.map(unnumbered))
    }

    pub(crate) fn next_numbered_event(&mut self, deadline: Option<Instant>) -> Result<Option<Event>> {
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
        self.reply_from(0, is_reply)
    }

    /// As [`Self::reply`], but the refusal of an earlier request stays an event.
    pub(crate) fn reply_to_last(&mut self, is_reply: impl Fn(&Event) -> bool) -> Result<Event> {
        self.reply_from(self.requests, is_reply)
    }

    /// Waits until a request has been served, whether or not it has a reply. A reply stays an event.
    pub(crate) fn serve(&mut self, request: &Request) -> Result<()> {
        self.queue(request)?;
        let number = self.requests;
        // Requests are served in order, so the reply to this one comes after all that the other led to.
        self.queue(&Request::GetState)?;
        let mut served = Ok(());
        loop {
            match self.reply_from(number, |event| matches!(event, Event::State(_))) {
                Err(refusal @ Error::Refused { .. }) => served = Err(refusal),
                barrier => return served.and(barrier.map(drop)),
            }
        }
    }

    fn reply_from(&mut self, first: u64, is_reply: impl Fn(&Event) -> bool) -> Result<Event> {
        self.flush()?;
        loop {
            match self.receive_until(Some(Instant::now() + self.patience))? {
                Some(Event::Error { kind, message }) => return Err(Error::Refused { kind, message }),
                Some(Event::Refused { request, kind, message }) if request >= first => {
                    return Err(Error::Refused { kind, message });
                }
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
                Some(Ok(Event::Error { kind: ErrorKind::Unsupported, .. })) if self.optional > 0 => self.optional -= 1,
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
        if !self.was_greeted()
            && let Some(greeting) = self.incoming.take_greeting()
        {
            let daemon = Versions::from_bytes(&greeting).ok_or_else(|| Error::NotEditd(self.socket.clone()))?;
            self.version = Some(daemon.agree(Versions::OURS).ok_or(Error::Version { daemon, ours: Versions::OURS })?);
        }
        Ok(self.was_greeted())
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

fn unnumbered(event: Event) -> Event {
    match event {
        Event::Refused { kind, message, .. } => Event::Error { kind, message },
        event => event,
    }
}

impl AsFd for Connection {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }
}
