//! Outliving the daemon: carrying a read over to the next one, or restoring the terminal when there is none.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use editd_protocol::terminal_type::rescue_sequence;
use editd_protocol::{Answer, ReadOption, Request};
use editd_sys::ModesExt;
use editd_sys::modes::RawMode;
use editd_sys::terminal;
use nix::sys::termios::{FlushArg, tcflush};
use zeroize::Zeroizing;

use super::Session;
use super::read::{OpenRead, Phase};
use crate::{Error, Result};

/// A read gives up when this many daemons die under it within [`LOSS_WINDOW`], or in a row without taking it up.
const LOSSES: usize = 20;
const LOSS_WINDOW: Duration = Duration::from_secs(2);

impl Session {
    /// Carries the read over to a new daemon.
    pub(super) fn recover(&mut self) -> Result<()> {
        loop {
            let Some(read) = &mut self.read else { return Err(Error::Disconnected) };
            if !matches!(read.phase, Phase::Unasked | Phase::Asked) {
                read.losses.retain(|time| time.elapsed() < LOSS_WINDOW);
            }
            read.losses.push(Instant::now());
            if read.losses.len() > LOSSES {
                return Err(Error::Disconnected);
            }
            (read.phase, self.connection) = (Phase::Unasked, None);
            read.carrier.iter_mut().for_each(|carrier| carrier.wanted = None);
            read.keys_to_repeat.append(&mut read.keys_in_flight);
            let is_secret = read.options.contains(&ReadOption::Secret);
            let key = read.questions.restart(read.draft.as_mut().filter(|_| !is_secret));
            match self.connected() {
                Err(Error::Disconnected) => {}
                connected => return connected.and_then(|new| key.map_or(Ok(()), |key| new.queue(&Request::Push(key)))),
            }
        }
    }

    /// Ends the read without the daemon. True if the user had typed the interrupt character, to no effect.
    pub(super) fn abandon_read(&mut self) -> bool {
        let was_interrupted = self.read.as_mut().is_some_and(|read| {
            self.connection = None;
            read.rescue_terminal(self.is_dumb)
        });
        self.close_read();
        was_interrupted
    }
}

impl OpenRead {
    /// Keeps what a request changes, for the next daemon.
    pub fn note(&mut self, request: &Request) {
        match request {
            Request::SetPrompt(text) => self.replace_option(ReadOption::Prompt(text.clone())),
            Request::SetRightPrompt(text) => self.replace_option(ReadOption::RightPrompt(text.clone())),
            Request::SetToolbar(text) => self.replace_option(ReadOption::Toolbar(text.clone())),
            Request::SetLine { text, cursor } => self.replace_line(text, *cursor),
            Request::Answer { answer: Answer::Edited(Some(text)), .. } => {
                self.replace_line(text.strip_suffix('\n').unwrap_or(text), u32::MAX)
            }
            Request::Print(_) | Request::Write(_) => self.unprinted.push_back(request.clone()),
            Request::Input(keys) if !self.options.contains(&ReadOption::Secret) => self.keys_in_flight.extend(keys),
            _ => {}
        }
    }

    fn replace_option(&mut self, changed: ReadOption) {
        self.options.retain(|option| std::mem::discriminant(option) != std::mem::discriminant(&changed));
        self.options.push(changed);
    }

    fn replace_line(&mut self, text: &str, cursor: u32) {
        let cursor = cursor.min(text.len() as u32);
        match &mut self.draft {
            Some(draft) => (draft.text, draft.cursor) = (text.to_owned(), cursor),
            None => self.replace_option(ReadOption::Text { text: text.to_owned(), cursor: Some(cursor) }),
        }
    }

    /// Restores the terminal in place of a daemon that no longer can. True if the interrupt character lay unread.
    fn rescue_terminal(&mut self, is_dumb: bool) -> bool {
        let Some(original) = self.original.as_ref().filter(|_| !self.terminal.drawn_by_caller) else { return false };
        let (edit, execute) = &self.settings;
        let interrupt = original.control_chars().interrupt;
        let direct = RawMode::adopt(self.terminal.input.clone(), original, edit, execute);
        if self.carrier.is_none() && !direct.is_intact().unwrap_or(false) {
            return false;
        }
        let _ = self.terminal.write(rescue_sequence(is_dumb));
        // What was typed at the prompt, which may be a password, must not go to the shell as a command.
        let was_reading = self.draft.is_some() && !self.terminal.fed_by_caller;
        let unread = if was_reading { take_all_keys(self.terminal.input.as_fd()) } else { Zeroizing::default() };
        interrupt != 0 && unread.iter().chain(&self.keys_in_flight).any(|&key| key == interrupt)
    }
}

fn take_all_keys(input: BorrowedFd<'_>) -> Zeroizing<Vec<u8>> {
    if terminal::in_background(input) {
        return Zeroizing::default();
    }
    let mut keys = Zeroizing::new(vec![0; terminal::bytes_waiting(input).unwrap_or(0)]);
    // Both fail only when the terminal has closed.
    let _ = nix::unistd::read(input, &mut keys);
    let _ = tcflush(input, FlushArg::TCIFLUSH);
    keys
}
