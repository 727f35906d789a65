//! What all clients share, and can reach during their turns.

use std::collections::HashMap;
use std::os::fd::{AsRawFd, OwnedFd};
use std::path::PathBuf;
use std::time::Instant;

use editd_history::{Caller, Histories, Ticket};
use editd_protocol::history::HistoryRequest;
use mio::{Registry, Token};
use nix::sys::resource::{Resource, getrlimit};

use crate::config::ConfigFile;
use crate::devices::Devices;
use crate::log;
use crate::syncer::Syncer;

/// Clients cannot have these, so that the database, the settings and the log can always be opened.
const RESERVED_DESCRIPTORS: u64 = 32;

pub fn socket_token(slot: usize) -> Token {
    Token(slot * 2)
}

pub fn terminal_token(slot: usize) -> Token {
    Token(slot * 2 + 1)
}

pub fn slot_of(token: Token) -> usize {
    token.0 / 2
}

/// Who asked the history store.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// The client itself.
    Request,
    /// The daemon, for an accepted line.
    Record,
    /// The engine's picker, under this id.
    Picker(u64),
}

pub struct Services {
    pub registry: Registry,
    pub histories: Histories,
    pub config: ConfigFile,
    /// The slot and id of the client that each history reply is for.
    pub tickets: HashMap<Ticket, (usize, u64, Purpose)>,
    pub has_notices: bool,
    pub devices: Devices,
    /// The slots of clients that were asked to give up their terminal, and so need a turn.
    pub displaced: Vec<usize>,
    pub now: Instant,
    pub started: Instant,
    pub socket: PathBuf,
    pub data_dir: Option<PathBuf>,
    pub stopping: bool,
    pub descriptor_limit: u64,
    syncer: Option<Syncer>,
}

impl Services {
    pub fn new(
        registry: Registry,
        histories: Histories,
        config_file: Option<PathBuf>,
        socket: PathBuf,
        data_dir: Option<PathBuf>,
    ) -> Self {
        let now = Instant::now();
        let mut services = Self {
            registry,
            histories,
            config: ConfigFile::new(config_file),
            tickets: HashMap::new(),
            has_notices: true,
            devices: Devices::default(),
            displaced: Vec::new(),
            now,
            started: now,
            socket,
            data_dir,
            stopping: false,
            descriptor_limit: getrlimit(Resource::RLIMIT_NOFILE).map_or(u64::MAX, |(limit, _)| limit),
            syncer: None,
        };
        services.refresh_config();
        services.restart_syncer();
        services
    }

    /// Ends the syncer, and starts another if sync is set up.
    pub fn restart_syncer(&mut self) {
        self.syncer = Syncer::start(self.data_dir.as_deref(), &self.socket);
    }

    /// Reads `config.toml` again if it has changed. Call it before whatever the settings decide.
    pub fn refresh_config(&mut self) {
        if self.config.refresh() {
            self.config.current().mistakes.iter().for_each(|mistake| log::write(mistake));
            self.histories.configure(self.config.current().history.clone());
        }
    }

    pub fn submit(&mut self, slot: usize, caller: &Caller, request: HistoryRequest, purpose: Purpose) -> Ticket {
        self.refresh_config();
        if matches!(request, HistoryRequest::Add { .. })
            && let Some(warning) = self.syncer.as_ref().and_then(Syncer::take_warning)
        {
            self.histories.remark(warning);
        }
        let ticket = self.histories.submit(caller, request);
        self.tickets.insert(ticket, (slot, caller.client, purpose));
        self.has_notices = true;
        ticket
    }

    /// A new descriptor gets the lowest free number, so its number tells how many are in use.
    pub fn is_short_of_descriptors(&self, newest: &OwnedFd) -> bool {
        newest.as_raw_fd() as u64 + RESERVED_DESCRIPTORS.min(self.descriptor_limit / 4) >= self.descriptor_limit
    }
}
