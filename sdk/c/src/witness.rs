//! Finds out whether a program's function wrote to the terminal, without asking the terminal where its cursor is.
//!
//! A write brings a terminal's modification time up to date once that is eight seconds old, so it is set back first.

use std::os::fd::BorrowedFd;

use nix::sys::stat::{fstat, futimens};
use nix::sys::time::TimeSpec;

const SET_BACK_SECONDS: libc::time_t = 16;

#[derive(Clone, Copy)]
pub struct Witness {
    terminal: BorrowedFd<'static>,
    time: libc::time_t,
}

impl Witness {
    /// `None` on a terminal that belongs to another user.
    pub fn post(terminal: BorrowedFd<'static>) -> Option<Self> {
        let time = fstat(terminal).ok()?.st_mtime - SET_BACK_SECONDS;
        futimens(terminal, &TimeSpec::UTIME_OMIT, &TimeSpec::new(time, 0)).ok()?;
        Some(Self { terminal, time })
    }

    pub fn saw_output(self) -> bool {
        !fstat(self.terminal).is_ok_and(|status| status.st_mtime == self.time)
    }
}
