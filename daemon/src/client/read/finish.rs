//! The way of a line: the terminal is restored, the line is stored, and the client is told.

use std::time::{Duration, Instant};

use editd_engine::Editor;
use editd_history::{Pattern, Walk};
use editd_protocol::history::{ENTRY_BYTES, HistoryRequest, NewEntry};
use editd_protocol::terminal_type::rescue_sequence;
use editd_protocol::{Ending, Event};
use zeroize::{Zeroize, Zeroizing};

use super::commit_token::CommitToken;
use super::transport::Transport;
use super::{Destination, Leftovers, Phase, Read, Recording};
use crate::client::Client;
use crate::recall::present_place;
use crate::services::Purpose;
use crate::services::Services;

/// How long a terminal may take no output before its modes are restored all the same.
const STALL: Duration = Duration::from_secs(2);
/// How long a line waits to be stored before it is returned anyway, and how long when the store is known to be ill.
const STORE_TIMEOUT: Duration = Duration::from_millis(250);
const ILL_STORE_TIMEOUT: Duration = Duration::from_millis(20);
const COLLAPSED: &str = "the daemon met an internal error and ended this read; its log has the place";

impl Client {
    pub fn cancel(&mut self, erase: bool, services: &mut Services) {
        self.end_from_outside(erase, |(text, cursor)| Ending::Cancelled { text, cursor: cursor as u32 }, services);
    }

    /// Ends a read that no key has ended.
    pub(super) fn end_from_outside(
        &mut self,
        erase: bool,
        ending: impl FnOnce((String, usize)) -> Ending,
        services: &mut Services,
    ) {
        let Some(read) = self.read.as_mut().filter(|read| matches!(read.phase, Phase::Editing | Phase::Paused)) else {
            return;
        };
        let line = self.editor.cancel(erase, read.transport.output());
        let was_taken = matches!(&read.transport, Transport::Direct(tty) if !tty.is_ours().unwrap_or(false));
        if was_taken || matches!(read.phase, Phase::Paused) {
            read.transport.let_go();
        }
        self.leave(Destination::Finished(ending(line)), services);
    }

    /// Lets go of the terminal at once, for a client that has gone.
    pub fn abandon_read(&mut self, services: &mut Services) {
        self.cancel(false, services);
        self.arrive(services);
        self.send_ending();
    }

    /// Ends a stalled read, for a client that has something else to do.
    pub fn end_stall(&mut self, services: &mut Services) {
        if self.read.as_ref().is_some_and(|read| read.is_stalled()) {
            self.arrive(services);
            self.send_ending();
        }
    }

    /// Ends the read and the connection after a panic, without the engine that may have caused it.
    pub fn collapse(&mut self, services: &mut Services) {
        self.editor = Editor::new();
        if let Some(read) = self.read.as_mut() {
            if matches!(read.phase, Phase::Editing) {
                read.transport.output().extend(rescue_sequence(!self.draws_escapes));
                read.transport.flush(&mut self.connection, &services.registry, services.now);
            }
            read.phase = Phase::Leaving(Destination::Finished(Ending::Failed(COLLAPSED.into())));
            self.arrive(services);
            self.send_ending();
        } else {
            self.connection.fail(COLLAPSED);
        }
        self.awaited = None;
        self.connection.stop_listening();
        self.connection.flush(&services.registry);
    }

    /// When the daemon stops: a finished line is returned, and an open one is left as it is for the next daemon.
    pub fn hand_over(&mut self, services: &mut Services) {
        self.arrive(services);
        self.send_ending();
        // A paused read has had its draft, and its client may have a later text from an external editor.
        if let Some(read) = self.read.as_mut().filter(|read| matches!(read.phase, Phase::Editing)) {
            self.connection.send(&Event::Draft(self.editor.draft()));
            if let Transport::Direct(tty) = &mut read.transport {
                tty.abandon();
            }
        }
    }

    /// Ends the read as a key has ended it.
    pub(super) fn finish(&mut self, ending: Ending, token: CommitToken, services: &mut Services) {
        self.record(&ending, token, services);
        self.leave(Destination::Finished(ending), services);
    }

    fn record(&mut self, ending: &Ending, token: CommitToken, services: &mut Services) {
        let (Ending::Line(text) | Ending::Words { line: text, .. }) = ending else { return };
        let Some(read) = self.read.as_mut().filter(|read| read.records) else { return };
        let Some(history) = read.history.clone() else { return };
        if self.editor.state().history_unique {
            let walk = Walk { history: &history, terminal: None, host: None, as_of: u64::MAX };
            if services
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
            self.connection.send(&Event::Draft(token.draft(text)));
            self.connection.flush(&services.registry);
            token.0
        });
        let request = HistoryRequest::Add { history, entry, token };
        self.unrecorded.note_request(&request, || present_place(&services.histories, &self.caller));
        let ticket = services.submit(self.slot, &self.caller, request, Purpose::Record);
        let timeout = if services.histories.problems().is_empty() { STORE_TIMEOUT } else { ILL_STORE_TIMEOUT };
        read.recording = Some(Recording { ticket, deadline: services.now + timeout });
    }

    pub(super) fn leave(&mut self, destination: Destination, services: &mut Services) {
        let Some(read) = &mut self.read else { return };
        if let Transport::Direct(tty) = &mut read.transport {
            tty.progress_at = services.now;
            if !destination.can_wait() {
                tty.flush(&services.registry, services.now);
                tty.force_output(&services.registry, services.now);
            }
        }
        read.phase = Phase::Leaving(destination);
        self.settle(services);
    }

    /// Takes the steps of pausing or ending that can be taken now.
    pub(super) fn settle(&mut self, services: &mut Services) {
        let is_overdue = |read: &Read, now| read.parting_deadline().is_none_or(|deadline| deadline <= now);
        if let Some(read) =
            self.read.as_mut().filter(|read| matches!(read.phase, Phase::Leaving(_) | Phase::Stalled(_)))
        {
            read.transport.flush(&mut self.connection, &services.registry, services.now);
            if read.transport.backlog() == 0 || !read.is_stalled() && is_overdue(read, services.now) && !read.stall() {
                self.arrive(services);
            }
        }
        if let Some(read) =
            self.read.as_mut().filter(|read| matches!(read.phase, Phase::Storing(_)) && is_overdue(read, services.now))
        {
            if read.recording.is_some() {
                read.warnings.extend(services.histories.problems().into_iter().next());
            }
            self.send_ending();
        }
    }

    /// Restores the terminal of a read that is leaving it.
    pub(super) fn arrive(&mut self, services: &mut Services) {
        let Some(read) = &mut self.read else { return };
        let destination = match std::mem::replace(&mut read.phase, Phase::Paused) {
            Phase::Leaving(destination) | Phase::Stalled(destination) => destination,
            other => return read.phase = other,
        };
        if let Transport::Direct(tty) = &mut read.transport {
            tty.force_output(&services.registry, services.now);
        }
        read.transport.let_go();
        read.terminal.iter().for_each(|terminal| services.devices.release(terminal, self.slot));
        match destination {
            Destination::Paused(reason) => {
                self.connection.send(&Event::Draft(self.editor.draft()));
                self.connection.send(&Event::Paused(reason));
                read.after_pause.take().iter().for_each(|event| self.connection.send(event));
            }
            Destination::Finished(ending) => {
                read.phase = Phase::Storing(ending);
                read.search.take().into_iter().for_each(|ticket| services.histories.cancel(ticket));
                let unread = Zeroizing::new(self.editor.take_unread());
                self.keep_unread(&unread, services);
            }
        }
    }

    fn send_ending(&mut self) {
        let Some(read) = self.read.take_if(|read| matches!(read.phase, Phase::Storing(_))) else { return };
        let Read { phase: Phase::Storing(ending), warnings, is_secret, .. } = *read else { return };
        warnings.into_iter().for_each(|warning| self.warn(warning));
        let mut event = Event::Finished(ending);
        self.connection.send(&event);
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

    pub(super) fn keep_unread(&mut self, keys: &[u8], services: &mut Services) {
        match &self.leftovers {
            _ if keys.is_empty() => {}
            Leftovers::Dropped => {}
            Leftovers::Returned => self.connection.send(&Event::Unread(keys.into())),
            Leftovers::KeptFor(terminal) => services.devices.keep(terminal, &self.caller.terminal, keys, services.now),
        }
    }
}

/// Overwrites the dead frames below the caller, where the compiler may have left copies of a secret.
#[inline(never)]
fn wipe_stack() {
    std::hint::black_box(&mut [0_u8; 128 << 10]);
}

impl Read {
    /// Goes on waiting for the terminal, if the ending can.
    fn stall(&mut self) -> bool {
        self.phase = match (std::mem::replace(&mut self.phase, Phase::Paused), &mut self.transport) {
            (Phase::Leaving(destination), Transport::Direct(tty)) if destination.can_wait() => {
                tty.restore_modes();
                Phase::Stalled(destination)
            }
            (other, _) => other,
        };
        self.is_stalled()
    }

    /// When a read that is pausing or ending stops waiting for its terminal, or for the store.
    pub(super) fn parting_deadline(&self) -> Option<Instant> {
        match (&self.phase, &self.transport) {
            (Phase::Leaving(_), Transport::Direct(tty)) => Some(tty.progress_at + STALL),
            _ => self.recording.as_ref().map(|recording| recording.deadline),
        }
    }
}
