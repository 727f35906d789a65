//! Taking a terminal, giving it up for a while, and taking it again.

use std::os::fd::AsFd;

use editd_engine::Editor;
use editd_protocol::{Ending, ErrorKind, Event, Modes, PauseReason, ReadOption, Size};
use editd_sys::process;

use super::commit_token::CommitToken;
use super::options::Plan;
use super::transport::Transport;
use super::tty::Tty;
use super::{Destination, Drafts, Leftovers, Phase, Read};
use crate::client::requests::Refusal;
use crate::client::{Client, Others};
use crate::devices::TerminalId;
use crate::services::{Services, terminal_token};

impl Client {
    pub fn start_read(
        &mut self,
        options: Vec<ReadOption>,
        services: &mut Services,
        others: &mut Others,
    ) -> Result<(), Refusal> {
        let passed = self.connection.take_passed();
        if self.read.is_some() {
            return Err(Refusal(ErrorKind::Invalid, "this connection already has a read open".into()));
        }
        // A client that gave up on a slow daemon has left the terminal to someone else.
        if self.connection.has_hung_up() {
            return Ok(());
        }
        let mut plan = Plan::from_options(options);
        let (mut transport, device) = match (plan.relay.take(), passed) {
            (Some(relay), _) => (Transport::relayed(relay.clone()), relay.device),
            (None, Some(passed)) if services.is_short_of_descriptors(&passed) => {
                return Err(need_relay("it is short of descriptors"));
            }
            (None, Some(passed)) => {
                let opened = Tty::open(passed.as_fd(), &services.registry, terminal_token(self.slot));
                opened.map(|(tty, device)| (Transport::Direct(tty), Some(device))).map_err(need_relay)?
            }
            (None, None) => return Err(need_relay("no descriptor came with the request")),
        };
        let terminal = device.map(|device| TerminalId { host: self.caller.host.clone(), device });
        make_way(terminal.as_ref(), services, others)?;
        let history = plan.engine.history.clone();
        services.refresh_config();
        history.iter().for_each(|name| services.histories.prepare(name));
        self.editor.set_preferences(services.config.current().editor);
        let (tty, started) = take(&mut transport, plan.original_modes.take(), &self.editor).map_err(need_relay)?;
        let drafts = Drafts { assumed: plan.first_draft(), revision: u64::MAX, ..Drafts::default() };
        let is_secret = plan.engine.secret;
        let accepted = plan.engine.recover.as_ref().and_then(|draft| CommitToken::redeem(draft, plan.engine.until));
        if accepted.is_none() {
            plan.engine.directory = self.directory.clone();
            plan.engine.location = self.location.clone();
            self.editor.start(plan.engine, tty)?;
        }
        self.connection.send(&started);
        self.leftovers = match &terminal {
            _ if plan.returns_unread => Leftovers::Returned,
            Some(terminal) => Leftovers::KeptFor(terminal.clone()),
            None => Leftovers::Dropped,
        };
        if let Some(terminal) = &terminal {
            let keys = services.devices.take(terminal, &self.caller.terminal, services.now);
            if !keys.is_empty() {
                self.editor.feed(&keys, services.now);
            }
            services.devices.claim(terminal, self.slot);
        }
        self.read = Some(Box::new(Read {
            phase: Phase::Editing,
            transport,
            terminal,
            history,
            records: plan.records,
            is_secret,
            recording: None,
            timeout: plan.timeout.and_then(|timeout| services.now.checked_add(timeout)),
            walker: Default::default(),
            search: None,
            has_searched: false,
            function: None,
            after_pause: None,
            drawn_at: services.now,
            keys_at: services.now,
            stop_probe: Default::default(),
            probe_due: None,
            drafts,
            warnings: Vec::new(),
        }));
        if let Some((token, ending)) = accepted {
            self.finish(ending, token, services);
        }
        Ok(())
    }

    pub fn pause(&mut self, reason: PauseReason, services: &mut Services) {
        let Some(read) = self.read.as_mut().filter(|read| matches!(read.phase, Phase::Editing)) else { return };
        self.editor.pause(read.transport.output());
        // Once a shell has the terminal, anything written would land in its prompt.
        if reason == PauseReason::TerminalTaken {
            read.transport.let_go();
        }
        self.leave(Destination::Paused(reason), services);
    }

    pub fn resume(&mut self, services: &mut Services, others: &mut Others) {
        let Some(read) = &mut self.read else { return };
        if matches!(read.phase, Phase::Editing) {
            // The client was stopped and continued, and no key came in between.
            self.editor.pause(&mut Vec::new());
            read.transport.let_go();
            read.terminal.iter().for_each(|terminal| services.devices.release(terminal, self.slot));
            read.phase = Phase::Paused;
        }
        let taken =
            make_way(read.terminal.as_ref(), services, others).map(|()| take(&mut read.transport, None, &self.editor));
        match taken {
            Ok(Ok((tty, started))) => {
                read.terminal.iter().for_each(|terminal| services.devices.claim(terminal, self.slot));
                read.phase = Phase::Editing;
                self.editor.resume(tty);
                self.connection.send(&started);
            }
            Ok(Err(_)) => self.end_from_outside(false, |_| Ending::HungUp, services),
            Err(Refusal(_, message)) => self.end_from_outside(false, |_| Ending::Failed(message), services),
        }
    }

    pub fn resize(&mut self, size: Size) {
        let changed = match self.read.as_mut().map(|read| &mut read.transport) {
            Some(Transport::Direct(tty)) => tty.measure(),
            Some(Transport::Relayed(relayed)) => {
                (std::mem::replace(&mut relayed.terminal.size, size) != size).then_some(size)
            }
            None => None,
        };
        changed.into_iter().for_each(|size| self.editor.resize(size));
    }

    /// Lets `write` put something above the prompt, if one is on the screen.
    pub fn print(&mut self, write: impl FnOnce(&mut Editor, &mut Vec<u8>)) -> Event {
        let shown = self.read.as_mut().filter(|read| matches!(read.phase, Phase::Editing));
        Event::Printed(shown.map(|read| write(&mut self.editor, read.transport.output())).is_some())
    }

    /// Gives the terminal up for another reader, if this one is not using it.
    fn give_way(&mut self, services: &mut Services) -> bool {
        let Some(read) = &mut self.read else { return true };
        if self.connection.has_hung_up() {
            self.abandon_read(services);
        } else if matches!(read.phase, Phase::Leaving(_) | Phase::Stalled(_)) {
            self.arrive(services);
        } else if read.function.is_some() || self.pid.is_some_and(process::is_stopped) {
            self.pause(PauseReason::TerminalTaken, services);
        } else {
            return false;
        }
        true
    }
}

fn need_relay(cause: impl std::fmt::Display) -> Refusal {
    Refusal(ErrorKind::NeedRelay, format!("the daemon cannot hold this terminal: {cause}"))
}

fn make_way(terminal: Option<&TerminalId>, services: &mut Services, others: &mut Others) -> Result<(), Refusal> {
    let Some(slot) = terminal.and_then(|terminal| services.devices.reader(terminal)) else { return Ok(()) };
    services.displaced.push(slot);
    let stays = others[slot].as_mut().and_then(|other| (!other.give_way(services)).then_some(other.pid));
    stays.map_or(Ok(()), |pid| {
        let who = pid.map_or("another program".into(), |pid| format!("another program (pid {pid})"));
        Err(Refusal(
            ErrorKind::TerminalBusy,
            format!("{who} is reading a line from this terminal; finish that one first"),
        ))
    })
}

/// What the engine needs to know of the terminal, and the event that tells the client.
fn take(
    transport: &mut Transport,
    original: Option<Modes>,
    editor: &Editor,
) -> std::io::Result<(editd_engine::Tty, Event)> {
    let (edit, execute) = editor.tty_settings();
    let tty = match transport {
        Transport::Direct(tty) => tty.take(original, &edit, &execute)?,
        Transport::Relayed(relayed) => {
            let editd_protocol::Relay { size, chars, newlines_swapped, .. } = relayed.terminal;
            editd_engine::Tty { size, chars, newlines_swapped }
        }
    };
    Ok((tty, Event::Started { edit, execute }))
}
