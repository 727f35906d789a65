//! Passing on the requests of another program, whatever they are, as `edclient attach` does.

use std::os::fd::{AsFd, BorrowedFd};

use editd_protocol::{ErrorKind, Event, Request};

use super::setup::is_watch;
use super::{Session, first_version};
use crate::{Error, Result};

impl Session {
    /// Sends a request and waits until the daemon has served it, so that a refusal is this call's error. Its reply, if
    /// it has one, comes from [`Self::poll`] during a read, and else from [`Self::idle_event`].
    pub fn forward(&mut self, request: Request) -> Result<()> {
        self.forget_lost_daemon();
        let is_stop = request == Request::Stop;
        let served = self.connected().and_then(|connection| connection.serve(&request));
        let served = match served {
            Err(Error::Refused { kind: ErrorKind::Unsupported, .. }) if first_version::is_optional(&request) => Ok(()),
            Err(Error::Refused { .. }) => return served,
            served => served,
        };
        match &mut self.read {
            Some(read) => read.note(&request),
            None if served.is_err() => self.connection = None,
            None => {}
        }
        // A setting holds for the next daemon even if this one could not be reached.
        let is_kept = matches!(request, Request::Configure(_));
        match request {
            Request::LocalHistory { append: true, entries } => self.setup.local_history.extend(entries),
            Request::LocalHistory { append: false, entries } => self.setup.local_history = entries.into(),
            Request::TrimLocalHistory { oldest, newest } => {
                self.setup.trim_local_history(oldest as usize, newest as usize)
            }
            _ if is_kept || is_watch(&request) => self.setup.remember(request),
            _ => {}
        }
        match served {
            Err(Error::Disconnected) if is_stop || is_kept => Ok(()),
            served => served,
        }
    }

    /// While no read is open: the next event that has arrived, such as a change to a watched history.
    pub fn idle_event(&mut self) -> Option<Event> {
        loop {
            match self.connection.as_mut().filter(|_| self.read.is_none())?.try_event() {
                // Left over from a read.
                Ok(Some(Event::State(_) | Event::Printed(_) | Event::Draft(_))) => {}
                Ok(Some(Event::Warning(warning))) => self.show_warning(&warning),
                Ok(event) => return event,
                Err(error) => {
                    let goes_on = matches!(error, Error::Disconnected) && self.setup.has_watch();
                    // A daemon that is dying can close its connections before it stops listening.
                    let reconnect = || match self.setup.connect() {
                        Err(Error::Disconnected) => self.setup.connect().ok(),
                        connected => connected.ok(),
                    };
                    self.connection = goes_on.then(reconnect).flatten();
                }
            }
        }
    }

    /// Readable when [`Self::idle_event`] has work.
    pub fn idle_source(&self) -> Option<BorrowedFd<'_>> {
        self.connection.as_ref().map(AsFd::as_fd)
    }
}
