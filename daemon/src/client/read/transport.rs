//! The two ways to a terminal: held by the daemon, or by the client.

use std::time::Instant;

use editd_protocol::{Event, Relay};
use mio::Registry;

use super::tty::Tty;
use crate::connection::Connection;

pub enum Transport {
    Direct(Tty),
    Relayed(Relayed),
}

pub struct Relayed {
    pub terminal: Relay,
    pub output: Vec<u8>,
    /// A `WantInput` has had no `Input` yet.
    pub asked: bool,
    /// Bytes that arrived while the engine was taking none.
    pub unasked_bytes: usize,
}

impl Transport {
    pub fn relayed(terminal: Relay) -> Self {
        Self::Relayed(Relayed { terminal, output: Vec::new(), asked: false, unasked_bytes: 0 })
    }

    /// Where the engine appends what it draws.
    pub fn output(&mut self) -> &mut Vec<u8> {
        match self {
            Self::Direct(tty) => tty.output.tail(),
            Self::Relayed(relayed) => &mut relayed.output,
        }
    }

    /// How many bytes the terminal has yet to take from the daemon.
    pub fn backlog(&self) -> usize {
        match self {
            Self::Direct(tty) => tty.output.pending().len(),
            Self::Relayed(relayed) => relayed.output.len(),
        }
    }

    pub fn flush(&mut self, connection: &mut Connection, registry: &Registry, now: Instant) {
        /// Keeps a frame under the limit, however much was printed.
        const FRAME_BYTES: usize = 1 << 20;
        match self {
            Self::Direct(tty) => tty.flush(registry, now),
            Self::Relayed(relayed) => {
                let output = std::mem::take(&mut relayed.output);
                output.chunks(FRAME_BYTES).for_each(|bytes| connection.send(&Event::Output(bytes.into())));
            }
        }
    }

    /// Gives the terminal up, without the output that it has not taken.
    pub fn let_go(&mut self) {
        match self {
            Self::Direct(tty) => tty.let_go(),
            Self::Relayed(relayed) => (relayed.output, relayed.asked) = (Vec::new(), false),
        }
    }
}
