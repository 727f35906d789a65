//! The user's terminal, raw for as long as the wrapped program runs.

use std::io::{self, IsTerminal, Stdin};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

use editd::session::writable;
use editd_protocol::{Modes, TtySetting};
use editd_sys as sys;
use editd_sys::ModesExt;
use editd_sys::modes::RawMode;
use editd_sys::terminal::{self, TypedAhead};
use editd_text as text;

use super::paste::Marking;
use super::prompt::Row;

const KEY_BYTES: usize = 16 << 10;
const ESCAPE: u8 = 0x1b;

/// Dropping it restores the terminal.
pub struct Console {
    input: Stdin,
    output: OwnedFd,
    original: Modes,
    raw: Option<RawMode<Stdin>>,
    typed_ahead: TypedAhead,
    /// What has been written on the cursor's row.
    pub row: Row,
    pub pastes: Marking,
    /// The program's output is redirected, so it may reach the terminal by way of another, as with `| tee log`.
    is_shared: bool,
    /// The echo that the program's terminal still owes for a line that is on the screen already.
    shown_early: Vec<u8>,
}

impl Console {
    /// Waits until this job is in the foreground. The modes stay as they are.
    pub fn open() -> io::Result<Self> {
        let input = io::stdin();
        terminal::wait_for_foreground(input.as_fd())?;
        let (output, original) = (writable(input.as_fd())?, Modes::of(input.as_fd())?.repaired());
        Ok(Self {
            input,
            output,
            original,
            raw: None,
            typed_ahead: TypedAhead::default(),
            row: Row::default(),
            pastes: Marking::from_env(),
            is_shared: !io::stdout().is_terminal() || !io::stderr().is_terminal(),
            shown_early: Vec::new(),
        })
    }

    pub fn original(&self) -> &Modes {
        &self.original
    }

    pub fn go_raw(&mut self) -> io::Result<()> {
        // The program's own terminal does all the translating, except of output that goes round it.
        let flags = ["icrnl", "inlcr", "ixon"].into_iter().chain((!self.is_shared).then_some("opost"));
        let off: Vec<_> = flags.map(|name| TtySetting::Flag { name: name.into(), on: false }).collect();
        self.raw = None;
        self.raw = Some(RawMode::enter(io::stdin(), &self.original, &off, &[])?);
        self.typed_ahead = TypedAhead::of(self.input.as_fd(), &self.original);
        Ok(())
    }

    pub fn restore(&mut self) {
        self.mark_pastes(false);
        self.raw = None;
    }

    /// False once it is restored, or a shell has set modes of its own.
    pub fn is_raw(&self) -> bool {
        self.raw.as_ref().is_some_and(|raw| raw.is_intact().unwrap_or(true))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.row.extend(bytes);
        // A closed terminal is noticed on its reading side.
        let _ = sys::write_all(self.output.as_fd(), bytes);
    }

    pub fn notify(&mut self, message: &str) {
        self.write(format!("\r\nedclient: {}\r\n", text::harmless(message)).as_bytes());
    }

    pub fn mark_pastes(&mut self, for_editor: bool) {
        let _ = sys::write_all(self.output.as_fd(), self.pastes.set(for_editor));
    }

    /// Shows a line before the program gets it, where the answer could overtake the echo.
    pub fn echo_early(&mut self, line: &str, modes: &Modes) {
        if self.is_shared
            && modes.echoes()
            && !line.contains(|character: char| character.is_control() && !"\t\n".contains(character))
        {
            let echo = text::Charset::from_env().encode(&line.replace('\n', "\r\n")).into_owned();
            self.write(&echo);
            self.shown_early.extend(echo);
        }
    }

    /// The part of the program's output that is still to be shown.
    pub fn unseen<'a>(&mut self, output: &'a [u8]) -> &'a [u8] {
        self.pastes.follow_program(output);
        let common = output.len().min(self.shown_early.len());
        if output[..common] != self.shown_early[..common] {
            self.shown_early.clear();
            return output;
        }
        self.shown_early.drain(..common);
        &output[common..]
    }

    /// For a program in line mode it stops at each control character, since what follows may be another reader's.
    pub fn read_keys(&mut self, line_mode: bool) -> Vec<u8> {
        let mut keys = vec![0; terminal::bytes_waiting(self.input.as_fd()).unwrap_or(0).clamp(1, KEY_BYTES)];
        let mut count = 0;
        while count < keys.len() {
            let end = if line_mode { count + 1 } else { keys.len() };
            let Ok(read @ 1..) = nix::unistd::read(self.input.as_fd(), &mut keys[count..end]) else { break };
            self.typed_ahead.restore(&mut keys[count..count + read]);
            count += read;
            if line_mode && keys[count - 1] < b' ' && keys[count - 1] != ESCAPE {
                break;
            }
        }
        keys.truncate(count);
        keys
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.restore();
    }
}

impl AsFd for Console {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.input.as_fd()
    }
}
