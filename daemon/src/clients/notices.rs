//! Carries the history store's replies and news to the clients that they concern.

use editd_history::Notice;
use editd_protocol::Event;

use super::Clients;
use crate::client::Client;
use crate::log;

impl Clients {
    pub(super) fn deliver_notices(&mut self) {
        self.services.has_notices = false;
        while let Some(notice) = self.services.histories.next_notice() {
            match notice {
                Notice::Reply { ticket, reply, warning } => {
                    let Some((slot, id, purpose)) = self.services.tickets.remove(&ticket) else { continue };
                    let mistakes = self.services.config.current().mistakes.iter().take(3).cloned();
                    let warning = warning.into_iter().chain(mistakes).reduce(|first, next| format!("{first}; {next}"));
                    if self.slots[slot].as_ref().is_some_and(|client| client.caller.client == id) {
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
        for slot in 0..self.slots.len() {
            if self.slots[slot].as_deref().is_some_and(&concerns) {
                self.visit(slot, |client, _| action(client));
            }
        }
    }
}
