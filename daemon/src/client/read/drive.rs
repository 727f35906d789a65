//! The way of a key: from the terminal through the engine and back, and the engine's events to the client.

use std::time::{Duration, Instant};

use editd_engine::{Editor, Event as EngineEvent, Intake};
use editd_protocol::frame::wipe;
use editd_protocol::history::HistoryRequest;
use editd_protocol::{Ending, ErrorKind, Event, PauseReason, Question};
use zeroize::Zeroizing;

use super::commit_token::CommitToken;
use super::fast_paste;
use super::transport::Transport;
use super::tty::{HungUp, Tty};
use super::{Drafts, Phase, Read};
use crate::client::Client;
use crate::client::requests::{Refusal, within};
use crate::connection::Connection;
use crate::recall::{Recall, Wait};
use crate::services::Purpose;
use crate::services::Services;

/// How many reads of the terminal make a turn: single bytes, or blocks inside a paste.
const KEYS_PER_TURN: usize = 256;
const BLOCKS_PER_TURN: usize = 32;
const BLOCK_BYTES: usize = 4 << 10;
/// After this long without a key, the window and the client are looked at again.
const PAUSE_IN_TYPING: Duration = Duration::from_millis(10);
/// How often the screen is drawn while keys pour in.
const FRAME: Duration = Duration::from_millis(30);
const DRAFT_DELAY: Duration = Duration::from_millis(5);
/// A line this long has its draft put off for another millisecond.
const DRAFT_BYTES_PER_MS: usize = 2000;
const UNASKED_BYTES: usize = 4 << 20;
const LARGE_LINE_BYTES: usize = 512 << 10;

/// Why no more keys can be read.
enum Loss {
    HungUp,
    Taken,
}

impl From<HungUp> for Loss {
    fn from(_: HungUp) -> Self {
        Self::HungUp
    }
}

impl Client {
    /// Moves the open read on. True if more could be done at once.
    pub fn drive(&mut self, services: &mut Services) -> bool {
        let Some(read) = &self.read else { return false };
        let more = matches!(read.phase, Phase::Editing) && self.edit(services);
        let is_open = |read: &Read| matches!(read.phase, Phase::Editing | Phase::Paused);
        if self
            .read
            .as_deref()
            .is_some_and(|read| is_open(read) && read.timeout.is_some_and(|time| time <= services.now))
        {
            self.end_from_outside(false, |_| Ending::Timeout, services);
        }
        self.settle(services);
        more
    }

    pub fn deadline(&self) -> Option<Instant> {
        let read = self.read.as_ref()?;
        match read.phase {
            Phase::Editing => {
                [self.editor.deadline(), read.drafts.due, read.probe_due, read.timeout].into_iter().flatten().min()
            }
            Phase::Paused => read.timeout,
            Phase::Stalled(_) => None,
            Phase::Leaving(_) | Phase::Storing(_) => read.parting_deadline(),
        }
    }

    fn edit(&mut self, services: &mut Services) -> bool {
        let Some(read) = self.read.as_deref_mut() else { return false };
        let (editor, now) = (&mut self.editor, services.now);
        let mut recall = Recall {
            histories: &mut services.histories,
            name: read.history.as_ref(),
            terminal: self.caller.terminal.as_deref(),
            host: self.caller.host.as_deref(),
            directory: self.directory.as_deref(),
            local: &self.local_history,
            unrecorded: &self.unrecorded,
            size: editor.state().history_size,
            walker: &mut read.walker,
        };
        // Keys come before a timer that is due, so that a stall of ours cannot turn an arrow into a lone Esc.
        let overdue = editor.deadline().filter(|&deadline| deadline <= now);
        run(editor, &mut recall, overdue.and_then(|time| time.checked_sub(Duration::from_nanos(1))).unwrap_or(now));
        let mut pouring = false;
        if let Transport::Direct(tty) = &mut read.transport
            && (tty.readable || overdue.is_some())
        {
            let paused = now > read.keys_at + PAUSE_IN_TYPING;
            let client_is_stopped = || self.pid.is_some_and(|pid| read.stop_probe.is_stopped(pid));
            match take_keys(tty, editor, &mut recall, client_is_stopped, paused, now) {
                Ok(more) => (pouring, read.keys_at) = (more, now),
                Err(loss) => {
                    match loss {
                        Loss::HungUp => self.end_from_outside(false, |_| Ending::HungUp, services),
                        Loss::Taken => self.pause(PauseReason::TerminalTaken, services),
                    }
                    return false;
                }
            }
        }
        if overdue.is_some() {
            run(editor, &mut recall, now);
            if let Transport::Direct(tty) = &mut read.transport {
                tty.set_pasting(editor.intake() == Intake::Bulk);
            }
        }
        let mut event = editor.next_event();
        // A program may carry on with the line after its signal handler has run.
        if matches!(event, Some(EngineEvent::Finished(Ending::Interrupt | Ending::Quit))) {
            self.connection.send(&Event::Draft(editor.draft()));
        }
        read.transport.flush(&mut self.connection, &services.registry, now);
        let may_draw = read.transport.backlog() == 0
            && !self.connection.is_congested()
            && (!pouring || now > read.drawn_at + FRAME);
        if may_draw || event.is_some() {
            editor.draw(&mut recall, read.transport.output());
            read.drawn_at = now;
            read.transport.flush(&mut self.connection, &services.registry, now);
        }
        self.was_large |= editor.line_len() > LARGE_LINE_BYTES;
        while let Some(next) = event.take().or_else(|| self.editor.next_event()) {
            self.pass_on(next, services);
            if !self.read.as_ref().is_some_and(|read| matches!(read.phase, Phase::Editing)) {
                return false;
            }
        }
        let Some(read) = self.read.as_deref_mut() else { return false };
        read.ask_for_input(&mut self.editor, &mut self.connection);
        if let Some(pid) = read.probe_due.take_if(|due| *due <= now).and(self.pid) {
            read.stop_probe.is_stopped(pid);
        }
        read.tend_drafts(&self.editor, &mut self.connection, now);
        pouring || read.walker.waiting == Some(Wait::NextTurn)
    }

    fn pass_on(&mut self, event: EngineEvent, services: &mut Services) {
        let Some(read) = self.read.as_deref_mut() else { return };
        let event = match event {
            EngineEvent::Ask { id, question: question @ Question::ExternalEdit { .. } } => {
                read.after_pause = Some(Event::Ask { id, question });
                return self.pause(PauseReason::ExternalEdit, services);
            }
            EngineEvent::Ask { id, question } => {
                if matches!(question, Question::Function { .. }) {
                    read.function = Some(id);
                }
                Event::Ask { id, question }
            }
            EngineEvent::Withdraw { id } => Event::Withdraw { id },
            EngineEvent::Key(key) => Event::Key(key),
            EngineEvent::Readline(event) => Event::Readline(event),
            EngineEvent::Stepped { line, cursor } => Event::Stepped { line, cursor: cursor as u32 },
            EngineEvent::History { id, request } => {
                read.has_searched = true;
                let is_search = matches!(request, HistoryRequest::Search { .. });
                let ticket = services.submit(self.slot, &self.caller, request, Purpose::Picker(id));
                if is_search && let Some(earlier) = read.search.replace(ticket) {
                    services.histories.cancel(earlier);
                }
                return;
            }
            EngineEvent::Suspend => return self.pause(PauseReason::Suspend, services),
            EngineEvent::Finished(ending) => return self.finish(ending, CommitToken::new(), services),
        };
        self.connection.send(&event);
        // A validator is the one callback that is shown a secret.
        if let Event::Ask { question: Question::IsComplete { line }, .. } = event {
            wipe(&mut line.into_bytes());
        }
    }

    /// Relay mode: keys that the client has read.
    pub fn take_input(&mut self, keys: Zeroizing<Vec<u8>>, services: &mut Services) -> Result<(), Refusal> {
        match self.read.as_mut().map(|read| &mut read.transport) {
            // They crossed with the end of the read.
            None => self.keep_unread(&keys, services),
            Some(Transport::Direct(_)) => {
                return Err(Refusal(ErrorKind::Invalid, "`Input` is for relay mode only".into()));
            }
            Some(Transport::Relayed(_)) if keys.is_empty() => {
                self.end_from_outside(false, |_| Ending::HungUp, services)
            }
            Some(Transport::Relayed(relayed)) => {
                relayed.unasked_bytes = if relayed.asked { 0 } else { relayed.unasked_bytes + keys.len() };
                within("input that was not asked for", relayed.unasked_bytes, UNASKED_BYTES)?;
                relayed.asked = false;
                self.editor.feed(&keys, services.now);
            }
        }
        Ok(())
    }
}

impl Read {
    fn ask_for_input(&mut self, editor: &mut Editor, connection: &mut Connection) {
        let Transport::Relayed(relayed) = &mut self.transport else { return };
        let stop_after = match editor.intake() {
            _ if relayed.asked => return,
            Intake::Nothing => return,
            Intake::Byte => editor.stop_bytes().to_vec(),
            Intake::Bulk => Vec::new(),
        };
        connection.send(&Event::WantInput { stop_after });
        relayed.asked = true;
    }

    fn tend_drafts(&mut self, editor: &Editor, connection: &mut Connection, now: Instant) {
        let drafts = &mut self.drafts;
        if drafts.is_pasting != editor.is_pasting() && !connection.is_congested() {
            // It cannot wait: a next daemon would take the newlines in the rest of a paste for Enter.
            connection.send(&Event::Draft(editor.draft()));
            *drafts = Drafts { revision: editor.revision(), is_pasting: editor.is_pasting(), ..Drafts::default() };
        } else if drafts.revision != editor.revision() {
            drafts.revision = editor.revision();
            drafts.due =
                Some(now + DRAFT_DELAY + Duration::from_millis((editor.line_len() / DRAFT_BYTES_PER_MS) as u64));
        } else if drafts.due.take_if(|due| *due <= now).is_some() {
            if connection.unsent() > 0 {
                // It falls due again when the client has read what is waiting.
                return drafts.revision = u64::MAX;
            }
            let draft = editor.draft();
            if drafts.assumed.take().as_ref() != Some(&draft) {
                connection.send(&Event::Draft(draft));
                self.probe_due = matches!(self.transport, Transport::Direct(_)).then_some(now + DRAFT_DELAY);
            }
        }
    }
}

fn run(editor: &mut Editor, recall: &mut Recall<'_>, now: Instant) {
    recall.walker.prepare();
    editor.run(now, recall);
}

/// Feeds the engine one turn's worth of keys. True if more are waiting.
fn take_keys(
    tty: &mut Tty,
    editor: &mut Editor,
    recall: &mut Recall<'_>,
    client_is_stopped: impl FnOnce() -> bool,
    after_pause: bool,
    now: Instant,
) -> Result<bool, Loss> {
    if editor.intake() == Intake::Nothing {
        return tty.is_ours().map(|_| false).map_err(Loss::from);
    }
    // A shell that takes the terminal back sets its own modes, unless it is as plain as dash.
    if !tty.is_ours()? || after_pause && client_is_stopped() {
        return Err(Loss::Taken);
    }
    if let Some(size) = after_pause.then(|| tty.measure()).flatten() {
        editor.resize(size);
    }
    // Keys that arrive from now on wake the loop again. A paste is read until it runs dry instead, since asking how much
    // is waiting holds up the kernel's refilling.
    let count = |tty: &Tty, editor: &Editor| if editor.intake() == Intake::Bulk { Ok(1) } else { tty.keys_waiting() };
    let mut waiting = count(tty, editor)?;
    let mut budget = KEYS_PER_TURN;
    while waiting > 0 && budget > 0 {
        let (mut byte, mut block);
        let (room, cost): (&mut [u8], _) = match editor.intake() {
            Intake::Nothing => return Ok(false),
            // No byte past the end of the line may be taken: it belongs to the next reader.
            Intake::Byte => {
                byte = [0];
                (&mut byte, 1)
            }
            Intake::Bulk => {
                block = [0; BLOCK_BYTES];
                (&mut block, KEYS_PER_TURN / BLOCKS_PER_TURN)
            }
        };
        let keys = tty.read(room)?;
        if keys.is_empty() {
            waiting = 0;
            break;
        }
        editor.feed(keys, now);
        waiting = waiting.saturating_sub(keys.len());
        budget = budget.saturating_sub(cost);
        let was_full = keys.len() == fast_paste::FULL_BYTES;
        wipe(keys);
        run(editor, recall, now);
        let is_pasting = editor.intake() == Intake::Bulk;
        if was_full || !is_pasting {
            tty.set_pasting(is_pasting);
        }
        if waiting == 0 && budget < KEYS_PER_TURN - 1 {
            waiting = count(tty, editor)?;
        }
    }
    tty.readable = waiting > 0;
    Ok(tty.readable)
}
