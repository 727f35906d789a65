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

/// Closes the descriptors that this process was started with, but for the standard ones and `kept`. Call it before any
/// other is opened.
pub fn close_inherited(kept: Option<RawFd>) {
    let entries = std::fs::read_dir("/dev/fd").into_iter().flatten().flatten();
    let open: Vec<RawFd> = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect();
    for fd in open.into_iter().filter(|&fd| fd > 2 && Some(fd) != kept) {
        // SAFETY: nothing in this process owns it. The listing's own descriptor is closed already, and that is harmless.
        unsafe { libc::close(fd) };
    }
}
