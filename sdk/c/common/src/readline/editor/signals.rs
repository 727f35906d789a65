//! Signals during a read. The library's handler only notes one. It is passed on to the program at the next point
//! where the terminal can be restored first, and where a jump out of the program's handler is safe.

use std::ffi::c_int;
use std::mem::zeroed;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicU64, Ordering};

use libc::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGTTIN, SIGTTOU, SIGWINCH, sigaction};

use super::{display, link, settings, terminal};
use crate::readline::cells::{Var, variables};
use crate::readline::library::is_gnu;
use crate::readline::variables::{_rl_echoing_p, State, output};

const CAUGHT: [c_int; 9] = [SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGALRM, SIGTSTP, SIGTTIN, SIGTTOU, SIGWINCH];

variables! {
    rl_catch_signals: c_int = 1;
    rl_catch_sigwinch: c_int = 1;
    rl_persistent_signal_handlers: c_int = 0;
}

/// The program's own action for each of [`CAUGHT`], while ours is in its place.
static DISPLACED: [Var<Option<sigaction>>; CAUGHT.len()] = [const { Var::new(None) }; CAUGHT.len()];
/// A bit for each signal's number.
static PENDING: AtomicU64 = AtomicU64::new(0);
/// The program has handled a signal after which it expects its read to fail.
pub static WAS_TOLD_TO_END: Var<bool> = Var::new(false);

extern "C" fn note(signal: c_int) {
    PENDING.fetch_or(1 << signal, Ordering::SeqCst);
}

fn is_ours(action: &sigaction) -> bool {
    action.sa_sigaction == note as *const () as usize
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_set_signals() -> c_int {
    for (signal, displaced) in CAUGHT.into_iter().zip(&DISPLACED) {
        if (if signal == SIGWINCH { &rl_catch_sigwinch } else { &rl_catch_signals }).get() == 0 {
            continue;
        }
        // SAFETY: zeros are valid for both structures, and `note` is safe in a handler.
        unsafe {
            let (mut ours, mut theirs): (sigaction, sigaction) = zeroed();
            ours.sa_sigaction = note as *const () as usize;
            ours.sa_flags = if signal == SIGWINCH { libc::SA_RESTART } else { 0 };
            sigaction(signal, &raw const ours, &raw mut theirs);
            if theirs.sa_sigaction == libc::SIG_IGN && signal != SIGWINCH {
                sigaction(signal, &raw const theirs, null_mut());
            } else if !is_ours(&theirs) {
                displaced.set(Some(theirs));
            }
        }
    }
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_clear_signals() -> c_int {
    for (signal, displaced) in CAUGHT.into_iter().zip(&DISPLACED) {
        let Some(theirs) = displaced.replace(None) else { continue };
        // SAFETY: both are actions that the program has had.
        unsafe {
            let mut replaced = zeroed();
            sigaction(signal, &raw const theirs, &raw mut replaced);
            // One of its functions has set a new one meanwhile.
            if !is_ours(&replaced) {
                sigaction(signal, &raw const replaced, null_mut());
            }
        }
    }
    0
}

/// Gives the program its handlers back, and any signal that came too late for [`rl_check_signals`].
pub fn give_back() {
    rl_clear_signals();
    while let Some(signal) = take_pending() {
        raise(signal);
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_pending_signal() -> c_int {
    let pending = PENDING.load(Ordering::SeqCst);
    CAUGHT.into_iter().find(|signal| pending & 1 << signal != 0).unwrap_or(0)
}

fn take_pending() -> Option<c_int> {
    let signal = Some(rl_pending_signal()).filter(|&signal| signal != 0)?;
    PENDING.fetch_and(!(1 << signal), Ordering::SeqCst);
    Some(signal)
}

fn raise(signal: c_int) {
    // SAFETY: it takes any number.
    unsafe { libc::raise(signal) };
}

/// As if the terminal had sent it.
pub fn send(signal: c_int) {
    raise(signal);
    rl_check_signals();
}

/// Those that came while another program had the terminal were meant for that one.
pub fn forget_keyboard_signals() {
    PENDING.fetch_and(!(1 << SIGINT | 1 << SIGQUIT), Ordering::SeqCst);
}

fn has_handler(signal: c_int) -> bool {
    // SAFETY: sigaction only fills the structure, for which zeros are valid too.
    unsafe {
        let mut action: sigaction = zeroed();
        sigaction(signal, null(), &raw mut action);
        action.sa_sigaction != libc::SIG_DFL
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_check_signals() {
    while let Some(signal) = take_pending() {
        let was_catching = DISPLACED.iter().any(|displaced| displaced.get().is_some());
        rl_clear_signals();
        // A timer that the program handles must not put a new prompt on the screen at each tick.
        if signal == SIGWINCH || signal == SIGALRM && has_handler(signal) {
            pass_on_quietly(signal);
        } else {
            pass_on(signal);
        }
        if was_catching {
            rl_set_signals();
        }
    }
}

fn pass_on_quietly(signal: c_int) {
    let was_raw = signal == SIGALRM && State::TerminalPrepared.is_on();
    if signal == SIGWINCH {
        display::rl_resize_terminal();
    } else if was_raw {
        terminal::leave_raw_mode();
    }
    raise(signal);
    if was_raw {
        terminal::enter_raw_mode();
    }
}

/// If the program's handler returns, the line goes on below whatever it printed.
fn pass_on(signal: c_int) {
    State::HandlingSignal.set(true);
    if signal == SIGINT {
        rl_free_line_state();
    }
    if is_gnu() {
        rl_echo_signal_char(signal);
    }
    display::restore_terminal();
    State::HandlingSignal.set(false);
    raise(signal);
    WAS_TOLD_TO_END.set(matches!(signal, SIGTERM | SIGHUP) || !is_gnu() && matches!(signal, SIGINT | SIGQUIT));
    if link::IS_EDITING.get() {
        display::prepare_terminal();
        if !WAS_TOLD_TO_END.get() {
            display::update();
        }
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_echo_signal_char(signal: c_int) {
    let key = terminal::control_chars().map_or(0, |chars| match signal {
        SIGINT => chars.interrupt,
        SIGQUIT => chars.quit,
        SIGTSTP => chars.suspend,
        _ => 0,
    });
    if key != 0 && _rl_echoing_p.get() != 0 && settings::is_on("echo-control-characters") {
        display::release();
        output().write_bytes(&if key.is_ascii_control() { vec![b'^', key ^ 0x40] } else { vec![key] });
    }
}

/// Ending the daemon's read drops its undo list, search, macro and numeric argument. The text stays.
#[unsafe(no_mangle)]
extern "C" fn rl_free_line_state() {
    display::release();
}

#[unsafe(no_mangle)]
extern "C" fn rl_callback_sigcleanup() {
    rl_free_line_state();
}

#[unsafe(no_mangle)]
extern "C" fn rl_cleanup_after_signal() {
    display::restore_terminal();
    rl_clear_signals();
}

#[unsafe(no_mangle)]
extern "C" fn rl_reset_after_signal() {
    display::prepare_terminal();
    rl_set_signals();
}
