//! A terminal that the daemon holds itself.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::rc::Rc;
use std::time::Instant;

use editd_protocol::frame::Buffer;
use editd_protocol::{Device, Modes, Size, TtySetting};
use editd_sys::ModesExt;
use editd_sys::modes::RawMode;
use editd_sys::terminal::{self, TypedAhead};
use mio::{Registry, Token};
use nix::errno::Errno::{EAGAIN, EINTR};

use super::fast_paste::FastPaste;
use crate::connection::Watched;

/// The terminal has closed.
pub struct HungUp;

/// Dropping it restores the modes, if they are still ours.
pub struct Tty {
    raw: Option<RawMode<Rc<OwnedFd>>>,
    fd: Rc<OwnedFd>,
    watched: Watched,
    typed_ahead: TypedAhead,
    fast_paste: FastPaste,
    pub size: Size,
    pub output: Buffer,
    /// When the terminal last took output, or had none waiting.
    pub progress_at: Instant,
    /// There may be keys to read.
    pub readable: bool,
}

impl Tty {
    /// Opens the terminal that a client passed, and changes nothing on it yet.
    pub fn open(passed: BorrowedFd<'_>, registry: &Registry, token: Token) -> io::Result<(Self, Device)> {
        let (fd, device) = terminal::reopen(passed)?;
        let watched = Watched::register(registry, &fd, token)?;
        let (typed_ahead, fast_paste, size, output) = Default::default();
        let (fd, progress_at) = (Rc::new(fd), Instant::now());
        Ok((
            Self { raw: None, fd, watched, typed_ahead, fast_paste, size, output, progress_at, readable: false },
            device,
        ))
    }

    /// Sets the editing modes. `original` stands for the present ones when a daemon that died has left its own.
    pub fn take(
        &mut self,
        original: Option<Modes>,
        edit: &[TtySetting],
        execute: &[TtySetting],
    ) -> io::Result<editd_engine::Tty> {
        (self.raw, self.fast_paste) = (None, FastPaste::default());
        let fd = self.fd.as_fd();
        let present = Modes::of(fd)?;
        let original = original.filter(|_| !present.is_line_mode()).unwrap_or_else(|| present.clone().repaired());
        let raw = self.raw.insert(RawMode::enter(self.fd.clone(), &original, edit, execute)?);
        (self.typed_ahead, self.size, self.readable) = (TypedAhead::of(fd, &present), terminal::size(fd), true);
        let newlines_swapped = raw.editing().newlines_swapped();
        Ok(editd_engine::Tty { size: self.size, chars: Some(original.control_chars()), newlines_swapped })
    }

    /// Restores the modes, and drops what the terminal has not taken.
    pub fn let_go(&mut self) {
        (self.raw, self.output) = (None, Buffer::default());
    }

    /// Restores the modes, and goes on writing.
    pub fn restore_modes(&mut self) {
        self.raw = None;
    }

    /// Writes what a Ctrl-S is holding up.
    pub fn force_output(&mut self, registry: &Registry, now: Instant) {
        if !self.output.is_empty() {
            terminal::restart_output(self.fd.as_fd());
            self.flush(registry, now);
        }
    }

    /// Leaves the modes for the client and the next daemon.
    pub fn abandon(&mut self) {
        self.set_pasting(false);
        self.raw.take().into_iter().for_each(RawMode::abandon);
    }

    /// Whether the editing modes are still set.
    pub fn is_ours(&self) -> Result<bool, HungUp> {
        self.raw.as_ref().map_or(Ok(false), |raw| raw.is_intact().map_err(|_| HungUp))
    }

    /// The new size, if it has changed.
    pub fn measure(&mut self) -> Option<Size> {
        let size = terminal::size(self.fd.as_fd());
        (std::mem::replace(&mut self.size, size) != size).then_some(size)
    }

    pub fn keys_waiting(&self) -> Result<usize, HungUp> {
        terminal::bytes_waiting(self.fd.as_fd()).map_err(|_| HungUp)
    }

    /// Gives no bytes when none are waiting.
    pub fn read<'a>(&mut self, room: &'a mut [u8]) -> Result<&'a mut [u8], HungUp> {
        let count = match nix::unistd::read(&self.fd, room) {
            Ok(count) => count,
            Err(EAGAIN | EINTR) => 0,
            Err(_) => return Err(HungUp),
        };
        self.typed_ahead.restore(&mut room[..count]);
        self.fast_paste.swap_newlines(&mut room[..count]);
        Ok(&mut room[..count])
    }

    /// Speeds a long paste up, or ends that.
    pub fn set_pasting(&mut self, is_pasting: bool) {
        let Some(raw) = &mut self.raw else { return };
        // A terminal that has closed is noticed at the next read.
        let _ = if is_pasting {
            self.fast_paste.begin(raw, self.fd.as_fd())
        } else {
            self.fast_paste.end(raw, self.fd.as_fd())
        };
    }

    /// Writes what the terminal takes now.
    pub fn flush(&mut self, registry: &Registry, now: Instant) {
        while !self.output.is_empty() {
            match nix::unistd::write(&self.fd, self.output.pending()) {
                Ok(0) | Err(EAGAIN) => break,
                Ok(count) => self.output.consume(count),
                Err(EINTR) => continue,
                // Reading finds out that it has closed.
                Err(_) => (self.output, self.readable) = (Buffer::default(), true),
            }
            self.progress_at = now;
        }
        self.watched.want_room(registry, &*self.fd, !self.output.is_empty());
    }
}
