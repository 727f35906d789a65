//! The system calls that the daemon and its clients share, behind safe functions, and the paths that they agree on.
//!
//! This crate is internal to editd: its interface can change in any release.

#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
#[path = "linux.rs"]
mod platform;
#[cfg(not(target_os = "linux"))]
compile_error!("editd runs on Linux; a port supplies the functions of linux.rs");

pub mod fork;
pub mod modes;
pub mod paths;
pub mod peek;
pub mod process;
pub mod signals;
pub mod socket;
mod stop_probe;
pub mod terminal;

pub use modes::ModesExt;
pub use platform::{Alarm, any_of, set_member};
pub use stop_probe::StopProbe;

use std::io;
use std::os::fd::BorrowedFd;
use std::time::Instant;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

/// Waits until one of the descriptors has input or has closed, and says which. All false means that the deadline
/// passed. A signal gives `ErrorKind::Interrupted`.
pub fn wait_readable<const N: usize>(
    descriptors: [Option<BorrowedFd<'_>>; N],
    deadline: Option<Instant>,
) -> io::Result<[bool; N]> {
    let mut polled: Vec<_> = descriptors.iter().flatten().map(|&fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
    poll(&mut polled, timeout_until(deadline))?;
    let mut ready = polled.iter().map(|fd| fd.any().unwrap_or(true));
    Ok(descriptors.map(|fd| fd.is_some() && ready.next() == Some(true)))
}

/// Counts a wait that a signal cut short as over, for a loop that looks again anyway.
pub fn allow_interruption(waited: io::Result<()>) -> io::Result<()> {
    waited.or_else(|error| if error.kind() == io::ErrorKind::Interrupted { Ok(()) } else { Err(error) })
}

/// Whether the descriptor has input or has closed.
pub fn is_readable(fd: BorrowedFd<'_>) -> bool {
    poll(&mut [PollFd::new(fd, PollFlags::POLLIN)], PollTimeout::ZERO).is_ok_and(|ready| ready > 0)
}

/// Waits until the descriptor takes output or has closed; false when the deadline passed.
pub fn wait_writable(fd: BorrowedFd<'_>, deadline: Option<Instant>) -> io::Result<bool> {
    Ok(poll(&mut [PollFd::new(fd, PollFlags::POLLOUT)], timeout_until(deadline))? > 0)
}

/// Whether the other end of a socket or terminal has gone.
pub fn has_hung_up(fd: BorrowedFd<'_>) -> bool {
    poll(&mut [PollFd::new(fd, PollFlags::empty())], PollTimeout::ZERO).is_ok_and(|ready| ready > 0)
}

/// Writes all the bytes, even to a descriptor that another program has left non-blocking.
pub fn write_all(fd: BorrowedFd<'_>, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match nix::unistd::write(fd, bytes) {
            Ok(count) => bytes = &bytes[count..],
            Err(nix::Error::EINTR) => {}
            Err(nix::Error::EAGAIN) => drop(wait_writable(fd, None)),
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

fn timeout_until(deadline: Option<Instant>) -> PollTimeout {
    deadline.map_or(PollTimeout::NONE, |deadline| {
        let milliseconds = deadline.saturating_duration_since(Instant::now()).as_micros().div_ceil(1000);
        PollTimeout::try_from(milliseconds).unwrap_or(PollTimeout::MAX)
    })
}
