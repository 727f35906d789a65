//! Starting processes, and looking at others.

use std::fs::File;
use std::io;
use std::os::fd::BorrowedFd;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use nix::fcntl::{FcntlArg, fcntl};
use nix::sys::signal::{Signal, kill, raise};
use nix::unistd::{Pid, getsid, setsid};

pub use super::platform::{release_large_allocations, trim_memory};
use super::{platform, signals, terminal};

/// Makes the command start in a session of its own, with default signal handling and only its standard descriptors.
pub fn detach(command: &mut Command) -> &mut Command {
    // SAFETY: the closure makes only async-signal-safe calls.
    unsafe {
        command.pre_exec(|| {
            setsid()?;
            signals::reset_all();
            platform::close_others_on_exec();
            Ok(())
        })
    }
}

/// Makes the command start in a session of its own, whose controlling terminal is the command's stdin.
pub fn on_own_terminal(command: &mut Command) -> &mut Command {
    // SAFETY: the closure makes only async-signal-safe calls, and TIOCSCTTY takes an int by value.
    unsafe {
        command.pre_exec(|| {
            setsid()?;
            nix::Error::result(libc::ioctl(0, libc::TIOCSCTTY, 0))?;
            Ok(())
        })
    }
}

/// Sends a signal as the terminal would for a key: to this process's group if the terminal controls it.
pub fn signal_job(terminal: BorrowedFd<'_>, signal: Signal) {
    // Neither call can fail for our own process.
    let _ = if terminal::is_controlling(terminal) { kill(Pid::from_raw(0), signal) } else { raise(signal) };
}

/// Whether job control or a signal has stopped the process.
pub fn is_stopped(pid: u32) -> bool {
    platform::process_state(pid) == Some(b'T')
}

/// Whether the process has ended, even if its parent has not yet collected it.
pub fn has_ended(pid: u32) -> bool {
    matches!(platform::process_state(pid), None | Some(b'Z' | b'X')) && platform::thread_count(pid) <= 1
}

/// Whether the process was started as `edclient daemon run`.
pub fn is_daemon(pid: u32) -> bool {
    runs_daemon(pid) == Some(true)
}

/// The same, but `None` for a process that is ending, which has no command line any more.
pub fn runs_daemon(pid: u32) -> Option<bool> {
    let line = platform::command_line(pid).filter(|line| !line.is_empty())?;
    Some(line.split(|&byte| byte == 0).skip(1).take(2).eq([&b"daemon"[..], b"run"]))
}

/// A name for the login session, and so the terminal, that a process is in. A later terminal with the same device
/// gets another.
pub fn session_name(pid: u32) -> Option<String> {
    static BOOT: std::sync::LazyLock<String> =
        std::sync::LazyLock::new(|| platform::boot_id().unwrap_or_default().chars().take(8).collect());
    let session = getsid(Some(Pid::from_raw(pid as i32))).ok()?;
    Some(format!("{}-{session}", *BOOT))
}

pub fn host_name() -> Option<String> {
    nix::unistd::gethostname().ok()?.into_string().ok()
}

fn whole_file() -> libc::flock {
    libc::flock { l_type: libc::F_WRLCK as _, l_whence: libc::SEEK_SET as _, l_start: 0, l_len: 0, l_pid: 0 }
}

/// Locks a file until the process ends or closes any descriptor of it. False if another process has the lock.
pub fn try_lock(file: &File) -> io::Result<bool> {
    match fcntl(file, FcntlArg::F_SETLK(&whole_file())) {
        Ok(_) => Ok(true),
        Err(nix::Error::EAGAIN | nix::Error::EACCES) => Ok(false),
        Err(error) => Err(error.into()),
    }
}

/// The process that has the file locked, by the kernel's word, if it can be seen from here. Never call it in that process.
pub fn lock_holder(path: &Path) -> Option<u32> {
    lock_on(path).filter(|lock| lock.l_pid > 0).map(|lock| lock.l_pid as u32)
}

/// Whether any process has the file locked, on whatever host. Never call it in that process.
pub fn is_locked(path: &Path) -> bool {
    lock_on(path).is_some()
}

fn lock_on(path: &Path) -> Option<libc::flock> {
    let mut lock = whole_file();
    fcntl(File::open(path).ok()?, FcntlArg::F_GETLK(&mut lock)).ok()?;
    (lock.l_type != libc::F_UNLCK as libc::c_short).then_some(lock)
}

/// Makes the command a job of its own, which has its stderr's terminal before it runs, as a shell's commands do.
pub fn in_foreground(command: &mut Command) -> &mut Command {
    let take_terminal = || {
        // SAFETY: these calls take no pointer. A terminal that has closed is for the program to find.
        unsafe {
            libc::signal(libc::SIGTTOU, libc::SIG_IGN);
            libc::tcsetpgrp(libc::STDERR_FILENO, libc::getpid());
            libc::signal(libc::SIGTTOU, libc::SIG_DFL);
        }
        Ok(())
    };
    // SAFETY: it makes only calls that are safe between `fork` and `exec`.
    unsafe { command.process_group(0).pre_exec(take_terminal) }
}
