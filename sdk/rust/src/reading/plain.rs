//! The terminal's own line input, for when there is no daemon to be had.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

use editd_protocol::{Modes, TtySetting};
use editd_sys::signals::Signal::{self, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use editd_sys::signals::Signals;
use editd_sys::{self as sys, ModesExt};
use editd_text as text;

use crate::session::writable;
use crate::{Error, ReadOptions, Result};

/// Dropping it turns the echo on again.
pub(super) struct Plain {
    terminal: OwnedFd,
    /// The modes to restore after a secret.
    original: Option<Modes>,
    signals: Signals,
    prompt: String,
    continuation_prompt: String,
}

impl Plain {
    /// Shows the prompt.
    pub fn start(input: BorrowedFd<'_>, options: &ReadOptions) -> Result<Self> {
        let signals = Signals::catch(&[SIGINT, SIGTERM, SIGHUP, SIGQUIT])?;
        let terminal = writable(input).map_err(Error::Terminal)?;
        let original = options.secret.then(|| Modes::of(input)).transpose().map_err(Error::Terminal)?;
        if let Some(original) = original.clone() {
            let hidden =
                [("echo", false), ("echonl", true)].map(|(name, on)| TtySetting::Flag { name: name.into(), on });
            original.with(&hidden).set(input).map_err(Error::Terminal)?;
        }
        let (prompt, continuation_prompt) = options.prompts();
        let plain = Self { terminal, original, signals, prompt, continuation_prompt };
        plain.write(&plain.prompt);
        Ok(plain)
    }

    pub fn ask_for_more(&self) {
        self.write(&self.continuation_prompt);
    }

    pub fn ask_again(&self, message: &str) {
        self.write(&(text::printable_lines(message) + &self.prompt));
    }

    /// Readable when [`Self::take_signal`] has one.
    pub fn signals(&self) -> BorrowedFd<'_> {
        self.signals.as_fd()
    }

    /// Ctrl-C is an error and sends no signal, as with the editor. Any other has its effect once the echo is back.
    pub fn take_signal(&mut self) -> Result<()> {
        let Some(signal) = self.signals.take() else { return Ok(()) };
        self.restore();
        self.write("\n");
        if signal == Signal::SIGINT {
            return Err(Error::Interrupted);
        }
        self.signals.pass_on(signal);
        Err(Error::Signal(signal as i32))
    }

    // These fail only when the terminal has closed, which the read notices.
    fn write(&self, text: &str) {
        let _ = sys::write_all(self.terminal.as_fd(), text.as_bytes());
    }

    fn restore(&mut self) {
        let _ = self.original.take().map(|modes| modes.set(self.terminal.as_fd()));
    }
}

impl Drop for Plain {
    fn drop(&mut self) {
        self.restore();
    }
}
