//! Unix sockets that carry descriptors. No call blocks, and none raises `SIGPIPE`.

use std::io::{self, IoSlice};
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd, RawFd};
use std::path::Path;

use nix::sys::socket::{self, AddressFamily, ControlMessage, MsgFlags, SockFlag, SockType, UnixAddr};

pub use super::platform::peer;

/// The process at the other end, as the kernel saw it when the connection was made.
#[derive(Clone, Copy, Debug)]
pub struct Peer {
    pub uid: u32,
    /// `None` when it is in another PID namespace.
    pub pid: Option<u32>,
}

impl Peer {
    pub fn is_same_user(self) -> bool {
        self.uid == nix::unistd::geteuid().as_raw()
    }
}

/// Connects without waiting. `WouldBlock` means that the listener's queue is full.
pub fn connect(path: &Path) -> io::Result<OwnedFd> {
    let flags = SockFlag::SOCK_CLOEXEC | SockFlag::SOCK_NONBLOCK;
    let fd = socket::socket(AddressFamily::Unix, SockType::Stream, flags, None)?;
    socket::connect(fd.as_raw_fd(), &UnixAddr::new(path)?)?;
    Ok(fd)
}

/// Sends what fits of `bytes`, and `passed` with the first of them.
pub fn send(fd: BorrowedFd<'_>, bytes: &[u8], passed: Option<BorrowedFd<'_>>) -> io::Result<usize> {
    let flags = MsgFlags::MSG_NOSIGNAL | MsgFlags::MSG_DONTWAIT;
    let Some(passed) = passed else { return Ok(socket::send(fd.as_raw_fd(), bytes, flags)?) };
    let rights = [passed.as_raw_fd()];
    Ok(socket::sendmsg::<()>(
        fd.as_raw_fd(),
        &[IoSlice::new(bytes)],
        &[ControlMessage::ScmRights(&rights)],
        flags,
        None,
    )?)
}

/// Appends at most `limit` bytes to `bytes` and returns how many; 0 is the end of the stream. Of the descriptors that
/// came with them, the last replaces `passed` and the others are closed.
pub fn receive(
    fd: BorrowedFd<'_>,
    bytes: &mut Vec<u8>,
    limit: usize,
    passed: &mut Option<OwnedFd>,
) -> io::Result<usize> {
    bytes.reserve(limit);
    let mut data = libc::iovec { iov_base: bytes.spare_capacity_mut().as_mut_ptr().cast(), iov_len: limit };
    // Aligned room for a header and a few descriptors. The kernel closes those that do not fit.
    let mut control = [0_u64; 4];
    // SAFETY: an all-zero msghdr is valid.
    let mut message: libc::msghdr = unsafe { std::mem::zeroed() };
    message.msg_iov = &raw mut data;
    message.msg_iovlen = 1;
    message.msg_control = control.as_mut_ptr().cast();
    message.msg_controllen = size_of_val(&control) as _;
    // SAFETY: both buffers are as long as the header says. The kernel fills `count` bytes of the first, and puts in the
    // second well-formed control messages whose descriptors are new and ours.
    unsafe {
        let flags = libc::MSG_CMSG_CLOEXEC | libc::MSG_DONTWAIT;
        let count = nix::Error::result(libc::recvmsg(fd.as_raw_fd(), &raw mut message, flags))? as usize;
        bytes.set_len(bytes.len() + count);
        let header = libc::CMSG_FIRSTHDR(&raw const message);
        if !header.is_null() && (*header).cmsg_level == libc::SOL_SOCKET && (*header).cmsg_type == libc::SCM_RIGHTS {
            let length = (*header).cmsg_len as usize - libc::CMSG_LEN(0) as usize;
            for index in 0..length / size_of::<RawFd>() {
                let received = libc::CMSG_DATA(header).cast::<RawFd>().add(index).read_unaligned();
                *passed = Some(OwnedFd::from_raw_fd(received));
            }
        }
        Ok(count)
    }
}
