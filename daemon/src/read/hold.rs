//! Taking a terminal, giving it up for a while, and taking it again.

use std::os::fd::AsFd;

use editd_engine::Editor;
use editd_protocol::{Ending, ErrorKind, Event, Modes, PauseReason, ReadOption, Size};
use editd_sys::process;

use super::options::Plan;
use super::port::Port;
use super::receipt::Receipt;
use super::tty::Tty;
use super::{Destination, Drafts, Leftovers, Phase, Read};
use crate::client::Client;
use crate::devices::TerminalId;
use crate::hub::{Hub, terminal_token};
use crate::requests::Refusal;

impl Client {
    pub fn start_read(&mut self, options: Vec<ReadOption>, hub: &mut Hub) -> Result<(), Refusal> {
        let passed = self.link.take_passed();
        if self.read.is_some() {
            return Err(Refusal(ErrorKind::Invalid, "this connection already has a read open".into()));
        }
        // A client that gave up on a slow daemon has left the terminal to someone else.
        if self.link.has_hung_up() {
            return Ok(());
        }
        let mut plan = Plan::from_options(options);
        let (mut port, device) = match (plan.relay.take(), passed) {
            (Some(relay), _) => (Port::relayed(relay.clone()), relay.device),
            (None, Some(passed)) if hub.is_short_of_descriptors(&passed) => {
                return Err(need_relay("it is short of descriptors"));
            }
            (None, Some(passed)) => {
                let opened = Tty::open(passed.as_fd(), &hub.registry, terminal_token(self.slot));
                opened.map(|(tty, device)| (Port::Direct(tty), Some(device))).map_err(need_relay)?
            }
            (None, None) => return Err(need_relay("no descriptor came with the request")),
        };
        let terminal = device.map(|device| TerminalId { host: self.caller.host.clone(), device });
        make_way(terminal.as_ref(), hub)?;
        let history = plan.engine.history.clone();
        hub.refresh_config();
        history.iter().for_each(|name| hub.histories.prepare(name));
        self.editor.set_preferences(hub.config.current().editor);
        let (tty, started) = take(&mut port, plan.original_modes.take(), &self.editor).map_err(need_relay)?;
        let drafts = Drafts { assumed: plan.first_draft(), revision: u64::MAX, ..Drafts::default() };
        let is_secret = plan.engine.secret;
        let accepted = plan.engine.recover.as_ref().and_then(|draft| Receipt::redeem(draft, plan.engine.until));
        if accepted.is_none() {
            plan.engine.directory = self.directory.clone();
            self.editor.start(plan.engine, tty)?;
        }
        self.link.send(&started);
        self.leftovers = match &terminal {
            _ if plan.returns_unread => Leftovers::Returned,
            Some(terminal) => Leftovers::KeptFor(terminal.clone()),
            None => Leftovers::Dropped,
        };
        if let Some(terminal) = &terminal {
            let keys = hub.devices.take(terminal, &self.caller.terminal, hub.now);
            if !keys.is_empty() {
                self.editor.feed(&keys, hub.now);
            }
            hub.devices.claim(terminal, self.slot);
        }
        self.read = Some(Box::new(Read {
            phase: Phase::Editing,
            port,
            terminal,
            history,
            records: plan.records,
            is_secret,
            recording: None,
            timeout: plan.timeout.and_then(|timeout| hub.now.checked_add(timeout)),
            walker: Default::default(),
            has_searched: false,
            function: None,
            after_pause: None,
            drawn_at: hub.now,
            keys_at: hub.now,
            drafts,
            warnings: Vec::new(),
        }));
        if let Some((receipt, ending)) = accepted {
            self.finish(ending, receipt, hub);
        }
        Ok(())
    }

    pub fn pause(&mut self, reason: PauseReason, hub: &mut Hub) {
        let Some(read) = self.read.as_mut().filter(|read| matches!(read.phase, Phase::Editing)) else { return };
        self.editor.pause(read.port.output());
        // Once a shell has the terminal, anything written would land in its prompt.
        if reason == PauseReason::TerminalTaken {
            read.port.let_go();
        }
        self.leave(Destination::Paused(reason), hub);
    }

    pub fn resume(&mut self, hub: &mut Hub) {
        let Some(read) = &mut self.read else { return };
        if matches!(read.phase, Phase::Editing) {
            // The client was stopped and continued, and no key came in between.
            self.editor.pause(&mut Vec::new());
            read.port.let_go();
            read.terminal.iter().for_each(|terminal| hub.devices.release(terminal, self.slot));
            read.phase = Phase::Paused;
        }
        let taken = make_way(read.terminal.as_ref(), hub).map(|()| take(&mut read.port, None, &self.editor));
        match taken {
            Ok(Ok((tty, started))) => {
                read.terminal.iter().for_each(|terminal| hub.devices.claim(terminal, self.slot));
                read.phase = Phase::Editing;
                self.editor.resume(tty);
                self.link.send(&started);
            }
            Ok(Err(_)) => self.end_from_outside(false, |_| Ending::HungUp, hub),
            Err(Refusal(_, message)) => self.end_from_outside(false, |_| Ending::Failed(message), hub),
        }
    }

    pub fn resize(&mut self, size: Size) {
        let changed = match self.read.as_mut().map(|read| &mut read.port) {
            Some(Port::Direct(tty)) => tty.measure(),
            Some(Port::Relayed(relayed)) => {
                (std::mem::replace(&mut relayed.terminal.size, size) != size).then_some(size)
            }
            None => None,
        };
        changed.into_iter().for_each(|size| self.editor.resize(size));
    }

    /// Lets `write` put something above the prompt, if one is on the screen.
    pub fn print(&mut self, write: impl FnOnce(&mut Editor, &mut Vec<u8>)) -> Event {
        let shown = self.read.as_mut().filter(|read| matches!(read.phase, Phase::Editing));
        Event::Printed(shown.map(|read| write(&mut self.editor, read.port.output())).is_some())
    }

    /// Gives the terminal up for another reader, if this one is not using it.
    fn give_way(&mut self, hub: &mut Hub) -> bool {
        let Some(read) = &mut self.read else { return true };
        if self.link.has_hung_up() {
            self.abandon_read(hub);
        } else if matches!(read.phase, Phase::Leaving(_)) {
            self.arrive(hub);
        } else if read.function.is_some() || self.pid.is_some_and(process::is_stopped) {
            self.pause(PauseReason::TerminalTaken, hub);
        } else {
            return false;
        }
        true
    }
}

fn need_relay(cause: impl std::fmt::Display) -> Refusal {
    Refusal(ErrorKind::NeedRelay, format!("the daemon cannot hold this terminal: {cause}"))
}

fn make_way(terminal: Option<&TerminalId>, hub: &mut Hub) -> Result<(), Refusal> {
    let Some(slot) = terminal.and_then(|terminal| hub.devices.reader(terminal)) else { return Ok(()) };
    let stays = hub.visit(slot, |other, hub| (!other.give_way(hub)).then_some(other.pid)).flatten();
    stays.map_or(Ok(()), |pid| {
        let who = pid.map_or("another program".into(), |pid| format!("another program (pid {pid})"));
        Err(Refusal(
            ErrorKind::TerminalBusy,
            format!("{who} is reading a line from this terminal; finish that one first"),
        ))
    })
}

/// What the engine needs to know of the terminal, and the event that tells the client.
fn take(port: &mut Port, original: Option<Modes>, editor: &Editor) -> std::io::Result<(editd_engine::Tty, Event)> {
    let (edit, execute) = editor.tty_settings();
    let tty = match port {
        Port::Direct(tty) => tty.take(original, &edit, &execute)?,
        Port::Relayed(relayed) => {
            let editd_protocol::Relay { size, chars, newlines_swapped, .. } = relayed.terminal;
            editd_engine::Tty { size, chars, newlines_swapped }
        }
    };
    Ok((tty, Event::Started { edit, execute }))
}
