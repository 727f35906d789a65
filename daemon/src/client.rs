//! One connection: its editor, and its turn in the event loop.

use std::time::{Duration, Instant};

use editd_engine::Editor;
use editd_history::{Caller, Ticket};
use editd_protocol::{Event, HistoryName, Request};

use crate::hub::Hub;
use crate::link::Link;
use crate::read::{Leftovers, Read};

/// How long one client may keep the loop before the others get their turn.
const TURN: Duration = Duration::from_micros(500);

pub struct Client {
    pub slot: usize,
    pub link: Link,
    pub pid: Option<u32>,
    pub caller: Caller,
    pub editor: Editor,
    /// False for a dumb terminal.
    pub draws_escapes: bool,
    pub directory: Option<String>,
    pub local_history: Vec<String>,
    pub local_history_bytes: usize,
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
    pub fn new(slot: usize, link: Link, pid: Option<u32>, caller: Caller) -> Self {
        Self {
            slot,
            link,
            pid,
            caller,
            editor: Editor::new(),
            draws_escapes: false,
            directory: None,
            local_history: Vec::new(),
            local_history_bytes: 0,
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
    pub fn take_turn(&mut self, hub: &mut Hub) -> bool {
        if self.link.closing {
            self.abandon_read(hub);
        }
        let (started, mut more) = (hub.now, None);
        while self.takes_requests() && self.link.has_more() && hub.now < started + TURN {
            if let Some(request) = self.link.next_request() {
                // Many prints in a row share one redraw.
                let is_print = matches!(request, Request::Print(_) | Request::Write(_));
                self.serve(request, hub);
                more = (!is_print).then(|| self.drive(hub));
                if !is_print && !self.link.has_frame() {
                    self.link.flush(&hub.registry);
                }
            }
            hub.now = Instant::now();
        }
        let more = more.unwrap_or_else(|| self.drive(hub));
        self.link.flush(&hub.registry);
        more || self.takes_requests() && self.link.has_more() || self.link.closing && self.read.is_some()
    }

    /// Requests are served in order, and a client that does not keep up slows only itself.
    fn takes_requests(&self) -> bool {
        self.awaited.is_none()
            && !self.link.is_congested()
            && self.read.as_ref().is_none_or(|read| read.takes_requests())
    }

    pub fn is_done(&self) -> bool {
        self.link.is_spent() && self.awaited.is_none() && self.read.is_none()
    }

    /// Sends a warning, unless this client has had it.
    pub fn warn(&mut self, message: String) {
        const REMEMBERED: usize = 16;
        if !self.warnings.contains(&message) {
            self.link.send(&Event::Warning(message.clone()));
            self.warnings.truncate(REMEMBERED - 1);
            self.warnings.insert(0, message);
        }
    }
}
