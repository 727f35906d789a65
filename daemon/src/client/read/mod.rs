//! An open read: the engine joined to a terminal, from `Read` to `Finished`.

mod commit_token;
mod drive;
mod fast_paste;
mod finish;
mod hold;
mod options;
mod transport;
mod tty;

use std::time::Instant;

use editd_history::Ticket;
use editd_protocol::{Draft, Ending, Event, HistoryName, PauseReason};
use editd_sys::StopProbe;

use self::transport::Transport;
use crate::devices::TerminalId;
use crate::recall::Walker;

/// With this much waiting for its terminal, a client's requests wait too.
const BACKLOG_BYTES: usize = 1 << 20;

pub struct Read {
    phase: Phase,
    transport: Transport,
    terminal: Option<TerminalId>,
    pub history: Option<HistoryName>,
    records: bool,
    is_secret: bool,
    recording: Option<Recording>,
    timeout: Option<Instant>,
    pub walker: Walker,
    /// The picker's last search, which its next one or the end of the read makes needless.
    search: Option<Ticket>,
    /// The picker has been opened.
    pub has_searched: bool,
    /// The open question whose answer may run a read of its own on the same terminal.
    function: Option<u64>,
    /// What the client is sent right after `Paused`.
    after_pause: Option<Event>,
    drawn_at: Instant,
    keys_at: Instant,
    stop_probe: StopProbe,
    /// When the client will have read its draft and gone back to sleep. A probe then spares the next key a costly one.
    probe_due: Option<Instant>,
    drafts: Drafts,
    warnings: Vec<String>,
}

enum Phase {
    Editing,
    /// The last output is on its way to the terminal; then the read pauses or ends.
    Leaving(Destination),
    /// The terminal takes no output, as after Ctrl-S. Its modes are restored, so that Ctrl-C works, and the ending waits.
    Stalled(Destination),
    Paused,
    /// The terminal is restored, and the ending waits for its line to be stored.
    Storing(Ending),
}

enum Destination {
    Paused(PauseReason),
    Finished(Ending),
}

impl Destination {
    /// Whether the user ended the read with an ordinary key, so that a Ctrl-S may hold it up as it would any program.
    fn can_wait(&self) -> bool {
        use Ending::{Chosen, Dismissed, EndOfFile, Key, Line, Picked, Words};
        matches!(self, Self::Finished(Line(_) | Words { .. } | Key(_) | EndOfFile | Dismissed | Picked(_) | Chosen(_)))
    }
}

/// The line on its way into the history.
struct Recording {
    ticket: Ticket,
    /// When the ending is sent, stored or not.
    deadline: Instant,
}

/// What the client has been told of the line, in case the daemon dies.
#[derive(Default)]
struct Drafts {
    revision: u64,
    due: Option<Instant>,
    /// What the client assumes until it gets one; it need not be sent.
    assumed: Option<Draft>,
    /// The last one said that a paste was arriving.
    is_pasting: bool,
}

/// Where keys go that were read past the end of a line.
pub enum Leftovers {
    Dropped,
    Returned,
    KeptFor(TerminalId),
}

impl Read {
    pub fn takes_requests(&self) -> bool {
        matches!(self.phase, Phase::Editing | Phase::Paused) && self.transport.backlog() < BACKLOG_BYTES
            || self.is_stalled()
    }

    pub fn is_stalled(&self) -> bool {
        matches!(self.phase, Phase::Stalled(_))
    }

    pub fn terminal_woke(&mut self, readable: bool) {
        if let Transport::Direct(tty) = &mut self.transport {
            tty.readable |= readable;
        }
    }

    pub fn answered(&mut self, id: u64) {
        self.function.take_if(|asked| *asked == id);
    }

    pub fn recorded(&mut self, ticket: Ticket, warnings: impl Iterator<Item = String>) {
        if self.recording.take_if(|recording| recording.ticket == ticket).is_some() {
            self.warnings.extend(warnings);
        }
    }
}
