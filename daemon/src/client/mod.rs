//! One connection: its editor, and its turn in the event loop.

mod history;
mod read;
mod requests;

use std::time::{Duration, Instant};

use editd_engine::Editor;
use editd_history::{Caller, Ticket};
use editd_protocol::history::Location;
use editd_protocol::{Event, HistoryName, Request};

use self::read::{Leftovers, Read};
use crate::connection::Connection;
use crate::services::Services;
use crate::unrecorded::Unrecorded;

/// How long one client may keep the loop before the others get their turn.
const TURN: Duration = Duration::from_micros(500);

/// The other clients, by slot.
pub type Others = [Option<Box<Client>>];

pub struct Client {
    pub slot: usize,
    pub connection: Connection,
    pub pid: Option<u32>,
    pub caller: Caller,
    pub editor: Editor,
    /// False for a dumb terminal.
    pub draws_escapes: bool,
    pub directory: Option<String>,
    pub location: Location,
    pub local_history: Vec<String>,
    pub local_history_bytes: usize,
    pub unrecorded: Unrecorded,
    pub read: Option<Box<Read>>,
    /// Where the keys go that were read past the end of the last line.
    pub leftovers: Leftovers,
    /// The history request whose reply the next request waits for.
    pub awaited: Option<Ticket>,
    /// The history that it watches, or all.
    pub watching: Option<Option<HistoryName>>,
    warnings: Vec<String>,
    /// Its entry in the loop's timers.
    pub scheduled: Option<Instant>,
    pub is_queued: bool,
    /// It has held enough memory to be worth giving back to the system.
    pub was_large: bool,
}

impl Client {
    pub fn new(slot: usize, connection: Connection, pid: Option<u32>, caller: Caller) -> Self {
        Self {
            slot,
            connection,
            pid,
            caller,
            editor: Editor::new(),
            draws_escapes: false,
            directory: None,
            location: Location::default(),
            local_history: Vec::new(),
            local_history_bytes: 0,
            unrecorded: Unrecorded::default(),
            read: None,
            leftovers: Leftovers::Dropped,
            awaited: None,
            watching: None,
            warnings: Vec::new(),
            scheduled: None,
            is_queued: false,
            was_large: false,
        }
    }

    /// Does a bounded amount of what there is to do. True if more could be done at once.
    pub fn take_turn(&mut self, services: &mut Services, others: &mut Others) -> bool {
        if self.connection.closing {
            self.abandon_read(services);
            // A client that has only stopped sending still wants its reply.
            if let Some(ticket) = self.awaited.filter(|_| self.connection.has_gone()) {
                services.histories.cancel(ticket);
            }
        }
        let (started, mut more) = (services.now, None);
        while self.takes_requests() && self.connection.has_more() && services.now < started + TURN {
            if let Some(request) = self.connection.next_request() {
                // Many prints in a row share one redraw.
                let is_print = matches!(request, Request::Print(_) | Request::Write(_));
                self.serve(request, services, others);
                more = (!is_print).then(|| self.drive(services));
                if !is_print && !self.connection.has_frame() {
                    self.connection.flush(&services.registry);
                }
            }
            services.now = Instant::now();
        }
        let more = more.unwrap_or_else(|| self.drive(services));
        self.connection.flush(&services.registry);
        more || self.takes_requests() && self.connection.has_more() || self.connection.closing && self.read.is_some()
    }

    /// Requests are served in order, and a client that does not keep up slows only itself.
    fn takes_requests(&self) -> bool {
        self.awaited.is_none()
            && !self.connection.is_congested()
            && self.read.as_ref().is_none_or(|read| read.takes_requests())
    }

    pub fn is_done(&self) -> bool {
        self.connection.is_spent() && self.awaited.is_none() && self.read.is_none()
    }

    /// Sends a warning, unless this client has had it.
    pub fn warn(&mut self, message: String) {
        const REMEMBERED: usize = 16;
        if !self.warnings.contains(&message) {
            self.connection.send(&Event::Warning(message.clone()));
            self.warnings.truncate(REMEMBERED - 1);
            self.warnings.insert(0, message);
        }
    }
}
