//! The terminal's modes and size.

use std::ffi::c_int;
use std::os::fd::BorrowedFd;

use editd_protocol::{ControlChars, Modes, Size};
use editd_sys::terminal::{self, TypedAhead};
use editd_sys::{ModesExt, allow_interruption};
use libc::{ECHO, ICANON, ICRNL, INLCR, INPCK, ISIG, ISTRIP, VMIN, VTIME};

use crate::readline::cells::{Global, Var, variables};
use crate::readline::variables::{_rl_echoing_p, State, input};

const USUAL_SIZE: [c_int; 2] = [24, 80];

variables! {
    rl_prefer_env_winsize: c_int = 0;
    rl_change_environment: c_int = 1;
}

#[derive(Default)]
struct Held {
    original: Option<(BorrowedFd<'static>, Modes)>,
    typed_ahead: TypedAhead,
}

static HELD: Global<Held> = Global::new();
static HAS_TYPED_AHEAD: Var<bool> = Var::new(false);
/// Rows and columns, as the program is told them; zeros until they are measured.
static SIZE: Var<[c_int; 2]> = Var::new([0; 2]);

/// Makes keys arrive one by one and unseen. They still send signals.
pub fn enter_raw_mode() {
    let Some(fd) = input().terminal().filter(|_| !State::TerminalPrepared.is_on()) else { return };
    // A background job stops here, and must not keep the modes that the shell has now.
    let _ = allow_interruption(terminal::wait_for_foreground(fd));
    HELD.with(|held| {
        let original = Modes::of(fd).ok()?.repaired();
        let mut raw = original.clone();
        raw.input &= !(ICRNL | INLCR | ISTRIP | INPCK);
        raw.local = raw.local & !(ICANON | ECHO) | ISIG;
        (raw.chars[VMIN], raw.chars[VTIME]) = (1, 0);
        raw.set(fd).ok()?;
        _rl_echoing_p.set(original.echoes().into());
        HAS_TYPED_AHEAD.set(editd_sys::is_readable(fd));
        *held = Held { typed_ahead: TypedAhead::of(fd, &original), original: Some((fd, original)) };
        State::TerminalPrepared.set(true);
        Some(())
    });
}

pub fn leave_raw_mode() {
    State::TerminalPrepared.set(false);
    // In the background, the modes are the shell's by now.
    HELD.with(|held| held.original.take().filter(|&(fd, _)| !terminal::in_background(fd)).map(|(fd, it)| it.set(fd)));
}

/// The key that was typed, which differs for an end-of-file character typed before the terminal was raw.
pub fn as_typed(byte: u8) -> u8 {
    let mut bytes = [byte];
    if HAS_TYPED_AHEAD.get() {
        HELD.with(|held| held.typed_ahead.restore(&mut bytes));
    }
    bytes[0]
}

pub fn control_chars() -> Option<ControlChars> {
    Some(Modes::of(input().terminal()?).ok()?.control_chars())
}

/// The window as it is now. Only where that is unknown does the program's idea of it count.
pub fn window() -> Size {
    let measured = input().terminal().map(terminal::size).filter(|size| size.rows > 0 && size.columns > 0);
    measured.unwrap_or_else(|| {
        let [rows, columns] = size().map(|number| number.try_into().unwrap_or(u16::MAX));
        Size { rows, columns }
    })
}

fn size() -> [c_int; 2] {
    if SIZE.get() == [0; 2] {
        rl_reset_screen_size();
    }
    SIZE.get()
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_reset_screen_size() {
    let Size { rows, columns } = input().terminal().map(terminal::size).unwrap_or_default();
    let choose = |name, measured: u16, usual| {
        let mut choices = [Some(measured.into()), std::env::var(name).ok().and_then(|value| value.parse().ok())];
        choices.rotate_left((rl_prefer_env_winsize.get() != 0).into());
        choices.into_iter().flatten().find(|&number| number > 0).unwrap_or(usual)
    };
    SIZE.set([choose("LINES", rows, USUAL_SIZE[0]), choose("COLUMNS", columns, USUAL_SIZE[1])]);
}

/// Measures the window, and tells the environment if the program wants that.
pub fn publish_size() {
    rl_reset_screen_size();
    if rl_change_environment.get() != 0 && input().terminal().is_some() {
        for (name, number) in ["LINES", "COLUMNS"].into_iter().zip(SIZE.get()) {
            // SAFETY: by the interface, a program whose threads read the environment turns this off.
            unsafe { std::env::set_var(name, number.to_string()) };
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn rl_set_screen_size(rows: c_int, columns: c_int) {
    let [old_rows, old_columns] = size();
    SIZE.set([if rows > 0 { rows } else { old_rows }, if columns > 0 { columns } else { old_columns }]);
}

#[unsafe(no_mangle)]
extern "C" fn rl_get_screen_size(rows: Option<&mut c_int>, columns: Option<&mut c_int>) {
    for (place, number) in [rows, columns].into_iter().zip(size()) {
        place.into_iter().for_each(|place| *place = number);
    }
}

#[unsafe(no_mangle)]
extern "C" fn rl_tty_set_echoing(on: c_int) -> c_int {
    _rl_echoing_p.replace(on)
}
