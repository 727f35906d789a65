//! The process that stands between one shell and the daemon.

use std::ffi::CStr;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, RawFd};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;
use std::{env, fs};

use editd_sys::{self as sys, process};
use rustix::process::{Pid, PidfdFlags, pidfd_open};

use super::channel::{self, Channel};
use super::commands::{Commands, Listed};
use super::connection::ShellConnection;
use super::message::Field;
use super::walk::Walk;
use crate::failure::{Failure, Outcome};

/// The scripts look for this name before they write, since a process id can be used again.
const PROCESS_NAME: &CStr = c"editd-shell";
/// How often to look for the shell, on a kernel that cannot announce its end.
const LOOK_EVERY: Duration = Duration::from_secs(1);

pub fn executable() -> Result<PathBuf, Failure> {
    editd::daemon::own_executable().ok_or_else(|| Failure::new("cannot find this program's own path; mount /proc"))
}

/// The helper is no child of the shell, so `jobs` and `wait` do not know it. It gets a process group of its own, out of
/// reach of Ctrl-C, but stays in the session, by which the daemon knows the terminal.
pub fn start(shell: u32) -> Outcome {
    let arguments = ["hook", "serve", &shell.to_string()];
    // After `exec bash`, the helper of the shell that was replaced is still there.
    let earlier = env::var(super::HOOK_VARIABLE).ok().and_then(|pid| pid.parse().ok());
    if let Some(earlier) = earlier.filter(|&pid| has_arguments(pid, &arguments)) {
        let _ = channel::dismiss(earlier);
    }
    let mut command = Command::new(executable()?);
    command.args(arguments).current_dir("/").process_group(0);
    for name in ["EDITD_SOCKET", "EDITD_DATA_DIR"] {
        command.envs(env::var_os(name).and_then(|path| Some((name, std::path::absolute(path).ok()?))));
    }
    let failed = |cause: io::Error| Failure::new(format!("cannot start the shell's helper: {cause}"));
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().map_err(failed)?;
    child.stdout.take().map(|mut ready| ready.read_exact(&mut [0])).transpose().map_err(failed)?;
    writeln!(io::stdout(), "{}", child.id())?;
    Ok(ExitCode::SUCCESS)
}

fn has_arguments(pid: u32, arguments: &[&str]) -> bool {
    let ending = format!("\0{}\0", arguments.join("\0"));
    fs::read(format!("/proc/{pid}/cmdline")).is_ok_and(|line| line.ends_with(ending.as_bytes()))
}

pub fn serve(shell: u32) -> Outcome {
    close_inherited();
    nix::sys::prctl::set_name(PROCESS_NAME).map_err(io::Error::from)?;
    let end = Pid::from_raw(shell as i32).and_then(|pid| pidfd_open(pid, PidfdFlags::empty()).ok());
    let mut helper = Helper::new(Channel::open()?);
    loop {
        // Looked at first, so that the shell's last words are read.
        let has_ended = end.as_ref().map_or_else(|| process::has_ended(shell), |end| sys::is_readable(end.as_fd()));
        if !helper.take_fields() || has_ended {
            helper.connection.close();
            return Ok(ExitCode::SUCCESS);
        }
        helper.connection.work();
        let sources: Vec<_> = end.iter().map(AsFd::as_fd).chain([helper.channel.as_fd()]).collect();
        helper.connection.wait(&sources, end.is_none().then_some(LOOK_EVERY));
    }
}

/// A pipe or a lock that the shell closes later must not stay open here.
fn close_inherited() {
    let entries = fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
    let open: Vec<RawFd> = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect();
    open.into_iter().filter(|&fd| fd > 2).for_each(|fd| _ = nix::unistd::close(fd));
}

struct Helper {
    channel: Channel,
    connection: ShellConnection,
    commands: Commands,
    walk: Walk,
    text: String,
    stamp: String,
}

impl Helper {
    fn new(channel: Channel) -> Self {
        let (connection, commands, walk, text, stamp) = Default::default();
        Self { channel, connection, commands, walk, text, stamp }
    }

    /// False when told to quit.
    fn take_fields(&mut self) -> bool {
        for field in self.channel.receive() {
            match field {
                Field::Clock(time) => self.commands.facts.clock = Some(time),
                Field::ElapsedMs(elapsed) => self.commands.facts.elapsed_ms = Some(elapsed),
                Field::Directory(path) => self.commands.facts.directory = Some(path).filter(|path| !path.is_empty()),
                Field::Text(text) => self.text = text,
                Field::Stamp(stamp) => self.stamp = stamp,
                Field::Start => self.commands.start(&self.text),
                Field::StartListed { may_hide } => self.commands.start_listed(self.listed(), may_hide),
                Field::PromptListed(status) => self.commands.prompt_listed(self.listed(), status),
                Field::Finish(status) => self.commands.finish(status),
                Field::Reset => self.walk = Walk::default(),
                Field::Step { older, number } => self.step(older, number),
                Field::Quit => return false,
            }
            self.commands.requests.drain(..).for_each(|request| self.connection.push(request));
        }
        true
    }

    fn listed(&self) -> Listed {
        Listed::parse(&self.text, &self.stamp)
    }

    fn step(&mut self, older: bool, number: u64) {
        let shown = std::mem::take(&mut self.text);
        let step = if older {
            self.walk.older(shown, |options| self.connection.search(options))
        } else {
            self.walk.newer(shown)
        };
        self.channel.reply(number, &step);
    }
}
