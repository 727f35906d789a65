//! What keeps Rust and the C program from harming each other.

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};

use nix::errno::Errno;
use nix::sys::signal::{SigSet, SigmaskHow, Signal};

/// Gives `failure` in place of a panic, which must not unwind into C.
pub fn contained<T>(failure: T, action: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(action)).unwrap_or(failure)
}

/// The signals that wait while Rust code runs: all but those that a fault raises, and those of terminal access.
pub fn deferred_signals() -> SigSet {
    use Signal::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP, SIGTTIN, SIGTTOU};
    let mut signals = SigSet::all();
    for signal in [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP, SIGTTIN, SIGTTOU] {
        signals.remove(signal);
    }
    signals
}

/// As [`contained`], and no handler runs until `action` is over, so none can jump out of it or wait for a lock that it
/// holds. `errno` is left as it was.
pub fn shielded<T>(failure: T, action: impl FnOnce() -> T) -> T {
    let errno = Errno::last_raw();
    let mask = deferred_signals().thread_swap_mask(SigmaskHow::SIG_BLOCK);
    let result = contained(failure, action);
    let _ = mask.and_then(|mask| mask.thread_set_mask());
    Errno::set_raw(errno);
    result
}

/// Whether the program runs with more rights than its caller, whose environment is then not to be trusted.
pub fn is_privileged() -> bool {
    // SAFETY: getauxval only reads the process's own table.
    unsafe { libc::getauxval(libc::AT_SECURE) != 0 }
}

/// 0 or -1.
pub fn status(succeeded: bool) -> c_int {
    if succeeded { 0 } else { -1 }
}

/// A count as C's `int`.
pub fn count(number: usize) -> c_int {
    number.try_into().unwrap_or(c_int::MAX)
}

/// Stores a result, unless the program passed NULL for it.
///
/// # Safety
/// `place` is NULL or can be written.
pub unsafe fn store<T>(place: *mut T, value: T) -> bool {
    if !place.is_null() {
        // SAFETY: the caller's promise.
        unsafe { place.write(value) };
    }
    !place.is_null()
}
