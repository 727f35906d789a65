//! Signals turned into bytes on a pipe, for as long as a [`Signals`] lives.

use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};

use nix::fcntl::OFlag;
pub use nix::sys::signal::Signal;
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, raise, sigaction};

const FREE: i32 = -1;
/// The write ends of the listeners' pipes. A handler cannot take a lock, so the table is fixed.
static PIPES: [AtomicI32; 64] = [const { AtomicI32::new(FREE) }; 64];
static HANDLERS_RUNNING: AtomicUsize = AtomicUsize::new(0);
static CAUGHT: Mutex<Vec<Caught>> = Mutex::new(Vec::new());

struct Caught {
    signal: Signal,
    previous: SigAction,
    listeners: usize,
}

extern "C" fn forward(signal: libc::c_int) {
    let errno = nix::Error::last_raw();
    HANDLERS_RUNNING.fetch_add(1, SeqCst);
    for fd in PIPES.iter().map(|pipe| pipe.load(SeqCst)).filter(|&fd| fd != FREE) {
        // SAFETY: write is async-signal-safe, and a pipe is not closed while a handler runs.
        unsafe { libc::write(fd, [signal as u8].as_ptr().cast(), 1) };
    }
    HANDLERS_RUNNING.fetch_sub(1, SeqCst);
    nix::Error::set_raw(errno);
}

fn ours() -> SigAction {
    SigAction::new(SigHandler::Handler(forward), SaFlags::empty(), SigSet::empty())
}

fn install(signal: Signal, action: &SigAction) -> nix::Result<SigAction> {
    // SAFETY: the action is our own async-signal-safe handler, or one that the program had installed.
    unsafe { sigaction(signal, action) }
}

fn caught() -> MutexGuard<'static, Vec<Caught>> {
    CAUGHT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Catches signals until it is dropped; then the program's own handlers are back.
#[derive(Debug)]
pub struct Signals {
    signals: Vec<Signal>,
    slot: &'static AtomicI32,
    read_end: OwnedFd,
    _write_end: OwnedFd,
}

impl Signals {
    /// A signal that the program ignores, as under `nohup`, stays ignored.
    pub fn catch(signals: &[Signal]) -> io::Result<Self> {
        let (read_end, write_end) = nix::unistd::pipe2(OFlag::O_CLOEXEC | OFlag::O_NONBLOCK)?;
        let claim = |slot: &&AtomicI32| slot.compare_exchange(FREE, write_end.as_raw_fd(), SeqCst, SeqCst).is_ok();
        let slot = PIPES.iter().find(claim).ok_or_else(|| io::Error::other("too many reads are catching signals"))?;
        let mut listener = Self { signals: Vec::new(), slot, read_end, _write_end: write_end };
        for &signal in signals {
            let mut caught = caught();
            if let Some(known) = caught.iter_mut().find(|known| known.signal == signal) {
                known.listeners += 1;
            } else {
                let previous = install(signal, &ours())?;
                let harmless = matches!(signal, Signal::SIGWINCH | Signal::SIGCONT | Signal::SIGCHLD);
                if matches!(previous.handler(), SigHandler::SigIgn) && !harmless {
                    install(signal, &previous)?;
                    continue;
                }
                caught.push(Caught { signal, previous, listeners: 1 });
            }
            listener.signals.push(signal);
        }
        Ok(listener)
    }

    /// The next signal that has arrived, without waiting.
    pub fn take(&self) -> Option<Signal> {
        let mut number = [0];
        while nix::unistd::read(&self.read_end, &mut number) == Ok(1) {
            if let Some(&signal) = self.signals.iter().find(|&&signal| signal as u8 == number[0]) {
                return Some(signal);
            }
        }
        None
    }

    /// Lets a signal have the effect that it would have had: the program's handler runs, or the process stops or ends.
    pub fn pass_on(&self, signal: Signal) {
        self.uncaught(&[signal], || {
            let _ = raise(signal);
        });
    }

    /// Runs `action` with the program's own handling of these signals.
    pub fn uncaught<T>(&self, signals: &[Signal], action: impl FnOnce() -> T) -> T {
        // The lock is not held during `action`: a C program's handler may jump out of it.
        let swap = |to_ours: bool| {
            for known in caught().iter().filter(|known| signals.contains(&known.signal)) {
                let _ = install(known.signal, &if to_ours { ours() } else { known.previous });
            }
        };
        swap(false);
        let result = action();
        swap(true);
        result
    }
}

impl AsFd for Signals {
    /// Readable while a signal waits to be taken.
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.read_end.as_fd()
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        caught().retain_mut(|known| {
            known.listeners -= usize::from(self.signals.contains(&known.signal));
            if known.listeners == 0 {
                let replaced = install(known.signal, &known.previous);
                // A handler that the program installed in the meantime stays.
                let is_ours = |action: &SigAction| {
                    libc::sigaction::from(*action).sa_sigaction == libc::sigaction::from(ours()).sa_sigaction
                };
                if let Some(newer) = replaced.ok().filter(|action| !is_ours(action)) {
                    let _ = install(known.signal, &newer);
                }
            }
            known.listeners > 0
        });
        self.slot.store(FREE, SeqCst);
        while HANDLERS_RUNNING.load(SeqCst) > 0 {
            std::thread::yield_now();
        }
    }
}

/// Gives every signal its default action and unblocks it. Safe between `fork` and `exec`.
pub fn reset_all() {
    let default = SigAction::new(SigHandler::SigDfl, SaFlags::empty(), SigSet::empty());
    for signal in Signal::iterator() {
        // SIGKILL and SIGSTOP refuse, and have the default already.
        let _ = install(signal, &default);
    }
    let _ = SigSet::empty().thread_set_mask();
}

/// Makes the process ignore a signal, or stop ignoring it.
pub fn set_ignored(signal: Signal, ignored: bool) {
    let handler = if ignored { SigHandler::SigIgn } else { SigHandler::SigDfl };
    let _ = install(signal, &SigAction::new(handler, SaFlags::empty(), SigSet::empty()));
}
