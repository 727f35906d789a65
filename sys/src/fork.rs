//! What this process has from the one that started it, and leaving that one.

use std::io;
use std::os::fd::{FromRawFd, OwnedFd, RawFd};

use nix::unistd::{ForkResult, fork};

/// Goes on in a child while this process exits, so that whoever started it has nothing left to wait for. The process
/// group stays. Call it before any thread is started.
pub fn reparent() -> io::Result<()> {
    // SAFETY: with one thread, the child is a whole copy of this process.
    match unsafe { fork() }? {
        ForkResult::Child => Ok(()),
        // SAFETY: it ends the process, and leaves the buffers and destructors to the child.
        ForkResult::Parent { .. } => unsafe { libc::_exit(0) },
    }
}

/// Takes over a descriptor that this process was started with, and keeps it from its children. Call it once for each,
/// before any other is opened.
pub fn inherited(fd: RawFd) -> io::Result<OwnedFd> {
    // SAFETY: F_SETFD takes an int, and fails unless the descriptor is open. Nothing in this process owns it yet.
    unsafe {
        nix::Error::result(libc::fcntl(fd, libc::F_SETFD, libc::FD_CLOEXEC))?;
        Ok(OwnedFd::from_raw_fd(fd))
    }
}
