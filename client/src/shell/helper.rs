//! The process that stands between one shell and the daemon.

use std::collections::HashSet;
use std::ffi::CStr;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, RawFd};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;
use std::{env, fs};

use editd::history::{Filter, SearchOption};
use editd_protocol::history::HistoryRequest;
use editd_sys::{self as sys, process};
use rustix::process::{Pid, PidfdFlags, pidfd_open};

use super::channel::{self, Channel};
use super::commands::{Commands, is_comment};
use super::connection::ShellConnection;
use super::listing::{self, Listed};
use super::message::{Field, Question};
use super::recall::{OwnList, Recall, Sources};
use super::report::Report;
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
        let _ = channel::tell(earlier, "quit");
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
    let mut helper = Helper::new(shell, Channel::open()?);
    let end = Pid::from_raw(shell as i32).and_then(|pid| pidfd_open(pid, PidfdFlags::empty()).ok());
    loop {
        // Looked at first, so that the shell's last words are read.
        let has_ended = end.as_ref().map_or_else(|| process::has_ended(shell), |end| sys::is_readable(end.as_fd()));
        if !helper.take_fields() || has_ended {
            helper.connection.close();
            return Ok(ExitCode::SUCCESS);
        }
        helper.connection.work();
        helper.pass_on_warnings();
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
    shell: u32,
    channel: Channel,
    connection: ShellConnection,
    commands: Commands,
    recall: Recall,
    text: String,
    stamp: String,
    history_file: Option<PathBuf>,
    warned: HashSet<String>,
    /// Those that the shell has yet to print.
    unread: Vec<String>,
}

impl Helper {
    fn new(shell: u32, channel: Channel) -> Self {
        let (connection, commands, text, stamp, history_file, warned, unread) = Default::default();
        Self { shell, channel, connection, commands, recall: Recall::new(), text, stamp, history_file, warned, unread }
    }

    /// False when told to quit.
    fn take_fields(&mut self) -> bool {
        for field in self.channel.receive() {
            match field {
                Field::Clock(time) => self.commands.facts.clock = Some(time),
                Field::ElapsedMs(elapsed) => self.commands.facts.elapsed_ms = Some(elapsed),
                Field::Directory(path) => self.commands.facts.directory = Some(path).filter(|path| !path.is_empty()),
                Field::File(path) => self.history_file = (!path.is_empty()).then(|| path.into()),
                Field::Private(is_private) => self.commands.facts.is_private = is_private,
                Field::Text(text) => self.text = text,
                Field::Stamp(stamp) => self.stamp = stamp,
                Field::Start => self.commands.start(&self.text),
                Field::StartListed { may_hide } => self.commands.start_listed(self.newest_listed(), may_hide),
                Field::RanListed(status) => self.commands.ran_listed(&listing::parse(&self.text, &self.stamp), status),
                Field::PromptListed(status) => self.prompt_listed(status),
                Field::Finish(status) => self.commands.finish(status),
                Field::Reset => self.recall.reset(),
                Field::Suggestion(text) => self.recall.suggestion = text,
                Field::Shown => self.commands.requests.extend(self.unread.drain(..).map(HistoryRequest::Shown)),
                Field::BeforeCursor(text) => self.recall.line.before_cursor = text,
                Field::Count(count) => self.recall.count = Some(count),
                Field::Ask(question, number) => self.answer(question, number),
                Field::Report { process, descriptor } => _ = self.report().send(process, descriptor),
                Field::Quit => return false,
            }
            self.commands.requests.drain(..).for_each(|request| self.connection.push(request));
        }
        true
    }

    fn answer(&mut self, question: Question, number: u64) {
        let mut list = || self.channel.take_list().unwrap_or_default();
        let own = match question {
            Question::Begin | Question::List => {
                OwnList { lines: list().split_terminator('\0').map(Into::into).collect(), edited: 0 }
            }
            Question::BeginListed => {
                let listed = listing::parse(&list(), &self.stamp);
                let edited = listed.iter().filter(|entry| entry.is_edited).count();
                OwnList { lines: listed.into_iter().rev().map(|entry| entry.text).collect(), edited }
            }
            _ => OwnList::default(),
        };
        self.recall.line.text = std::mem::take(&mut self.text);
        let mut sources = Sources { connection: &mut self.connection, ran: &self.commands.ran };
        self.channel.reply(question, number, &self.recall.answer(question, &own, &mut sources));
    }

    fn newest_listed(&self) -> Listed {
        listing::parse(&self.text, &self.stamp).pop().unwrap_or_default()
    }

    /// An entry that came from another shell's file is known by being a sound command, or by being recorded already.
    fn prompt_listed(&mut self, status: i32) {
        let Some(text) = self.commands.prompt_listed(self.newest_listed(), status) else { return };
        if !is_comment(&text) && self.shell_can_parse(&text) {
            return;
        }
        let recorded = self.connection.search(Some(Filter::Exact(text.clone())), vec![SearchOption::Limit(1)]);
        let is_ours = |time_ms| self.commands.ran.iter().any(|command| command.time_ms == time_ms);
        if recorded.iter().flat_map(|page| &page.matches).all(|found| is_ours(found.entry.time_ms)) {
            self.commands.start(&text);
            self.commands.finish(status);
        }
    }

    /// With `-n`, bash runs nothing.
    fn shell_can_parse(&self, text: &str) -> bool {
        let mut bash = Command::new(format!("/proc/{}/exe", self.shell));
        bash.arg0("bash").args(["-n", "-O", "extglob"]).env_clear().stdin(Stdio::piped()).stdout(Stdio::null());
        bash.spawn().is_ok_and(|mut child| {
            let _ = child.stdin.take().map(|mut input| input.write_all(text.as_bytes()));
            child.wait().is_ok_and(|status| status.success())
        })
    }

    fn report(&self) -> Report {
        Report {
            shell: self.shell,
            command: self.commands.current.clone(),
            history_file: self.history_file.clone(),
            is_private: self.commands.facts.is_private,
        }
    }

    /// The daemon repeats a warning for as long as it holds, and the shell says it once.
    fn pass_on_warnings(&mut self) {
        if self.unread.is_empty() {
            self.unread.extend(self.connection.warnings.drain().filter(|warning| self.warned.insert(warning.clone())));
            let _ = self.channel.warn(&self.unread);
        }
    }
}
