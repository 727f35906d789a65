//! Questions to a terminal, and a second way into it.

use std::fs::OpenOptions;
use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use editd_protocol::{Device, Modes, Size};
use nix::sys::stat::fstat;
use nix::unistd::{getpgrp, tcgetpgrp};

use super::platform;
use crate::ModesExt;

pub fn size(fd: BorrowedFd<'_>) -> Size {
    let mut window = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: TIOCGWINSZ writes one winsize; on failure it stays zero, which means unknown.
    unsafe { libc::ioctl(fd.as_raw_fd(), libc::TIOCGWINSZ, &raw mut window) };
    Size { rows: window.ws_row, columns: window.ws_col }
}

pub fn set_size(fd: BorrowedFd<'_>, size: Size) -> io::Result<()> {
    let window = libc::winsize { ws_row: size.rows, ws_col: size.columns, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: TIOCSWINSZ reads one winsize.
    nix::Error::result(unsafe { libc::ioctl(fd.as_raw_fd(), libc::TIOCSWINSZ, &raw const window) })?;
    Ok(())
}

/// How many bytes can be read at once.
pub fn bytes_waiting(fd: BorrowedFd<'_>) -> io::Result<usize> {
    let mut count: libc::c_int = 0;
    // SAFETY: FIONREAD writes one int.
    nix::Error::result(unsafe { libc::ioctl(fd.as_raw_fd(), libc::FIONREAD, &raw mut count) })?;
    Ok(count as usize)
}

pub fn device(fd: BorrowedFd<'_>) -> io::Result<Device> {
    let stat = fstat(fd)?;
    Ok(Device { filesystem: stat.st_dev, number: stat.st_rdev })
}

/// Opens the same terminal again for reading and writing, non-blocking. The flag belongs to the new descriptor alone,
/// so it cannot leak to the user's shell. Fails for an alias such as `/dev/tty`: see [`resolve_alias`].
pub fn reopen(fd: BorrowedFd<'_>) -> io::Result<(OwnedFd, Device)> {
    let wanted = device(fd)?;
    if !fd.is_terminal() || platform::is_alias(wanted.number) {
        return Err(io::Error::other("it is not a terminal's own device"));
    }
    Ok((open_device(&platform::path_of(fd), wanted.number)?, wanted))
}

/// For a descriptor of `/dev/tty`, opens the device that it stands for. `None` for any other, or if that is not allowed.
pub fn resolve_alias(fd: BorrowedFd<'_>) -> Option<OwnedFd> {
    platform::is_alias(device(fd).ok()?.number).then_some(())?;
    let (number, path) = platform::real_device(fd).ok()?;
    // In a container the same number can be another terminal; only our own answers tcgetpgrp alike.
    open_device(&path, number).ok().filter(|real| tcgetpgrp(real) == tcgetpgrp(fd))
}

/// Whether `/dev/tty` or a like name was opened, and not the terminal's own device.
pub fn is_alias(device: Device) -> bool {
    platform::is_alias(device.number)
}

fn open_device(path: &Path, number: u64) -> io::Result<OwnedFd> {
    let file = OpenOptions::new().read(true).write(true).custom_flags(libc::O_NOCTTY | libc::O_NONBLOCK).open(path)?;
    if device(file.as_fd())?.number != number {
        return Err(io::Error::other("its name now belongs to another device"));
    }
    Ok(file.into())
}

/// Whether this is the controlling terminal of this process, and so under job control.
pub fn is_controlling(fd: BorrowedFd<'_>) -> bool {
    tcgetpgrp(fd).is_ok()
}

/// Whether this process is a background job on the terminal.
pub fn in_background(fd: BorrowedFd<'_>) -> bool {
    tcgetpgrp(fd).is_ok_and(|group| group != getpgrp())
}

/// Stops a background job until `fg`, as reading would. Fails as reading would if nothing can continue the job, and
/// with `ErrorKind::Interrupted` when a signal was handled.
pub fn wait_for_foreground(fd: BorrowedFd<'_>) -> io::Result<()> {
    if in_background(fd) {
        // The kernel applies job control before it looks at the length, so no key is taken.
        match nix::unistd::read(fd, &mut []) {
            Ok(_) | Err(nix::Error::EAGAIN) => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

/// The bytes that were typed while the terminal was still in line mode. The kernel stores an end-of-file character
/// among them as a zero byte.
#[derive(Debug, Default)]
pub struct TypedAhead {
    count: usize,
    eof: u8,
}

impl TypedAhead {
    /// Call it right after leaving the `original` modes.
    pub fn of(fd: BorrowedFd<'_>, original: &Modes) -> Self {
        let count = if original.is_line_mode() { bytes_waiting(fd).unwrap_or(0) } else { 0 };
        Self { count, eof: original.control_chars().eof }
    }

    /// Puts the end-of-file character back into bytes that were just read.
    pub fn restore(&mut self, bytes: &mut [u8]) {
        let early = self.count.min(bytes.len());
        bytes[..early].iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = self.eof);
        self.count -= early;
    }
}

/// Undoes a Ctrl-S, as the kernel does when it sees Ctrl-C.
pub fn restart_output(fd: BorrowedFd<'_>) {
    use nix::sys::termios::{FlowArg, tcflow};
    // TCOON alone undoes only a TCOOFF.
    let _ = tcflow(fd, FlowArg::TCOOFF).and_then(|()| tcflow(fd, FlowArg::TCOON));
}
