//! The clients. Each that has something to do gets a short turn, in order.

#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::fmt::Display;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::Instant;

use editd_history::{Caller, Histories, Ticket};
use editd_protocol::limits::CONNECTIONS;
use editd_sys::{process, socket};
use mio::event::Event;
use mio::{Registry, Token};
use nix::sys::resource::{Resource, getrlimit};

use crate::client::Client;
use crate::config::ConfigFile;
use crate::devices::Devices;
use crate::link::Link;
use crate::notices::Purpose;

/// Clients cannot have these, so that the database, the settings and the log can always be opened.
const RESERVED_DESCRIPTORS: u64 = 32;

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
    pub config: ConfigFile,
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
    accepted: u64,
    host: Option<String>,
    descriptor_limit: u64,
}

impl Hub {
    pub fn new(
        registry: Registry,
        histories: Histories,
        config_file: Option<PathBuf>,
        socket: PathBuf,
        data_dir: Option<PathBuf>,
    ) -> Self {
        let now = Instant::now();
        let mut hub = Self {
            registry,
            histories,
            config: ConfigFile::new(config_file),
            tickets: HashMap::new(),
            has_notices: true,
            devices: Devices::default(),
            clients: Vec::new(),
            free_slots: Vec::new(),
            queue: VecDeque::new(),
            timers: BTreeSet::new(),
            now,
            started: now,
            socket,
            data_dir,
            stopping: false,
            accepted: 0,
            host: process::host_name(),
            descriptor_limit: getrlimit(Resource::RLIMIT_NOFILE).map_or(u64::MAX, |(limit, _)| limit),
        };
        hub.refresh_config();
        hub
    }

    /// Reads `config.toml` again if it has changed. Call it before whatever the settings decide.
    pub fn refresh_config(&mut self) {
        if self.config.refresh() {
            self.config.current().mistakes.iter().for_each(|mistake| crate::log::write(mistake));
            self.histories.configure(self.config.current().history.clone());
        }
    }

    /// Makes a new connection a client, if it is this user's and there is room.
    pub fn admit(&mut self, fd: OwnedFd) {
        let Some(peer) = socket::peer(fd.as_fd()).ok().filter(|peer| peer.is_same_user()) else { return };
        let slot = self.free_slots.last().copied().unwrap_or(self.clients.len());
        if slot >= CONNECTIONS {
            return turn_away(fd, format!("it has its limit of {CONNECTIONS}"));
        }
        if self.is_short_of_descriptors(&fd) {
            return turn_away(fd, format!("it is near its limit of {} open files", self.descriptor_limit));
        }
        let Ok(link) = Link::new(fd, &self.registry, socket_token(slot)) else { return };
        if self.free_slots.pop().is_none() {
            self.clients.push(None);
        }
        self.accepted += 1;
        let terminal = peer.pid.and_then(process::session_name);
        let caller = Caller { client: self.accepted, host: self.host.clone(), terminal };
        self.clients[slot] = Some(Box::new(Client::new(slot, link, peer.pid, caller)));
        self.enqueue(slot);
    }

    /// A new descriptor gets the lowest free number, so its number tells how many are in use.
    pub fn is_short_of_descriptors(&self, newest: &OwnedFd) -> bool {
        newest.as_raw_fd() as u64 + RESERVED_DESCRIPTORS.min(self.descriptor_limit / 4) >= self.descriptor_limit
    }

    /// Takes an event on a client's socket or terminal.
    pub fn note(&mut self, event: &Event) {
        let slot = event.token().0 / 2;
        let Some(client) = self.clients[slot].as_mut() else { return };
        let is_closed = event.is_read_closed() || event.is_error();
        if event.token() == socket_token(slot) {
            client.link.readable |= event.is_readable() || is_closed;
            client.link.closing |= is_closed;
        } else if let Some(read) = &mut client.read {
            read.terminal_woke(event.is_readable() || is_closed);
        }
        self.enqueue(slot);
    }

    /// Whether there is work that no event will announce.
    pub fn is_busy(&self) -> bool {
        self.has_notices || !self.queue.is_empty() || self.next_timer().is_some_and(|time| time <= self.now)
    }

    pub fn next_timer(&self) -> Option<Instant> {
        self.timers.first().map(|&(time, _)| time)
    }

    fn enqueue(&mut self, slot: usize) {
        if let Some(client) = self.clients[slot].as_mut().filter(|client| !client.is_queued) {
            client.is_queued = true;
            self.queue.push_back(slot);
        }
    }

    pub fn give_turns(&mut self) {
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
        // Each key puts the deadline off. The earlier timer stays, and the turn that it gives sets the next.
        if client.scheduled.is_none_or(|scheduled| deadline.is_none_or(|deadline| deadline < scheduled)) {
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
    pub fn close(mut self) {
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

/// Tells a client why it cannot be served. Another user gets no word.
pub fn turn_away(fd: OwnedFd, cause: impl Display) {
    let remedy = "close some prompts, or raise `ulimit -n` and run `edclient daemon restart`";
    if socket::peer(fd.as_fd()).is_ok_and(socket::Peer::is_same_user) {
        Link::turn_away(fd, format!("the daemon cannot take another client: {cause}; {remedy}"));
    }
}
