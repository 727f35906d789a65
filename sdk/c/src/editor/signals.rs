//! Signals during a read. The library installs no handler: signals are blocked, a `signalfd` shows that one is pending,
//! and it is let through once the terminal is ready for whatever the program will do.

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU8, Ordering};

use libc::{
    SIGALRM, SIGCONT, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGTSTP, SIGUSR1, SIGUSR2, SIGWINCH, sigset_t,
};

/// What letting some signals through will do.
#[derive(Clone, Copy, Default)]
pub struct Effect {
    /// libedit's `read` would fail with `EINTR`.
    pub interrupts: bool,
    /// The program may stop, end, or jump out of a handler.
    pub may_leave: bool,
    /// The shell will have had the terminal.
    pub needs_redraw: bool,
}

impl Effect {
    /// `is_managed` is `EL_SIGNAL`, under which libedit's own handlers decide for some signals.
    pub fn of(signal: c_int, is_managed: bool) -> Self {
        let action = action_of(signal);
        let is_ignored = action.sa_sigaction == libc::SIG_IGN;
        let interrupts = match signal {
            SIGWINCH | SIGCONT | SIGTSTP if is_managed => false,
            SIGINT | SIGQUIT | SIGHUP | SIGTERM if is_managed => true,
            _ => is_handled(signal) && action.sa_flags & libc::SA_RESTART == 0,
        };
        // The others come often and ask for nothing, as SIGCHLD and SIGPROF do.
        let is_urgent =
            matches!(signal, SIGINT | SIGQUIT | SIGHUP | SIGTERM | SIGTSTP | SIGALRM | SIGPIPE | SIGUSR1 | SIGUSR2);
        let needs_redraw = signal == SIGCONT || signal == SIGTSTP && !is_ignored;
        Self { interrupts, may_leave: is_urgent && !is_ignored, needs_redraw }
    }

    /// Of the pending signals that the program does not block; `None` if there are none.
    pub fn of_pending(program_mask: &sigset_t, is_managed: bool) -> Option<Self> {
        let mut pending = *program_mask;
        // SAFETY: sigpending fills a set.
        unsafe { libc::sigpending(&raw mut pending) };
        let arrived = unblocked(program_mask).filter(|&signal| contains(&pending, signal));
        arrived.map(|signal| Self::of(signal, is_managed)).reduce(|one, other| Self {
            interrupts: one.interrupts || other.interrupts,
            may_leave: one.may_leave || other.may_leave,
            needs_redraw: one.needs_redraw || other.needs_redraw,
        })
    }
}

fn action_of(signal: c_int) -> libc::sigaction {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: sigaction only fills the structure, for which zeros are valid too.
    unsafe {
        libc::sigaction(signal, std::ptr::null(), action.as_mut_ptr());
        action.assume_init()
    }
}

pub fn is_handled(signal: c_int) -> bool {
    !matches!(action_of(signal).sa_sigaction, libc::SIG_IGN | libc::SIG_DFL)
}

pub fn contains(set: &sigset_t, signal: c_int) -> bool {
    // SAFETY: sigismember reads a set.
    unsafe { libc::sigismember(set, signal) == 1 }
}

fn unblocked(mask: &sigset_t) -> impl Iterator<Item = c_int> {
    (1..=libc::SIGRTMAX()).filter(|&signal| !contains(mask, signal))
}

/// A descriptor that is readable while a signal that the program does not block is pending. It is never read.
pub struct Watch(OwnedFd);

impl Watch {
    pub fn new(program_mask: &sigset_t) -> std::io::Result<Self> {
        let mut watched = *program_mask;
        // SAFETY: the calls fill and read one set, and the new descriptor is nobody else's.
        unsafe {
            libc::sigemptyset(&raw mut watched);
            unblocked(program_mask).for_each(|signal| _ = libc::sigaddset(&raw mut watched, signal));
            let descriptor = nix::Error::result(libc::signalfd(-1, &raw const watched, libc::SFD_CLOEXEC))?;
            Ok(Self(OwnedFd::from_raw_fd(descriptor)))
        }
    }

    pub fn descriptor(&self) -> c_int {
        self.0.as_raw_fd()
    }
}

/// Whether another thread may take a signal in place of the one that reads.
pub fn has_other_threads() -> bool {
    // SAFETY: where the C library has this symbol, it is a byte that lasts as long as the process.
    static IS_ALONE: LazyLock<Option<&AtomicU8>> = LazyLock::new(|| unsafe {
        libc::dlsym(libc::RTLD_DEFAULT, c"__libc_single_threaded".as_ptr()).cast::<AtomicU8>().as_ref()
    });
    IS_ALONE.is_none_or(|flag| flag.load(Ordering::Relaxed) == 0)
}
