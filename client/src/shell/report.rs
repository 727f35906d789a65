//! What a command learns about the hooked shell that it was started from, by asking that shell's helper.

use std::io::{self, BufRead, BufReader};
use std::os::fd::{AsFd, AsRawFd};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs};

use editd_sys::{self as sys, process};
use serde::{Deserialize, Serialize};

use super::channel;

/// The hook's `edclient` function sets it for one command.
const TYPED_VARIABLE: &str = "EDITD_TYPED";
/// The helper may be waiting for the daemon to start.
const TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Serialize, Deserialize)]
pub struct Report {
    /// The shell's process id.
    pub shell: u32,
    /// The command that it is running, if the hook saw one start.
    pub command: Option<String>,
    pub history_file: Option<PathBuf>,
    /// The user keeps that command out of the history.
    pub is_private: bool,
}

impl Report {
    /// From the helper of the nearest hooked shell that this process descends from.
    pub fn ask() -> Option<Self> {
        let helper = env::var(super::HOOK_VARIABLE).ok()?.parse().ok();
        let helper = helper.filter(|&helper| channel::gives_reports(helper) && !process::is_stopped(helper))?;
        let (reader, _writer) = io::pipe().ok()?;
        channel::tell(helper, &format!("report={}/{}", std::process::id(), reader.as_raw_fd())).ok()?;
        let (mut reader, mut json, deadline) = (BufReader::new(reader), Vec::new(), Instant::now() + TIMEOUT);
        while !json.ends_with(b"\n") {
            let [is_ready] = sys::wait_readable([Some(reader.get_ref().as_fd())], Some(deadline)).ok()?;
            let block = is_ready.then(|| reader.fill_buf())?.ok()?;
            json.extend(block);
            reader.consume(reader.buffer().len());
        }
        serde_json::from_slice(&json).ok()
    }

    pub(super) fn send(&self, process: u32, descriptor: u32) -> io::Result<()> {
        let json = serde_json::to_string(self)? + "\n";
        channel::write_patiently(&mut channel::open(process, descriptor)?, json.as_bytes());
        Ok(())
    }
}

/// This process's parent, its parent, and so on.
pub fn ancestors() -> impl Iterator<Item = u32> {
    let parent = |pid: &u32| {
        let status = fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
        status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok().filter(|&parent| parent > 0)
    };
    std::iter::successors(Some(std::os::unix::process::parent_id()), parent)
}

pub fn command_line(pid: u32) -> Vec<String> {
    let line = fs::read(format!("/proc/{pid}/cmdline")).unwrap_or_default();
    String::from_utf8_lossy(&line).split_terminator('\0').map(Into::into).collect()
}

/// Whether the process was forked and has run no program since, by the kernel's `PF_FORKNOEXEC` flag.
pub fn is_subshell(pid: u32) -> bool {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
    let flags = stat.rsplit(')').next().and_then(|fields| fields.split_whitespace().nth(6)?.parse::<u32>().ok());
    flags.is_some_and(|flags| flags & 0x40 != 0)
}

/// Whether this command was typed at a hooked shell, and not run by a script or function.
///
/// The hook's function says so for the plain name. A path goes round it, and then the parent proves little, since a
/// script's last command takes the script's place. So the typed line must name the program too.
pub fn is_typed() -> bool {
    if env::var_os(TYPED_VARIABLE).is_some() {
        return true;
    }
    let Some(program) = env::args_os().next().map(PathBuf::from).filter(|path| path.iter().count() > 1) else {
        return false;
    };
    let Some(Report { shell, command: Some(command), .. }) = Report::ask() else { return false };
    let words = editd_tokenizer::tokenize(&command, Some(" \t\n;|&()`"), None).argv;
    let is_program = |word: &String| word.contains('/') && Path::new(word).file_name() == program.file_name();
    ancestors().find(|&pid| !is_subshell(pid)) == Some(shell) && words.iter().any(is_program)
}

/// The `HISTFILE` of the hooked bash or zsh, exported or not.
pub fn history_file() -> Option<PathBuf> {
    Report::ask()?.history_file
}
