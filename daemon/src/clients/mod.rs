//! The clients. Each that has something to do gets a short turn, in order.

mod notices;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, VecDeque};
use std::fmt::Display;
use std::os::fd::{AsFd, OwnedFd};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use editd_history::Caller;
use editd_protocol::limits::CONNECTIONS;
use editd_sys::{process, socket};
use mio::event::Event;

use crate::client::{Client, Others};
use crate::connection::Connection;
use crate::services::{Services, slot_of, socket_token};

pub struct Clients {
    pub services: Services,
    /// A client is taken out of its slot while it is visited.
    slots: Vec<Option<Box<Client>>>,
    free_slots: Vec<usize>,
    queue: VecDeque<usize>,
    timers: BTreeSet<(Instant, usize)>,
    accepted: u64,
    host: Option<String>,
}

impl Clients {
    pub fn new(services: Services) -> Self {
        let (slots, free_slots, queue, timers, accepted) = Default::default();
        Self { services, slots, free_slots, queue, timers, accepted, host: process::host_name() }
    }

    /// Makes a new connection a client, if it is this user's and there is room.
    pub fn admit(&mut self, fd: OwnedFd) {
        let Some(peer) = socket::peer(fd.as_fd()).ok().filter(|peer| peer.is_same_user()) else { return };
        let slot = self.free_slots.last().copied().unwrap_or(self.slots.len());
        if slot >= CONNECTIONS {
            return turn_away(fd, format!("it has its limit of {CONNECTIONS}"));
        }
        if self.services.is_short_of_descriptors(&fd) {
            return turn_away(fd, format!("it is near its limit of {} open files", self.services.descriptor_limit));
        }
        let Ok(connection) = Connection::new(fd, &self.services.registry, socket_token(slot)) else { return };
        if self.free_slots.pop().is_none() {
            self.slots.push(None);
        }
        self.accepted += 1;
        let terminal = peer.pid.and_then(process::session_name);
        let caller = Caller { client: self.accepted, host: self.host.clone(), terminal, ..Caller::default() };
        self.slots[slot] = Some(Box::new(Client::new(slot, connection, peer.pid, caller)));
        self.enqueue(slot);
    }

    /// Takes an event on a client's socket or terminal.
    pub fn note(&mut self, event: &Event) {
        let slot = slot_of(event.token());
        let Some(client) = self.slots[slot].as_mut() else { return };
        let is_closed = event.is_read_closed() || event.is_error();
        if event.token() == socket_token(slot) {
            client.connection.readable |= event.is_readable() || is_closed;
            client.connection.closing |= is_closed;
        } else if let Some(read) = &mut client.read {
            read.terminal_woke(event.is_readable() || is_closed);
        }
        self.enqueue(slot);
    }

    /// Whether there is work that no event will announce.
    pub fn is_busy(&self) -> bool {
        self.services.has_notices
            || !self.queue.is_empty()
            || self.next_timer().is_some_and(|time| time <= self.services.now)
    }

    pub fn next_timer(&self) -> Option<Instant> {
        self.timers.first().map(|&(time, _)| time)
    }

    fn enqueue(&mut self, slot: usize) {
        if let Some(client) = self.slots[slot].as_mut().filter(|client| !client.is_queued) {
            client.is_queued = true;
            self.queue.push_back(slot);
        }
    }

    pub fn give_turns(&mut self) {
        while let Some(&(_, slot)) = self.timers.first().filter(|(time, _)| *time <= self.services.now) {
            self.timers.pop_first();
            self.slots[slot].iter_mut().for_each(|client| client.scheduled = None);
            self.enqueue(slot);
        }
        if self.services.has_notices {
            self.deliver_notices();
        }
        for _ in 0..self.queue.len() {
            let Some(slot) = self.queue.pop_front() else { break };
            self.slots[slot].iter_mut().for_each(|client| client.is_queued = false);
            if self.guarded(slot, Client::take_turn) == Some(true) {
                self.enqueue(slot);
            }
            if self.slots[slot].as_ref().is_some_and(|client| client.is_done()) {
                self.remove(slot);
            }
            if !self.queue.is_empty() {
                self.services.now = Instant::now();
            }
        }
    }

    /// Lets `action` change a client, which then gets a turn.
    fn visit<T>(&mut self, slot: usize, action: impl FnOnce(&mut Client, &mut Services) -> T) -> Option<T> {
        let outcome = self.guarded(slot, |client, services, _| action(client, services));
        self.enqueue(slot);
        outcome
    }

    /// A panic ends this client's read and its connection, and no other's.
    fn guarded<T>(
        &mut self,
        slot: usize,
        action: impl FnOnce(&mut Client, &mut Services, &mut Others) -> T,
    ) -> Option<T> {
        let mut client = self.slots[slot].take()?;
        let outcome = catch_unwind(AssertUnwindSafe(|| action(&mut client, &mut self.services, &mut self.slots))).ok();
        if outcome.is_none() {
            client.collapse(&mut self.services);
        }
        let deadline = client.deadline();
        // Each key puts the deadline off. The earlier timer stays, and the turn that it gives sets the next.
        if client.scheduled.is_none_or(|scheduled| deadline.is_none_or(|deadline| deadline < scheduled)) {
            client.scheduled.map(|time| self.timers.remove(&(time, slot)));
            deadline.map(|time| self.timers.insert((time, slot)));
            client.scheduled = deadline;
        }
        self.slots[slot] = Some(client);
        while let Some(displaced) = self.services.displaced.pop() {
            self.enqueue(displaced);
        }
        outcome
    }

    fn remove(&mut self, slot: usize) {
        let Some(client) = self.slots[slot].take() else { return };
        self.services.histories.forget_client(client.caller.client);
        self.free_slots.push(slot);
        let was_large = client.was_large;
        drop(client);
        if was_large {
            process::trim_memory();
        }
    }

    /// Saves the history, and leaves each open read to its client, which carries on with the next daemon.
    pub fn close(mut self) {
        for slot in 0..self.slots.len() {
            self.guarded(slot, |client, services, _| client.hand_over(services));
        }
        self.services.histories.close();
        for mut client in self.slots.into_iter().flatten() {
            client.connection.flush(&self.services.registry);
            // The connections close when the process ends, and so no sooner than the lock is free.
            std::mem::forget(client);
        }
    }
}

/// Tells a client why it cannot be served. Another user gets no word.
pub fn turn_away(fd: OwnedFd, cause: impl Display) {
    let remedy = "close some prompts, or raise `ulimit -n` and run `edclient daemon restart`";
    if socket::peer(fd.as_fd()).is_ok_and(socket::Peer::is_same_user) {
        Connection::turn_away(fd, format!("the daemon cannot take another client: {cause}; {remedy}"));
    }
}
