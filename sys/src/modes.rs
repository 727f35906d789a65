//! A terminal's modes, and the raw mode that editing needs.

use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};

use libc::{ECHO, ECHONL, ICANON, ICRNL, IEXTEN, IGNCR, INLCR, ISIG, ISTRIP, ONLCR, ONLRET, OPOST};

use editd_protocol::{ControlChars, Modes, TtySetting};

fn get_termios(fd: BorrowedFd<'_>) -> io::Result<libc::termios> {
    let mut termios = MaybeUninit::zeroed();
    // SAFETY: tcgetattr fills the structure, and all zeros are valid for any field that it leaves.
    unsafe {
        nix::Error::result(libc::tcgetattr(fd.as_raw_fd(), termios.as_mut_ptr()))?;
        Ok(termios.assume_init())
    }
}

/// What this system's `termios` makes of [`Modes`].
pub trait ModesExt: Sized {
    fn of(fd: BorrowedFd<'_>) -> io::Result<Self>;
    /// Sets the modes at once: it neither waits for output nor drops input.
    fn set(&self, fd: BorrowedFd<'_>) -> io::Result<()>;
    /// These modes without those that make the kernel look at each byte of input.
    fn without_input_processing(&self) -> Self;
    /// Themselves, unless they are editing modes that a killed reader left behind: then the usual line mode.
    fn repaired(self) -> Self;
    fn newlines_swapped(&self) -> bool;
    fn is_line_mode(&self) -> bool;
    fn echoes(&self) -> bool;
    fn sends_signals(&self) -> bool;
    fn control_chars(&self) -> ControlChars;
    /// Applies `setty`'s changes. A name that this system lacks changes nothing.
    fn with(self, settings: &[TtySetting]) -> Self;
}

impl ModesExt for Modes {
    fn of(fd: BorrowedFd<'_>) -> io::Result<Self> {
        let libc::termios { c_iflag, c_oflag, c_cflag, c_lflag, c_cc, .. } = get_termios(fd)?;
        Ok(Self { input: c_iflag, output: c_oflag, control: c_cflag, local: c_lflag, chars: c_cc.to_vec() })
    }

    fn set(&self, fd: BorrowedFd<'_>) -> io::Result<()> {
        let mut termios = get_termios(fd)?;
        (termios.c_iflag, termios.c_oflag) = (self.input, self.output);
        (termios.c_cflag, termios.c_lflag) = (self.control, self.local);
        termios.c_cc.iter_mut().zip(&self.chars).for_each(|(slot, &value)| *slot = value);
        // SAFETY: tcsetattr reads one termios.
        nix::Error::result(unsafe { libc::tcsetattr(fd.as_raw_fd(), libc::TCSANOW, &raw const termios) })?;
        Ok(())
    }

    fn without_input_processing(&self) -> Self {
        Self { input: self.input & !(ICRNL | INLCR | libc::IXON), ..self.clone() }
    }

    fn repaired(mut self) -> Self {
        if are_editing(&self) {
            self.input &= !INLCR;
            self.local |= ICANON | ECHO | ISIG | IEXTEN;
        }
        self
    }

    fn newlines_swapped(&self) -> bool {
        self.input & (ICRNL | INLCR) == ICRNL | INLCR
    }

    fn is_line_mode(&self) -> bool {
        self.local & ICANON != 0
    }

    fn echoes(&self) -> bool {
        self.local & ECHO != 0
    }

    fn sends_signals(&self) -> bool {
        self.local & ISIG != 0
    }

    fn control_chars(&self) -> ControlChars {
        let at = |index: usize| self.chars.get(index).copied().unwrap_or(0);
        ControlChars {
            erase: at(libc::VERASE),
            kill: at(libc::VKILL),
            eof: at(libc::VEOF),
            word_erase: at(libc::VWERASE),
            literal_next: at(libc::VLNEXT),
            reprint: at(libc::VREPRINT),
            interrupt: at(libc::VINTR),
            quit: at(libc::VQUIT),
            suspend: at(libc::VSUSP),
        }
    }

    fn with(mut self, settings: &[TtySetting]) -> Self {
        for setting in settings {
            match setting {
                TtySetting::Flag { name, on } => {
                    let groups = [
                        (&mut self.input, INPUT_FLAGS),
                        (&mut self.output, OUTPUT_FLAGS),
                        (&mut self.control, CONTROL_FLAGS),
                        (&mut self.local, LOCAL_FLAGS),
                    ];
                    for (flags, names) in groups {
                        let mask = named(names, name).unwrap_or(0);
                        *flags = if *on { *flags | mask } else { *flags & !mask };
                    }
                }
                TtySetting::Char { name, value } => {
                    if let Some(index) = named(CHARS, name) {
                        set_char(&mut self, index, value.unwrap_or(libc::_POSIX_VDISABLE));
                    }
                }
            }
        }
        self
    }
}

/// These modes as they are while editing. `ICRNL` and `INLCR` are both on, so that an Enter typed ahead is a
/// newline to a next reader in line mode.
fn for_editing(modes: &Modes, settings: &[TtySetting]) -> Modes {
    let mut raw = modes.clone();
    raw.input = raw.input & !(IGNCR | ISTRIP) | ICRNL | INLCR;
    raw.output = raw.output & !ONLRET | OPOST | ONLCR;
    raw.local &= !(ICANON | ECHO | ECHONL | ISIG | IEXTEN | libc::EXTPROC);
    set_char(&mut raw, libc::VMIN, 1);
    set_char(&mut raw, libc::VTIME, 0);
    raw.with(settings)
}

/// Whether these are editing modes of ours. No shell or other editor has `INLCR` on with `ISIG` off.
fn are_editing(modes: &Modes) -> bool {
    modes.newlines_swapped() && modes.local & (ICANON | ECHO | ISIG) == 0
}

fn set_char(modes: &mut Modes, index: usize, value: u8) {
    if let Some(slot) = modes.chars.get_mut(index) {
        *slot = value;
    }
}

fn named<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(constant, _)| constant.eq_ignore_ascii_case(name)).map(|&(_, value)| value)
}

macro_rules! flags {
    ($($name:ident)*) => { &[$((stringify!($name), libc::$name as libc::tcflag_t)),*] };
}
type Flags = &'static [(&'static str, libc::tcflag_t)];

const INPUT_FLAGS: Flags =
    flags!(IGNBRK BRKINT IGNPAR PARMRK INPCK ISTRIP INLCR IGNCR ICRNL IUCLC IXON IXANY IXOFF IMAXBEL);
const OUTPUT_FLAGS: Flags =
    flags!(OPOST OLCUC ONLCR OCRNL ONOCR ONLRET OFILL OFDEL NLDLY CRDLY TABDLY XTABS BSDLY VTDLY FFDLY);
const CONTROL_FLAGS: Flags = flags!(CSTOPB CREAD PARENB PARODD HUPCL CLOCAL CRTSCTS);
const LOCAL_FLAGS: Flags =
    flags!(ISIG ICANON ECHO ECHOE ECHOK ECHONL NOFLSH TOSTOP ECHOCTL ECHOPRT ECHOKE FLUSHO PENDIN IEXTEN EXTPROC);
#[rustfmt::skip]
const CHARS: &[(&str, usize)] = &[
    ("intr", libc::VINTR), ("quit", libc::VQUIT), ("erase", libc::VERASE), ("kill", libc::VKILL), ("eof", libc::VEOF),
    ("eol", libc::VEOL), ("eol2", libc::VEOL2), ("start", libc::VSTART), ("stop", libc::VSTOP),
    ("werase", libc::VWERASE), ("susp", libc::VSUSP), ("reprint", libc::VREPRINT), ("discard", libc::VDISCARD),
    ("lnext", libc::VLNEXT), ("min", libc::VMIN), ("time", libc::VTIME),
];

/// Editing modes on a terminal. Dropping it restores the earlier ones, unless another program has set its own since.
#[derive(Debug)]
pub struct RawMode<Fd: AsFd> {
    fd: Fd,
    editing: Modes,
    afterwards: Option<Modes>,
}

impl<Fd: AsFd> RawMode<Fd> {
    /// Sets the editing modes that go with `original`.
    pub fn enter(fd: Fd, original: &Modes, edit: &[TtySetting], execute: &[TtySetting]) -> io::Result<Self> {
        let raw = Self::planned(fd, original, edit, execute);
        raw.editing.set(raw.fd.as_fd())?;
        Ok(raw)
    }

    /// Stands by to restore modes that the daemon has set, in case it dies.
    pub fn adopt(fd: Fd, original: &Modes, edit: &[TtySetting], execute: &[TtySetting]) -> Self {
        let mut raw = Self::planned(fd, original, edit, execute);
        if !raw.is_intact().unwrap_or(true) {
            // It may have died in a long paste.
            raw.editing = raw.editing.without_input_processing();
        }
        raw
    }

    fn planned(fd: Fd, original: &Modes, edit: &[TtySetting], execute: &[TtySetting]) -> Self {
        Self { fd, editing: for_editing(original, edit), afterwards: Some(original.clone().with(execute)) }
    }

    pub fn editing(&self) -> &Modes {
        &self.editing
    }

    /// Changes the editing modes, and not those that are restored.
    pub fn change(&mut self, editing: Modes) -> io::Result<()> {
        editing.set(self.fd.as_fd())?;
        self.editing = editing;
        Ok(())
    }

    /// Whether the terminal still has these modes. A shell sets its own when it takes the terminal back.
    pub fn is_intact(&self) -> io::Result<bool> {
        let now = get_termios(self.fd.as_fd())?;
        Ok(now.c_iflag == self.editing.input && now.c_lflag == self.editing.local)
    }

    /// Leaves the terminal as it is, for another process to restore.
    pub fn abandon(mut self) {
        self.afterwards = None;
    }
}

impl<Fd: AsFd> Drop for RawMode<Fd> {
    fn drop(&mut self) {
        if let Some(modes) = self.afterwards.as_ref().filter(|_| self.is_intact().unwrap_or(false)) {
            // It fails only when the terminal has closed.
            let _ = modes.set(self.fd.as_fd());
        }
    }
}
