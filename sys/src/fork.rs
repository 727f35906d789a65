//! Leaving the process that started this one.

use std::io;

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
