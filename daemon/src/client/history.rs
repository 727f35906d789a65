//! What a client does with the history store's replies and news.

use editd_history::{Refusal, Ticket, now_ms};
use editd_protocol::history::{HistoryChange, HistoryReply};
use editd_protocol::{Event, HistoryName};

use super::Client;
use crate::services::Purpose;

/// A watcher that has left this much unread is dropped.
const WATCH_BACKLOG_BYTES: usize = 8 << 20;

impl Client {
    pub fn take_reply(
        &mut self,
        ticket: Ticket,
        purpose: Purpose,
        reply: Result<HistoryReply, Refusal>,
        warning: Option<String>,
    ) {
        reply.iter().for_each(|reply| self.unrecorded.note_reply(reply));
        match purpose {
            Purpose::Request => {
                self.awaited = None;
                warning.into_iter().for_each(|warning| self.warn(warning));
                match reply {
                    Ok(reply) => self.connection.send(&Event::History(reply)),
                    Err(Refusal { kind, message }) => self.connection.refuse(kind, message),
                }
            }
            Purpose::Record => {
                let failure = reply.err().map(|refusal| refusal.message);
                self.read.iter_mut().for_each(|read| read.recorded(ticket, failure.iter().chain(&warning).cloned()));
            }
            Purpose::Picker(id) => {
                self.editor.history_reply(id, reply.map_err(|refusal| refusal.message), now_ms());
            }
        }
    }

    fn watches(&self, change: &HistoryChange) -> bool {
        self.watching.as_ref().is_some_and(|watched| watched.as_ref().is_none_or(|name| name == history_of(change)))
    }

    /// An addition is found at the next key anyway, so it wakes only a prompt whose picker may show it.
    pub fn cares_about(&self, event: &Event) -> bool {
        let Event::HistoryChanged(change) = event else { return false };
        let on_screen = self.read.as_ref().is_some_and(|read| read.has_searched || is_deletion(change));
        on_screen || self.watches(change)
    }

    pub fn take_change(&mut self, event: &Event) {
        let Event::HistoryChanged(change) = event else { return };
        if let Some(read) = &mut self.read {
            self.editor.history_changed(is_deletion(change));
            if is_deletion(change) {
                read.walker.forget();
            }
        }
        if self.watches(change) && self.connection.unsent() > WATCH_BACKLOG_BYTES {
            self.watching = None;
            self.connection.fail("the watch has ended, because its changes were not being read");
        } else if self.watches(change) {
            self.connection.send(event);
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
