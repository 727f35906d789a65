//! Reading keys: those that the program has queued, and then those of its input function.

use std::collections::VecDeque;
use std::ffi::{c_int, c_uint};
use std::os::fd::RawFd;
use std::time::{Duration, Instant};

use editd_protocol::Request;
use libc::{EOF, FILE};
use nix::errno::Errno;
use nix::sys::signal::SigmaskHow;
use nix::sys::time::TimeSpec;

use super::signals::{WAS_TOLD_TO_END, rl_check_signals, rl_pending_signal};
use super::{display, link, terminal};
use crate::boundary::deferred_signals;
use crate::locale;
use crate::readline::cells::{Global, Var, variables};
use crate::readline::memory::Owned;
use crate::readline::variables::{Hook, State, call, input, rl_done};
use crate::streams::Stream;

const READ_ERROR: c_int = -2;
const STUFFED_KEYS: usize = 512;
const BATCH_BYTES: usize = 4 << 10;
/// The last byte of the sequence that ends a paste.
const PASTE_END: u8 = b'~';

type Getc = extern "C" fn(*mut FILE) -> c_int;

variables! {
    rl_getc_function: Option<Getc> = Some(rl_getc);
    rl_event_hook: Hook = None;
    rl_signal_event_hook: Hook = None;
    rl_timeout_event_hook: Hook = None;
    rl_input_available_hook: Hook = None;
    rl_pending_input: c_int = 0;
    rl_num_chars_to_read: c_int = 0;
}

static STUFFED: Global<VecDeque<c_int>> = Global::new();
static HAS_STUFFED: Var<bool> = Var::new(false);
/// How often `rl_event_hook` is called.
static TICK: Var<Duration> = Var::new(Duration::from_millis(100));
/// How long a line may take, and when the present one's time is up.
static TIMEOUT: Var<Option<Duration>> = Var::new(None);
static DEADLINE: Var<Option<Instant>> = Var::new(None);

pub fn start_timer() {
    State::TimedOut.set(false);
    DEADLINE.set(TIMEOUT.get().and_then(|timeout| Instant::now().checked_add(timeout)));
}

fn has_timed_out() -> bool {
    if !State::TimedOut.is_on() && DEADLINE.get().is_some_and(|deadline| deadline <= Instant::now()) {
        State::TimedOut.set(true);
        call(rl_timeout_event_hook.get());
    }
    State::TimedOut.is_on()
}

/// Waits until there is a key, and says so; or until the daemon, a signal or a time limit has been seen to.
fn wait(input: RawFd, limit: Option<Instant>) -> bool {
    let (daemon, due) = link::source().unwrap_or((-1, None));
    let mut sources = [input, daemon].map(|fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 });
    let until = [limit, due, DEADLINE.get()].into_iter().flatten().min();
    let time = until.map(|until| TimeSpec::from(until.saturating_duration_since(Instant::now())));
    let time = time.as_ref().map_or(std::ptr::null(), |time| std::ptr::from_ref(time.as_ref()));
    // No signal may come between the look for one and the wait.
    let Ok(mask) = deferred_signals().thread_swap_mask(SigmaskHow::SIG_BLOCK) else { return true };
    // SAFETY: each pointer is to a value of the type and size that ppoll takes.
    let mut poll = || unsafe { libc::ppoll(sources.as_mut_ptr(), 2, time, mask.as_ref()) };
    let ready = if rl_pending_signal() != 0 { -1 } else { poll() };
    let _ = mask.thread_set_mask();
    if ready < 0 || rl_pending_signal() != 0 {
        rl_check_signals();
        call(rl_signal_event_hook.get());
        return false;
    }
    if sources[0].revents == 0 {
        link::catch_up();
        if daemon >= 0 && !link::IS_EDITING.get() {
            display::write_plainly();
        }
    }
    sources[0].revents != 0
}

/// Waits for a key as [`wait`] does, in the program's way if it has one.
pub fn wait_for_key(limit: Option<Instant>) -> bool {
    let Some(is_available) = rl_input_available_hook.get() else {
        return has_queued() || wait(input().descriptor, limit);
    };
    let has_key = has_queued() || is_available() > 0;
    if !has_key {
        wait(-1, Some(Instant::now() + TICK.get() / 10));
    }
    has_key
}

fn read_byte(input: RawFd) -> nix::Result<Option<u8>> {
    let mut byte = 0_u8;
    // SAFETY: there is room for one byte.
    Ok((Errno::result(unsafe { libc::read(input, (&raw mut byte).cast(), 1) })? > 0).then(|| terminal::as_typed(byte)))
}

#[unsafe(no_mangle)]
extern "C" fn rl_getc(stream: *mut FILE) -> c_int {
    // SAFETY: by the interface, the stream is open.
    let input = unsafe { Stream::of(stream) }.descriptor;
    // The callback interface calls when there is a key, and a plain line has nothing else to wait for.
    let mut is_ready = DEADLINE.get().is_none() && (State::Callback.is_on() || !link::IS_EDITING.get()) || input < 0;
    WAS_TOLD_TO_END.set(false);
    while !has_timed_out() && !WAS_TOLD_TO_END.get() {
        if std::mem::take(&mut is_ready) || wait(input, None) {
            match read_byte(input) {
                Ok(byte) => return byte.map_or(EOF, c_int::from),
                Err(Errno::EINTR) => {
                    rl_check_signals();
                    call(rl_signal_event_hook.get());
                }
                Err(Errno::EAGAIN) => {}
                Err(_) => return if State::ReadingCommand.is_on() { READ_ERROR } else { EOF },
            }
        }
    }
    EOF
}

pub fn has_queued() -> bool {
    rl_pending_input.get() != 0 || HAS_STUFFED.get()
}

fn take_queued() -> Option<c_int> {
    let pending = rl_pending_input.get();
    rl_clear_pending_input();
    let unstuff = |stuffed: &mut VecDeque<_>| stuffed.pop_front().inspect(|_| HAS_STUFFED.set(!stuffed.is_empty()));
    if pending != 0 { Some(pending) } else { HAS_STUFFED.get().then(|| STUFFED.with(unstuff))? }
}

/// The next byte. `None` at the end of input or of the time, and when a hook has set `rl_done`.
pub fn next_byte() -> Option<u8> {
    while let Some(hook) = rl_event_hook.get().filter(|_| !has_queued() && !State::Callback.is_on()) {
        if wait_for_key(Some(Instant::now() + TICK.get())) {
            break;
        }
        hook();
        if rl_done.get() != 0 || has_timed_out() {
            return None;
        }
    }
    let key = take_queued().unwrap_or_else(|| rl_getc_function.get().unwrap_or(rl_getc)(input().file));
    rl_check_signals();
    (key >= 0).then_some(key as u8)
}

/// Sends the daemon a key, with those that wait behind it and cannot be the next reader's.
pub fn feed(first: u8) {
    display::resume();
    let mut keys = vec![first];
    let is_ours = rl_getc_function.get().is_none_or(|getc| std::ptr::fn_addr_eq(getc, rl_getc as Getc));
    if is_ours && !has_queued() && rl_num_chars_to_read.get() <= 0 {
        let input = input();
        let waiting = input.terminal().and_then(|fd| editd_sys::terminal::bytes_waiting(fd).ok()).unwrap_or(0);
        if let Some(stops) = (waiting > 0).then(|| link::with_read(|read| read.stop_after.clone())?).flatten() {
            let stops = if stops.is_empty() { vec![PASTE_END] } else { stops };
            while keys.len() <= waiting.min(BATCH_BYTES) && keys.last().is_some_and(|last| !stops.contains(last)) {
                let Ok(Some(byte)) = read_byte(input.descriptor) else { break };
                keys.push(byte);
            }
        }
    }
    link::send([Request::Input(keys)]);
}

/// Inside a function the key comes through the daemon, which may have it already or be recording a macro.
#[unsafe(no_mangle)]
pub extern "C" fn rl_read_key() -> c_int {
    let opened = link::OPENED.get();
    let set_in_function = |on| link::with_read(|read| std::mem::replace(&mut read.in_function, on));
    if has_queued() || link::with_read(|read| read.in_function) != Some(true) {
        return next_byte().map_or(EOF, c_int::from);
    }
    set_in_function(false);
    link::send([Request::ReadKey, link::barrier()]);
    let key = loop {
        if let Some(key) = link::with_read(|read| read.key.take()).flatten() {
            break locale::encode(&key);
        }
        match next_byte() {
            Some(byte) if link::OPENED.get() == opened && link::send([Request::Input(vec![byte])]) => {}
            byte => break byte.into_iter().collect(),
        }
    };
    if link::OPENED.get() == opened {
        set_in_function(true);
    }
    key.iter().skip(1).for_each(|&byte| _ = rl_stuff_char(byte.into()));
    key.first().map_or(EOF, |&byte| byte.into())
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_stuff_char(key: c_int) -> c_int {
    HAS_STUFFED.set(true);
    STUFFED.with(|stuffed| (stuffed.len() < STUFFED_KEYS).then(|| stuffed.push_back(key))).is_some().into()
}

#[unsafe(no_mangle)]
extern "C" fn rl_execute_next(key: c_int) -> c_int {
    rl_pending_input.set(key);
    State::InputPending.set(key != 0);
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_clear_pending_input() -> c_int {
    rl_execute_next(0)
}

#[unsafe(no_mangle)]
extern "C" fn rl_push_macro_input(text: Owned) {
    let text = text.into_vec().unwrap_or_default();
    HAS_STUFFED.set(HAS_STUFFED.get() || !text.is_empty());
    STUFFED.with(|stuffed| text.iter().rev().for_each(|&byte| stuffed.push_front(byte.into())));
}

#[unsafe(no_mangle)]
extern "C" fn rl_set_keyboard_input_timeout(microseconds: c_int) -> c_int {
    let old = TICK.get();
    TICK.set(microseconds.try_into().map_or(old, Duration::from_micros));
    old.as_micros() as c_int
}

#[unsafe(no_mangle)]
extern "C" fn rl_set_timeout(seconds: c_uint, microseconds: c_uint) -> c_int {
    let timeout = Duration::from_secs(seconds.into()) + Duration::from_micros(microseconds.into());
    TIMEOUT.set(Some(timeout).filter(|timeout| !timeout.is_zero()));
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_timeout_remaining(seconds: Option<&mut c_uint>, microseconds: Option<&mut c_uint>) -> c_int {
    let Some(deadline) = DEADLINE.get() else { return -1 };
    let Some(left) = deadline.checked_duration_since(Instant::now()) else { return 0 };
    if let Some((seconds, microseconds)) = seconds.zip(microseconds) {
        (*seconds, *microseconds) = (left.as_secs() as c_uint, left.subsec_micros());
    }
    1
}
