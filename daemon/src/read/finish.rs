//! The way of a line: the terminal is restored, the line is stored, and the client is told.

use std::time::{Duration, Instant};

use editd_engine::Editor;
use editd_history::{Pattern, Walk};
use editd_protocol::history::{ENTRY_BYTES, HistoryRequest, NewEntry};
use editd_protocol::terminal_type::rescue_sequence;
use editd_protocol::{Ending, Event};
use zeroize::{Zeroize, Zeroizing};

use super::port::Port;
use super::receipt::Receipt;
use super::{Destination, Leftovers, Phase, Read, Recording};
use crate::client::Client;
use crate::hub::Hub;
use crate::notices::Purpose;

/// How long a terminal may take no output before the rest is dropped.
const STALL: Duration = Duration::from_secs(2);
/// How long a line waits to be stored before it is returned anyway, and how long when the store is known to be ill.
const STORE_TIMEOUT: Duration = Duration::from_millis(250);
const ILL_STORE_TIMEOUT: Duration = Duration::from_millis(20);
const COLLAPSED: &str = "the daemon met an internal error and ended this read; its log has the place";

impl Client {
    pub fn cancel(&mut self, erase: bool, hub: &mut Hub) {
        self.end_from_outside(erase, |(text, cursor)| Ending::Cancelled { text, cursor: cursor as u32 }, hub);
    }

    /// Ends a read that no key has ended.
    pub(super) fn end_from_outside(
        &mut self,
        erase: bool,
        ending: impl FnOnce((String, usize)) -> Ending,
        hub: &mut Hub,
    ) {
        let Some(read) = self.read.as_mut().filter(|read| matches!(read.phase, Phase::Editing | Phase::Paused)) else {
            return;
        };
        let line = self.editor.cancel(erase, read.port.output());
        let was_taken = matches!(&read.port, Port::Direct(tty) if !tty.is_ours().unwrap_or(false));
        if was_taken || matches!(read.phase, Phase::Paused) {
            read.port.let_go();
        }
        self.leave(Destination::Finished(ending(line)), hub);
    }

    /// Lets go of the terminal at once, for a client that has gone.
    pub fn abandon_read(&mut self, hub: &mut Hub) {
        self.cancel(false, hub);
        self.arrive(hub);
        self.send_ending();
    }

    /// Ends the read and the connection after a panic, without the engine that may have caused it.
    pub fn collapse(&mut self, hub: &mut Hub) {
        self.editor = Editor::new();
        if let Some(read) = self.read.as_mut() {
            if matches!(read.phase, Phase::Editing) {
                read.port.output().extend(rescue_sequence(!self.draws_escapes));
                read.port.flush(&mut self.link, &hub.registry, hub.now);
            }
            read.phase = Phase::Leaving(Destination::Finished(Ending::Failed(COLLAPSED.into())));
            self.arrive(hub);
            self.send_ending();
        } else {
            self.link.fail(COLLAPSED);
        }
        self.awaited = None;
        self.link.stop_listening();
        self.link.flush(&hub.registry);
    }

    /// When the daemon stops: a finished line is returned, and an open one is left as it is for the next daemon.
    pub fn hand_over(&mut self, hub: &mut Hub) {
        self.arrive(hub);
        self.send_ending();
        // A paused read has had its draft, and its client may have a later text from an external editor.
        if let Some(read) = self.read.as_mut().filter(|read| matches!(read.phase, Phase::Editing)) {
            self.link.send(&Event::Draft(self.editor.draft()));
            if let Port::Direct(tty) = &mut read.port {
                tty.abandon();
            }
        }
    }

    /// Ends the read as a key has ended it.
    pub(super) fn finish(&mut self, ending: Ending, receipt: Receipt, hub: &mut Hub) {
        self.record(&ending, receipt, hub);
        self.leave(Destination::Finished(ending), hub);
    }

    fn record(&mut self, ending: &Ending, receipt: Receipt, hub: &mut Hub) {
        let (Ending::Line(text) | Ending::Words { line: text, .. }) = ending else { return };
        let Some(read) = self.read.as_mut().filter(|read| read.records) else { return };
        let Some(history) = read.history.clone() else { return };
        if self.editor.state().history_unique {
            let walk = Walk { history: &history, terminal: None, as_of: u64::MAX };
            if hub
                .histories
                .find(&walk, None, true, Pattern::Any, 1)
                .furthest
                .is_some_and(|(_, newest)| newest == *text)
            {
                return;
            }
        }
        let entry = NewEntry { text: text.clone(), cwd: self.directory.clone(), ..NewEntry::default() };
        // A longer line is refused at once.
        let token = (text.len() <= ENTRY_BYTES).then(|| {
            self.link.send(&Event::Draft(receipt.draft(text)));
            self.link.flush(&hub.registry);
            receipt.0
        });
        let ticket =
            hub.submit(self.slot, &self.caller, HistoryRequest::Add { history, entry, token }, Purpose::Record);
        let patience = if hub.histories.problems().is_empty() { STORE_TIMEOUT } else { ILL_STORE_TIMEOUT };
        read.recording = Some(Recording { ticket, patience: hub.now + patience });
    }

    pub(super) fn leave(&mut self, destination: Destination, hub: &mut Hub) {
        let Some(read) = &mut self.read else { return };
        read.phase = Phase::Leaving(destination);
        if let Port::Direct(tty) = &mut read.port {
            tty.progress_at = hub.now;
        }
        self.settle(hub);
    }

    /// Takes the steps of pausing or ending that can be taken now.
    pub(super) fn settle(&mut self, hub: &mut Hub) {
        let is_overdue = |read: &Read, now| read.parting_deadline().is_none_or(|deadline| deadline <= now);
        if let Some(read) = self.read.as_mut().filter(|read| matches!(read.phase, Phase::Leaving(_))) {
            read.port.flush(&mut self.link, &hub.registry, hub.now);
            if read.port.backlog() == 0 || is_overdue(read, hub.now) {
                self.arrive(hub);
            }
        }
        if let Some(read) =
            self.read.as_mut().filter(|read| matches!(read.phase, Phase::Storing(_)) && is_overdue(read, hub.now))
        {
            if read.recording.is_some() {
                read.warnings.extend(hub.histories.problems().into_iter().next());
            }
            self.send_ending();
        }
    }

    /// Restores the terminal of a read that is leaving it.
    pub(super) fn arrive(&mut self, hub: &mut Hub) {
        let Some(read) = &mut self.read else { return };
        let destination = match std::mem::replace(&mut read.phase, Phase::Paused) {
            Phase::Leaving(destination) => destination,
            other => return read.phase = other,
        };
        read.port.let_go();
        read.terminal.iter().for_each(|terminal| hub.devices.release(terminal, self.slot));
        match destination {
            Destination::Paused(reason) => {
                self.link.send(&Event::Draft(self.editor.draft()));
                self.link.send(&Event::Paused(reason));
                read.after_pause.take().iter().for_each(|event| self.link.send(event));
            }
            Destination::Finished(ending) => {
                read.phase = Phase::Storing(ending);
                let unread = Zeroizing::new(self.editor.take_unread());
                self.keep_unread(&unread, hub);
            }
        }
    }

    fn send_ending(&mut self) {
        let Some(read) = self.read.take_if(|read| matches!(read.phase, Phase::Storing(_))) else { return };
        let Read { phase: Phase::Storing(ending), warnings, is_secret, .. } = *read else { return };
        warnings.into_iter().for_each(|warning| self.warn(warning));
        let mut event = Event::Finished(ending);
        self.link.send(&event);
        // It may be a secret.
        match &mut event {
            Event::Finished(Ending::Line(line)) => editd_protocol::frame::wipe(&mut std::mem::take(line).into_bytes()),
            Event::Finished(Ending::Words { line, words }) => words.iter_mut().chain([line]).for_each(Zeroize::zeroize),
            _ => {}
        }
        if is_secret {
            wipe_stack();
        }
    }

    pub(super) fn keep_unread(&mut self, keys: &[u8], hub: &mut Hub) {
        match &self.leftovers {
            _ if keys.is_empty() => {}
            Leftovers::Dropped => {}
            Leftovers::Returned => self.link.send(&Event::Unread(keys.into())),
            Leftovers::KeptFor(terminal) => hub.devices.keep(terminal, &self.caller.terminal, keys, hub.now),
        }
    }
}

/// Overwrites the dead frames below the caller, where the compiler may have left copies of a secret.
#[inline(never)]
fn wipe_stack() {
    std::hint::black_box(&mut [0_u8; 128 << 10]);
}

impl Read {
    /// When a read that is pausing or ending stops waiting for its terminal, or for the store.
    pub(super) fn parting_deadline(&self) -> Option<Instant> {
        match (&self.phase, &self.port) {
            (Phase::Leaving(_), Port::Direct(tty)) => Some(tty.progress_at + STALL),
            _ => self.recording.as_ref().map(|recording| recording.patience),
        }
    }
}
