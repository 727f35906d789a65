//! The event loop: it waits, accepts connections and takes signals, and gives the clients their turns.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, AsRawFd};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use editd_history::{Histories, Setup};
use editd_sys::Alarm;
use editd_sys::signals::{Signal, Signals};
use mio::unix::SourceFd;
use mio::{Events, Interest, Poll, Token, Waker};

use crate::clients::{Clients, turn_away};
use crate::instance::Instance;
use crate::log;
use crate::services::Services;

const LISTENER: Token = Token(usize::MAX);
const SIGNALS: Token = Token(usize::MAX - 1);
const HISTORY: Token = Token(usize::MAX - 2);
const ALARM: Token = Token(usize::MAX - 3);
/// How many connections are accepted before the clients get their turns.
const ACCEPT_BATCH: usize = 16;

pub struct Server {
    poll: Poll,
    pub instance: Instance,
    signals: Signals,
    /// A timeout on each wait would have the kernel set and cancel a timer for every key.
    alarm: Alarm,
    clients: Clients,
    /// Closed to make room for refusing a client, when descriptors run out.
    spare: Option<File>,
    may_accept: bool,
}

impl Server {
    pub fn new(mut instance: Instance, signals: Signals, config_file: Option<PathBuf>) -> io::Result<Self> {
        let data_dir = instance.data_dir.clone().ok();
        log::start(data_dir.as_deref());
        let poll = Poll::new()?;
        poll.registry().register(instance.listener(), LISTENER, Interest::READABLE)?;
        poll.registry().register(&mut SourceFd(&signals.as_fd().as_raw_fd()), SIGNALS, Interest::READABLE)?;
        let alarm = Alarm::new()?;
        poll.registry().register(&mut SourceFd(&alarm.as_raw_fd()), ALARM, Interest::READABLE)?;
        let waker = Waker::new(poll.registry(), HISTORY)?;
        let wake = Arc::new(move || drop(waker.wake()));
        let histories = Histories::open(Setup { data_dir: instance.data_dir.clone(), wake });
        let services =
            Services::new(poll.registry().try_clone()?, histories, config_file, instance.socket().into(), data_dir);
        Ok(Self {
            poll,
            instance,
            signals,
            alarm,
            clients: Clients::new(services),
            spare: File::open("/dev/null").ok(),
            may_accept: true,
        })
    }

    pub fn run(mut self) -> io::Result<()> {
        log::write(&format!("editd {} started, pid {}", env!("CARGO_PKG_VERSION"), std::process::id()));
        let mut events = Events::with_capacity(256);
        let mut outcome = Ok(());
        while !self.clients.services.stopping && outcome.is_ok() {
            outcome = self.wait(&mut events);
            events.iter().for_each(|event| self.note(event));
            self.accept();
            self.clients.give_turns();
        }
        self.instance.withdraw();
        self.clients.close();
        log::write(&outcome.as_ref().map_or_else(|error| format!("stopped: {error}"), |()| "stopped".into()));
        outcome
    }

    fn wait(&mut self, events: &mut Events) -> io::Result<()> {
        self.alarm.set(self.clients.next_timer())?;
        let waited = self.poll.poll(events, (self.may_accept || self.clients.is_busy()).then_some(Duration::ZERO));
        self.clients.services.now = Instant::now();
        editd_sys::allow_interruption(waited)
    }

    fn note(&mut self, event: &mio::event::Event) {
        match event.token() {
            LISTENER => self.may_accept = true,
            HISTORY => self.clients.services.has_notices = true,
            ALARM => {}
            SIGNALS => self.take_signals(),
            _ => self.clients.note(event),
        }
    }

    fn take_signals(&mut self) {
        while let Some(signal) = self.signals.take() {
            self.clients.services.stopping |= signal != Signal::SIGUSR1;
            if signal == Signal::SIGUSR1
                && let Err(error) = self.rebind()
            {
                log::write(&format!("cannot bind the socket again: {error}"));
            }
        }
    }

    fn rebind(&mut self) -> Result<(), crate::StartError> {
        if self.instance.rebind()? {
            self.clients.services.registry.register(self.instance.listener(), LISTENER, Interest::READABLE)?;
            self.clients.services.socket = self.instance.socket().into();
            self.clients.services.restart_syncer();
            log::write("the socket had been removed, and is bound again");
        }
        Ok(())
    }

    fn accept(&mut self) {
        for _ in 0..if self.may_accept { ACCEPT_BATCH } else { 0 } {
            match self.instance.listener().accept() {
                Ok((stream, _)) => self.clients.admit(stream.into()),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return self.may_accept = false,
                Err(error) => {
                    self.spare = None;
                    let waiting = self.instance.listener().accept();
                    self.may_accept = waiting.is_ok();
                    if let Ok((stream, _)) = waiting {
                        turn_away(stream.into(), error);
                    }
                    return self.spare = File::open("/dev/null").ok();
                }
            }
        }
    }
}
