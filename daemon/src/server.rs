//! The event loop. Each client that has something to do gets a short turn, in order.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use editd_history::{Caller, Histories, Setup, Ticket};
use editd_protocol::limits::CONNECTIONS;
use editd_protocol::sys::signals::{Signal, Signals};
use editd_protocol::sys::{process, socket};
use mio::unix::SourceFd;
use mio::{Events, Interest, Poll, Registry, Token, Waker};

use crate::client::Client;
use crate::devices::Devices;
use crate::instance::Instance;
use crate::link::Link;
use crate::log;
use crate::notices::Purpose;

const LISTENER: Token = Token(usize::MAX);
const SIGNALS: Token = Token(usize::MAX - 1);
const HISTORY: Token = Token(usize::MAX - 2);
/// How many connections are accepted before the clients get their turns.
const ACCEPT_BATCH: usize = 16;

fn socket_token(slot: usize) -> Token {
    Token(slot * 2)
}

pub fn terminal_token(slot: usize) -> Token {
    Token(slot * 2 + 1)
}

/// What a client can reach during its turn.
pub struct Hub {
    pub registry: Registry,
    pub histories: Histories,
    /// The slot and id of the client that each history reply is for.
    pub tickets: HashMap<Ticket, (usize, u64, Purpose)>,
    pub has_notices: bool,
    pub devices: Devices,
    /// A client is taken out of its slot while it is visited.
    pub clients: Vec<Option<Box<Client>>>,
    free_slots: Vec<usize>,
    queue: VecDeque<usize>,
    timers: BTreeSet<(Instant, usize)>,
    pub now: Instant,
    pub started: Instant,
    pub socket: PathBuf,
    pub data_dir: Option<PathBuf>,
    pub stopping: bool,
}

pub struct Server {
    poll: Poll,
    pub instance: Instance,
    signals: Signals,
    hub: Hub,
    /// Closed to make room for refusing a client, when descriptors run out.
    spare: Option<File>,
    may_accept: bool,
    accepted: u64,
    host: Option<String>,
}

impl Server {
    pub fn new(mut instance: Instance, signals: Signals, config_file: Option<PathBuf>) -> io::Result<Self> {
        let data_dir = instance.data_dir.clone().ok();
        log::start(data_dir.as_deref());
        let poll = Poll::new()?;
        poll.registry().register(instance.listener(), LISTENER, Interest::READABLE)?;
        poll.registry().register(&mut SourceFd(&signals.as_fd().as_raw_fd()), SIGNALS, Interest::READABLE)?;
        let waker = Waker::new(poll.registry(), HISTORY)?;
        let wake = Arc::new(move || drop(waker.wake()));
        let now = Instant::now();
        let hub = Hub {
            registry: poll.registry().try_clone()?,
            histories: Histories::open(Setup { data_dir: instance.data_dir.clone(), config_file, wake }),
            tickets: HashMap::new(),
            has_notices: true,
            devices: Devices::default(),
            clients: Vec::new(),
            free_slots: Vec::new(),
            queue: VecDeque::new(),
            timers: BTreeSet::new(),
            now,
            started: now,
            socket: instance.socket().into(),
            data_dir,
            stopping: false,
        };
        let (spare, host) = (File::open("/dev/null").ok(), process::host_name());
        Ok(Self { poll, instance, signals, hub, spare, may_accept: true, accepted: 0, host })
    }

    pub fn run(mut self) -> io::Result<()> {
        log::write(&format!("editd {} started, pid {}", env!("CARGO_PKG_VERSION"), std::process::id()));
        let mut events = Events::with_capacity(256);
        let mut outcome = Ok(());
        while !self.hub.stopping && outcome.is_ok() {
            outcome = self.wait(&mut events);
            events.iter().for_each(|event| self.note(event));
            self.accept();
            self.hub.give_turns();
        }
        self.instance.withdraw();
        self.hub.close();
        log::write(&outcome.as_ref().map_or_else(|error| format!("stopped: {error}"), |()| "stopped".into()));
        outcome
    }

    fn wait(&mut self, events: &mut Events) -> io::Result<()> {
        let is_busy = self.may_accept || self.hub.has_notices || !self.hub.queue.is_empty();
        let next_timer = || self.hub.timers.first().map(|(time, _)| time.saturating_duration_since(Instant::now()));
        let waited = self.poll.poll(events, if is_busy { Some(Duration::ZERO) } else { next_timer() });
        self.hub.now = Instant::now();
        waited.or_else(|error| if error.kind() == ErrorKind::Interrupted { Ok(()) } else { Err(error) })
    }

    fn note(&mut self, event: &mio::event::Event) {
        match event.token() {
            LISTENER => self.may_accept = true,
            HISTORY => self.hub.has_notices = true,
            SIGNALS => self.take_signals(),
            Token(token) => {
                let Some(client) = self.hub.clients[token / 2].as_mut() else { return };
                let is_closed = event.is_read_closed() || event.is_error();
                if event.token() == socket_token(client.slot) {
                    client.link.readable |= event.is_readable() || is_closed;
                    client.link.closing |= is_closed;
                } else if let Some(read) = &mut client.read {
                    read.terminal_woke(event.is_readable() || is_closed);
                }
                self.hub.enqueue(token / 2);
            }
        }
    }

    fn take_signals(&mut self) {
        while let Some(signal) = self.signals.take() {
            self.hub.stopping |= signal != Signal::SIGUSR1;
            if signal == Signal::SIGUSR1
                && let Err(error) = self.rebind()
            {
                log::write(&format!("cannot bind the socket again: {error}"));
            }
        }
    }

    fn rebind(&mut self) -> Result<(), crate::StartError> {
        if self.instance.rebind()? {
            self.hub.registry.register(self.instance.listener(), LISTENER, Interest::READABLE)?;
            self.hub.socket = self.instance.socket().into();
            log::write("the socket had been removed, and is bound again");
        }
        Ok(())
    }

    fn accept(&mut self) {
        for _ in 0..if self.may_accept { ACCEPT_BATCH } else { 0 } {
            match self.instance.listener().accept() {
                Ok((stream, _)) => self.admit(stream.into()),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return self.may_accept = false,
                Err(error) => {
                    self.spare = None;
                    let waiting = self.instance.listener().accept();
                    self.may_accept = waiting.is_ok();
                    if let Ok((stream, _)) = waiting {
                        let remedy = "close some prompts, or raise `ulimit -n` and run `edclient daemon restart`";
                        turn_away(stream.into(), format!("the daemon cannot take another client: {error}; {remedy}"));
                    }
                    return self.spare = File::open("/dev/null").ok();
                }
            }
        }
    }

    fn admit(&mut self, fd: OwnedFd) {
        let Some(peer) = socket::peer(fd.as_fd()).ok().filter(|peer| peer.is_same_user()) else { return };
        let hub = &mut self.hub;
        let slot = hub.free_slots.last().copied().unwrap_or(hub.clients.len());
        if slot >= CONNECTIONS {
            return turn_away(fd, format!("the daemon has its limit of {CONNECTIONS} clients; close some"));
        }
        let Ok(link) = Link::new(fd, &hub.registry, socket_token(slot)) else { return };
        if hub.free_slots.pop().is_none() {
            hub.clients.push(None);
        }
        self.accepted += 1;
        let terminal = peer.pid.and_then(process::session_name);
        let caller = Caller { client: self.accepted, host: self.host.clone(), terminal };
        hub.clients[slot] = Some(Box::new(Client::new(slot, link, peer.pid, caller)));
        hub.enqueue(slot);
    }
}

/// Another user gets no word.
fn turn_away(fd: OwnedFd, message: String) {
    if socket::peer(fd.as_fd()).is_ok_and(socket::Peer::is_same_user) {
        Link::turn_away(fd, message);
    }
}

impl Hub {
    fn enqueue(&mut self, slot: usize) {
        if let Some(client) = self.clients[slot].as_mut().filter(|client| !client.is_queued) {
            client.is_queued = true;
            self.queue.push_back(slot);
        }
    }

    fn give_turns(&mut self) {
        while let Some(&(_, slot)) = self.timers.first().filter(|(time, _)| *time <= self.now) {
            self.timers.pop_first();
            self.clients[slot].iter_mut().for_each(|client| client.scheduled = None);
            self.enqueue(slot);
        }
        if self.has_notices {
            self.deliver_notices();
        }
        for _ in 0..self.queue.len() {
            let Some(slot) = self.queue.pop_front() else { break };
            self.clients[slot].iter_mut().for_each(|client| client.is_queued = false);
            if self.guarded(slot, Client::take_turn) == Some(true) {
                self.enqueue(slot);
            }
            if self.clients[slot].as_ref().is_some_and(|client| client.is_done()) {
                self.remove(slot);
            }
            if !self.queue.is_empty() {
                self.now = Instant::now();
            }
        }
    }

    /// Lets `action` change a client, which then gets a turn.
    pub fn visit<T>(&mut self, slot: usize, action: impl FnOnce(&mut Client, &mut Self) -> T) -> Option<T> {
        let outcome = self.guarded(slot, action);
        self.enqueue(slot);
        outcome
    }

    /// A panic ends this client's read and its connection, and no other's.
    fn guarded<T>(&mut self, slot: usize, action: impl FnOnce(&mut Client, &mut Self) -> T) -> Option<T> {
        let mut client = self.clients[slot].take()?;
        let outcome = catch_unwind(AssertUnwindSafe(|| action(&mut client, self))).ok();
        if outcome.is_none() {
            client.collapse(self);
        }
        let deadline = client.deadline();
        if client.scheduled != deadline {
            client.scheduled.map(|time| self.timers.remove(&(time, slot)));
            deadline.map(|time| self.timers.insert((time, slot)));
            client.scheduled = deadline;
        }
        self.clients[slot] = Some(client);
        outcome
    }

    fn remove(&mut self, slot: usize) {
        let Some(client) = self.clients[slot].take() else { return };
        self.histories.forget_client(client.caller.client);
        self.free_slots.push(slot);
        let was_large = client.was_large;
        drop(client);
        if was_large {
            process::trim_memory();
        }
    }

    /// Saves the history, and leaves each open read to its client, which carries on with the next daemon.
    fn close(mut self) {
        for slot in 0..self.clients.len() {
            self.guarded(slot, Client::hand_over);
        }
        self.histories.close();
        for mut client in self.clients.into_iter().flatten() {
            client.link.flush(&self.registry);
            // The connections close when the process ends, and so no sooner than the lock is free.
            std::mem::forget(client);
        }
    }
}
