//! Relay mode: the client holds the terminal in raw mode and carries its bytes.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;

use editd_protocol::{Modes, Relay, TtySetting};
use editd_sys as sys;
use editd_sys::ModesExt;
use editd_sys::modes::RawMode;
use editd_sys::terminal::{self, TypedAhead};

const BATCH_BYTES: usize = 4 << 10;

/// Dropping it restores the terminal.
#[derive(Debug)]
pub(super) struct Carrier {
    input: Arc<OwnedFd>,
    _raw: RawMode<Arc<OwnedFd>>,
    typed_ahead: TypedAhead,
    /// The bytes to stop after, while the daemon waits for input.
    pub wanted: Option<Vec<u8>>,
}

/// What the daemon needs to know of a terminal that it does not hold.
pub(super) fn describe(fd: BorrowedFd<'_>, original: &Modes, newlines_swapped: bool) -> Relay {
    Relay {
        size: terminal::size(fd),
        // All terminals look alike through /dev/tty.
        device: terminal::device(fd).ok().filter(|&device| !terminal::is_alias(device)),
        chars: Some(original.control_chars()),
        newlines_swapped,
    }
}

impl Carrier {
    pub fn enter(
        input: Arc<OwnedFd>,
        original: &Modes,
        edit: &[TtySetting],
        execute: &[TtySetting],
    ) -> io::Result<Self> {
        // The daemon was told that newlines arrive swapped, whatever setty says.
        let swapped = ["icrnl", "inlcr"].map(|name| TtySetting::Flag { name: name.into(), on: true });
        let raw = RawMode::enter(input.clone(), original, &[edit, &swapped].concat(), execute)?;
        Ok(Self { typed_ahead: TypedAhead::of(input.as_fd(), original), input, _raw: raw, wanted: None })
    }

    /// The keys that the daemon has asked for, if any are waiting. No bytes means that the terminal has closed.
    pub fn take_keys(&mut self) -> Option<Vec<u8>> {
        let (stop_after, input) = (self.wanted.as_ref()?, self.input.as_fd());
        let mut keys = vec![0; terminal::bytes_waiting(input).unwrap_or(0).min(BATCH_BYTES)];
        if keys.is_empty() {
            return sys::has_hung_up(input).then(|| self.wanted.take().map(|_| keys))?;
        }
        let mut count = 0;
        while count < keys.len() && (count == 0 || !stop_after.contains(&keys[count - 1])) {
            let end = if stop_after.is_empty() { keys.len() } else { count + 1 };
            match nix::unistd::read(input, &mut keys[count..end]) {
                Ok(read @ 1..) => {
                    self.typed_ahead.restore(&mut keys[count..count + read]);
                    count += read;
                }
                Err(nix::Error::EINTR | nix::Error::EAGAIN) if count == 0 => return None,
                _ => break,
            }
        }
        keys.truncate(count);
        self.wanted = None;
        Some(keys)
    }
}
