//! A private home, socket and database, so that no test touches real history.

use std::ffi::OsStr;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::{env, fs};

use editd::connection::Connection;
use editd_sys::paths;
use editd_sys::process;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::{Terminal, Window, edclient, wait_until};

/// The prompt of [`Sandbox::readline`].
pub const PROMPT: &str = "ready> ";
/// The prompt of [`Sandbox::shell`].
pub const SHELL_PROMPT: &str = "shell$ ";
/// What interpreters under a version manager need in order to start.
const INHERITED: [&str; 3] = ["PYENV_ROOT", "PYENV_VERSION", "NVM_DIR"];

/// How a command ended.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Output {
    /// As a shell gives it: 128 and the signal's number for a process that was killed.
    pub status: i32,
    pub stdout: String,
    /// Empty for a command on a terminal.
    pub stderr: String,
}

impl Output {
    /// Runs a command to its end, with these bytes on its stdin.
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = spawned.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The command need not read it all.
            scope.spawn(move || drop(stdin.write_all(input)));
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { status: shell_status(output.status), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// The stdout of a command that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "{self:?}");
        self.stdout
    }
}

pub(crate) fn shell_status(status: ExitStatus) -> i32 {
    status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(-1)
}

/// Dropping it kills every process that has its home, the daemon among them.
pub struct Sandbox {
    root: tempfile::TempDir,
}

impl Default for Sandbox {
    fn default() -> Self {
        Self::new()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        // A socket's path is short, whatever TMPDIR is.
        Self { root: tempfile::Builder::new().prefix("editd-test-").tempdir_in("/tmp").unwrap() }
    }

    /// The home folder, in which commands also start.
    pub fn home(&self) -> &Path {
        self.root.path()
    }

    pub fn socket(&self) -> PathBuf {
        self.home().join("socket")
    }

    pub fn data_dir(&self) -> PathBuf {
        self.home().join("data")
    }

    /// Writes a file below the home folder, such as `.editrc` or `.config/editd/config.toml`.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.home().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    /// A command with a clean environment, and `edclient` on its `PATH`.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let outer = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths(edclient().parent().map(Path::to_owned).into_iter().chain(env::split_paths(&outer)));
        let mut command = Command::new(program);
        command.current_dir(self.home()).env_clear().env("PATH", path.unwrap()).env("HOME", self.home());
        command.env("EDITD_SOCKET", self.socket()).env("EDITD_DATA_DIR", self.data_dir());
        command.env("TERM", "xterm-256color").env("LC_ALL", "C.UTF-8").env("PYTHONDONTWRITEBYTECODE", "1");
        command.env("EDITD_TEST_HOME", self.home());
        command.envs(INHERITED.iter().filter_map(|name| Some((name, env::var_os(name)?))));
        command
    }

    pub fn edclient(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(edclient());
        command.args(arguments);
        command
    }

    /// Runs `edclient` with no terminal and no input.
    pub fn run(&self, arguments: &[&str]) -> Output {
        Output::of(&mut self.edclient(arguments), b"")
    }

    /// Runs a bash script with no terminal.
    pub fn script(&self, script: &str) -> Output {
        Output::of(self.command("bash").args(["-c", script]), b"")
    }

    /// Starts `edclient readline` on a new terminal, and waits for its [`PROMPT`].
    #[track_caller]
    pub fn readline(&self, arguments: &[&str]) -> Terminal {
        Terminal::at_prompt(self.edclient(&["readline", "-p", PROMPT]).args(arguments), PROMPT)
    }

    /// Starts an interactive shell with no start-up file on a new terminal, and waits for its [`SHELL_PROMPT`].
    #[track_caller]
    pub fn shell(&self, name: &str) -> Terminal {
        let mut command = self.command(name);
        let arguments: &[&str] = match name {
            "bash" => &["--norc", "--noprofile", "-i"],
            "zsh" => &["-f", "-i"],
            _ => &["-i"],
        };
        command.args(arguments).env("PS1", SHELL_PROMPT);
        let terminal = Terminal::spawn_in(&mut command, Window::showing_stdout());
        terminal.wait_for_row(SHELL_PROMPT);
        terminal
    }

    /// Records entries, oldest first.
    #[track_caller]
    pub fn add(&self, history: &str, entries: &[&str]) {
        for entry in entries {
            self.run(&["history", "add", "-H", history, "--", entry]).success();
        }
    }

    /// The entries of a history as JSON objects, oldest first.
    #[track_caller]
    pub fn entries(&self, name: &str) -> Vec<serde_json::Value> {
        let listed = self.run(&["history", "list", "-H", name, "--format", "json"]);
        assert!(listed.status <= 1, "{listed:?}");
        listed.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The texts in a history, oldest first.
    #[track_caller]
    pub fn history(&self, name: &str) -> Vec<String> {
        self.entries(name).iter().map(|entry| entry["text"].as_str().unwrap().to_owned()).collect()
    }

    /// Starts the daemon if need be, and connects to it from the test itself.
    #[track_caller]
    pub fn connect(&self) -> Connection {
        self.run(&["daemon", "start"]).success();
        let mut connection = Connection::at(&self.socket()).unwrap();
        connection.set_patience(crate::TIMEOUT);
        connection
    }

    pub fn daemon_pid(&self) -> Option<u32> {
        process::lock_holder(&paths::lock_file(&self.data_dir()))
    }

    #[track_caller]
    pub fn signal_daemon(&self, signal: Signal) -> u32 {
        let pid = self.daemon_pid().expect("the daemon is running");
        kill(Pid::from_raw(pid as i32), signal).unwrap();
        pid
    }

    /// `kill -9`; returns once it is gone.
    #[track_caller]
    pub fn kill_daemon(&self) {
        let pid = self.signal_daemon(Signal::SIGKILL);
        wait_until("the daemon is gone", || process::has_ended(pid));
    }

    /// The live processes that were started from this sandbox.
    pub fn processes(&self) -> Vec<u32> {
        let mark = format!("EDITD_TEST_HOME={}", self.home().display());
        let is_marked = |pid: &u32| {
            let environment = fs::read(format!("/proc/{pid}/environ")).unwrap_or_default();
            environment.split(|&byte| byte == 0).any(|variable| variable == mark.as_bytes())
        };
        let pids =
            fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        pids.filter(is_marked).collect()
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        // A client that outlives the daemon starts another, so look again until none is left.
        crate::comes_true(|| {
            let alive = self.processes();
            alive.iter().for_each(|&pid| _ = kill(Pid::from_raw(pid as i32), Signal::SIGKILL));
            // One look can miss a process that is started while its parent ends.
            alive.is_empty() && self.processes().is_empty()
        });
    }
}
