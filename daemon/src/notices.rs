//! Carries requests to the history store, and its replies and news to the clients that they concern.

use std::time::{SystemTime, UNIX_EPOCH};

use editd_history::{Caller, Notice, Refusal, Ticket};
use editd_protocol::history::{HistoryChange, HistoryReply, HistoryRequest};
use editd_protocol::{Event, HistoryName};

use crate::client::Client;
use crate::hub::Hub;
use crate::log;

/// A watcher that has left this much unread is dropped.
const WATCH_BACKLOG_BYTES: usize = 8 << 20;

/// Who asked the history store.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// The client itself.
    Request,
    /// The daemon, for an accepted line.
    Record,
    /// The engine's picker, under this id.
    Picker(u64),
}

impl Hub {
    pub fn submit(&mut self, slot: usize, caller: &Caller, request: HistoryRequest, purpose: Purpose) -> Ticket {
        self.refresh_config();
        let ticket = self.histories.submit(caller, request);
        self.tickets.insert(ticket, (slot, caller.client, purpose));
        self.has_notices = true;
        ticket
    }

    pub fn deliver_notices(&mut self) {
        self.has_notices = false;
        while let Some(notice) = self.histories.next_notice() {
            match notice {
                Notice::Reply { ticket, reply, warning } => {
                    let Some((slot, id, purpose)) = self.tickets.remove(&ticket) else { continue };
                    let mistakes = self.config.current().mistakes.iter().take(3).cloned();
                    let warning = warning.into_iter().chain(mistakes).reduce(|first, next| format!("{first}; {next}"));
                    if self.clients[slot].as_ref().is_some_and(|client| client.caller.client == id) {
                        self.visit(slot, |client, _| client.take_reply(ticket, purpose, reply, warning));
                    }
                }
                Notice::Changed(change) => {
                    let event = Event::HistoryChanged(change);
                    self.visit_where(|client| client.cares_about(&event), |client| client.take_change(&event));
                }
                Notice::Ready => self.visit_where(
                    |client| client.read.as_ref().is_some_and(|read| read.history.is_some()),
                    |client| {
                        client.read.iter_mut().for_each(|read| read.walker.unsuggested = None);
                        client.editor.history_changed(false);
                    },
                ),
                Notice::Log(message) => log::write(&message),
            }
        }
    }

    fn visit_where(&mut self, concerns: impl Fn(&Client) -> bool, action: impl Fn(&mut Client)) {
        for slot in 0..self.clients.len() {
            if self.clients[slot].as_deref().is_some_and(&concerns) {
                self.visit(slot, |client, _| action(client));
            }
        }
    }
}

impl Client {
    fn take_reply(
        &mut self,
        ticket: Ticket,
        purpose: Purpose,
        reply: Result<HistoryReply, Refusal>,
        warning: Option<String>,
    ) {
        match purpose {
            Purpose::Request => {
                self.awaited = None;
                warning.into_iter().for_each(|warning| self.warn(warning));
                match reply {
                    Ok(reply) => self.link.send(&Event::History(reply)),
                    Err(Refusal { kind, message }) => self.link.refuse(kind, message),
                }
            }
            Purpose::Record => {
                let failure = reply.err().map(|refusal| refusal.message);
                self.read.iter_mut().for_each(|read| read.recorded(ticket, failure.iter().chain(&warning).cloned()));
            }
            Purpose::Picker(id) => {
                let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis() as i64;
                self.editor.history_reply(id, reply.map_err(|refusal| refusal.message), now);
            }
        }
    }

    fn watches(&self, change: &HistoryChange) -> bool {
        self.watching.as_ref().is_some_and(|watched| watched.as_ref().is_none_or(|name| name == history_of(change)))
    }

    /// An addition is found at the next key anyway, so it wakes only a prompt whose picker may show it.
    fn cares_about(&self, event: &Event) -> bool {
        let Event::HistoryChanged(change) = event else { return false };
        let on_screen = self.read.as_ref().is_some_and(|read| read.has_searched || is_deletion(change));
        on_screen || self.watches(change)
    }

    fn take_change(&mut self, event: &Event) {
        let Event::HistoryChanged(change) = event else { return };
        if let Some(read) = &mut self.read {
            self.editor.history_changed(is_deletion(change));
            if is_deletion(change) {
                read.walker.forget();
            }
        }
        if self.watches(change) && self.link.unsent() > WATCH_BACKLOG_BYTES {
            self.watching = None;
            self.link.fail("the watch has ended, because its changes were not being read");
        } else if self.watches(change) {
            self.link.send(event);
        }
    }
}

fn is_deletion(change: &HistoryChange) -> bool {
    matches!(change, HistoryChange::Deleted { .. })
}

fn history_of(change: &HistoryChange) -> &HistoryName {
    match change {
        HistoryChange::Added(entry) | HistoryChange::Finished(entry) => &entry.history,
        HistoryChange::Deleted { history, .. } | HistoryChange::Imported { history, .. } => history,
    }
}
