//! What only Linux does this way.

use std::fs;
use std::io;
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::path::PathBuf;
use std::time::Instant;

use nix::sys::socket::{getsockopt, sockopt};
use nix::sys::stat::{major, makedev, minor};
use nix::sys::time::TimeSpec;

use super::socket::Peer;

pub fn peer(socket: BorrowedFd<'_>) -> io::Result<Peer> {
    let credentials = getsockopt(&socket, sockopt::PeerCredentials)?;
    Ok(Peer { uid: credentials.uid(), pid: u32::try_from(credentials.pid()).ok().filter(|&pid| pid != 0) })
}

/// A path that opens the very file that the descriptor refers to, in whatever mount namespace that is.
pub fn path_of(fd: BorrowedFd<'_>) -> PathBuf {
    format!("/proc/self/fd/{}", fd.as_raw_fd()).into()
}

/// Whether opening this device gives a different terminal each time: `/dev/tty`, `/dev/console`, `/dev/ptmx`, `/dev/tty0`.
pub fn is_alias(device: u64) -> bool {
    major(device) == 5 || device == makedev(4, 0)
}

/// The number and usual path of the terminal that a descriptor for an alias stands for.
pub fn real_device(fd: BorrowedFd<'_>) -> io::Result<(u64, PathBuf)> {
    let mut number: libc::c_uint = 0;
    // SAFETY: TIOCGDEV writes one unsigned int.
    nix::Error::result(unsafe { libc::ioctl(fd.as_raw_fd(), libc::TIOCGDEV, &raw mut number) })?;
    let number = u64::from(number);
    let path = match (major(number), minor(number)) {
        (136, index) => format!("/dev/pts/{index}").into(),
        (major, minor) => {
            let link = fs::read_link(format!("/sys/dev/char/{major}:{minor}"))?;
            PathBuf::from("/dev").join(link.file_name().unwrap_or_default())
        }
    };
    Ok((number, path))
}

/// How many threads a process has. One whose first thread has ended holds its files until the last has.
pub fn thread_count(pid: u32) -> usize {
    fs::read_dir(format!("/proc/{pid}/task")).map_or(0, Iterator::count)
}

/// The letter that `ps` shows for a process's state; `None` when it is gone.
pub fn process_state(pid: u32) -> Option<u8> {
    let mut stat = [0; 128];
    let length = io::Read::read(&mut fs::File::open(format!("/proc/{pid}/stat")).ok()?, &mut stat).ok()?;
    // The command's name, in parentheses, comes before the state and may hold any byte.
    let name_end = stat[..length].iter().rposition(|&byte| byte == b')')?;
    stat.get(name_end + 2).copied()
}

/// A process's arguments, each followed by a zero byte.
pub fn command_line(pid: u32) -> Option<Vec<u8>> {
    fs::read(format!("/proc/{pid}/cmdline")).ok()
}

/// Whether a process is in the same namespace of a kind, such as `pid`, as this one. True if that cannot be told.
pub fn shares_namespace(pid: u32, kind: &str) -> bool {
    let of = |process: &str| fs::read_link(format!("/proc/{process}/ns/{kind}")).ok();
    of("self").zip(of(&pid.to_string())).is_none_or(|(ours, theirs)| ours == theirs)
}

/// Whether the folder is on a kind of file system that other kernels may have mounted too.
pub fn is_on_network(folder: &std::path::Path) -> bool {
    const NFS_SMB_CIFS: [u32; 4] = [0x6969, 0x517b, 0xfe53_4d42, 0xff53_4d42];
    const AFS_CEPH_9P_FUSE: [u32; 5] = [0x5346_414f, 0x6b41_4653, 0x00c3_6400, 0x0102_1997, 0x6573_5546];
    const LUSTRE_GPFS_GFS2_OCFS2_BEEGFS: [u32; 5] = [0x0bd0_0bd0, 0x4750_4653, 0x0116_1970, 0x7461_636f, 0x1983_0326];
    let kinds = [&NFS_SMB_CIFS[..], &AFS_CEPH_9P_FUSE, &LUSTRE_GPFS_GFS2_OCFS2_BEEGFS].concat();
    nix::sys::statfs::statfs(folder).is_ok_and(|disk| kinds.contains(&(disk.filesystem_type().0 as u32)))
}

/// A text that differs each time the machine starts.
pub fn boot_id() -> Option<String> {
    fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()
}

/// Marks every descriptor above stderr to be closed by `exec`. Safe between `fork` and `exec`.
pub fn close_others_on_exec() {
    // SAFETY: the calls only set flags on descriptors; a number that is not open gives EBADF.
    unsafe {
        if libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) != 0 {
            for fd in 3..libc::sysconf(libc::_SC_OPEN_MAX).clamp(1024, 1 << 20) as libc::c_int {
                libc::fcntl(fd, libc::F_SETFD, libc::FD_CLOEXEC);
            }
        }
    }
}

/// Gives freed memory back to the system.
pub fn trim_memory() {
    #[cfg(target_env = "gnu")]
    // SAFETY: malloc_trim has no preconditions.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Makes large allocations go back to the system when they are freed. Otherwise glibc raises its thresholds to the
/// largest that it has seen, and each thread keeps up to twice that much, out of `trim_memory`'s reach.
pub fn release_large_allocations() {
    #[cfg(target_env = "gnu")]
    // SAFETY: mallopt has no preconditions.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 2 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 << 20);
    }
}

/// A descriptor that becomes readable at a set time.
#[derive(Debug)]
pub struct Alarm {
    fd: OwnedFd,
    time: Option<Instant>,
}

impl Alarm {
    pub fn new() -> io::Result<Self> {
        let flags = libc::TFD_CLOEXEC | libc::TFD_NONBLOCK;
        // SAFETY: the new descriptor belongs to nothing else.
        let fd =
            unsafe { OwnedFd::from_raw_fd(nix::Error::result(libc::timerfd_create(libc::CLOCK_MONOTONIC, flags))?) };
        Ok(Self { fd, time: None })
    }

    /// Costs no system call when the time is the one already set.
    pub fn set(&mut self, time: Option<Instant>) -> io::Result<()> {
        if std::mem::replace(&mut self.time, time) == time {
            return Ok(());
        }
        // A wait of zero would turn it off.
        let wait =
            time.map(|time| time.saturating_duration_since(Instant::now()).max(std::time::Duration::from_nanos(1)));
        let [it_value, it_interval] =
            [wait, None].map(|time| *TimeSpec::from_duration(time.unwrap_or_default()).as_ref());
        let setting = libc::itimerspec { it_value, it_interval };
        // SAFETY: the call reads one itimerspec, and writes nothing through a null pointer.
        nix::Error::result(unsafe {
            libc::timerfd_settime(self.fd.as_raw_fd(), 0, &raw const setting, std::ptr::null_mut())
        })?;
        Ok(())
    }
}

impl AsRawFd for Alarm {
    fn as_raw_fd(&self) -> std::os::fd::RawFd {
        self.fd.as_raw_fd()
    }
}

/// A descriptor that is readable whenever one of the given ones is.
pub fn any_of(descriptors: &[BorrowedFd<'_>]) -> io::Result<OwnedFd> {
    // SAFETY: the new descriptor belongs to nothing else.
    let set = unsafe { OwnedFd::from_raw_fd(nix::Error::result(libc::epoll_create1(libc::EPOLL_CLOEXEC))?) };
    for &fd in descriptors {
        set_member(std::os::fd::AsFd::as_fd(&set), fd, true)?;
    }
    Ok(set)
}

/// Adds a descriptor to a set made by [`any_of`], or removes it.
pub fn set_member(set: BorrowedFd<'_>, fd: BorrowedFd<'_>, member: bool) -> io::Result<()> {
    let operation = if member { libc::EPOLL_CTL_ADD } else { libc::EPOLL_CTL_DEL };
    let mut event = libc::epoll_event { events: libc::EPOLLIN as u32, u64: 0 };
    // SAFETY: both descriptors are open, and the event outlives the call.
    match nix::Error::result(unsafe { libc::epoll_ctl(set.as_raw_fd(), operation, fd.as_raw_fd(), &raw mut event) }) {
        Ok(_) | Err(nix::Error::EEXIST | nix::Error::ENOENT) => Ok(()),
        Err(error) => Err(error.into()),
    }
}
