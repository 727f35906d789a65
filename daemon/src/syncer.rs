//! Keeps `editd-sync` running while sync is set up. It is a process of its own, so the network can hold up no key.

use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use editd_protocol::sync::{SETTINGS_FILE, SYNCER, WARNING_FILE};

use crate::log;

const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// Dropping it ends the syncer.
pub struct Syncer {
    warning_file: PathBuf,
    /// Says why the syncer keeps ending.
    failure: Receiver<String>,
    /// The syncer ends when its stdin does, and so also with a daemon that is killed.
    _lifeline: PipeWriter,
}

impl Syncer {
    /// None unless sync is set up.
    pub fn start(data_dir: Option<&Path>, socket: &Path) -> Option<Self> {
        let data_dir = data_dir.filter(|folder| folder.join(SETTINGS_FILE).exists())?;
        Self::spawn(data_dir, socket).inspect_err(|error| log::write(&format!("cannot start sync: {error}"))).ok()
    }

    fn spawn(data_dir: &Path, socket: &Path) -> io::Result<Self> {
        let mut command = Command::new(env::current_exe()?.with_file_name(SYNCER));
        command.arg("serve").args([data_dir, socket]).stdout(Stdio::null()).stderr(Stdio::piped());
        let ((stdin, _lifeline), (report, failure)) = (io::pipe()?, mpsc::sync_channel(1));
        thread::Builder::new().name("syncer".into()).spawn(move || supervise(command, &stdin, report))?;
        Ok(Self { warning_file: data_dir.join(WARNING_FILE), failure, _lifeline })
    }

    /// What a person should be told about sync. Each is given once.
    pub fn take_warning(&self) -> Option<String> {
        self.failure.try_recv().ok().or_else(|| {
            let warning = fs::read_to_string(&self.warning_file).ok()?;
            fs::remove_file(&self.warning_file).ok().map(|()| warning)
        })
    }
}

fn supervise(mut command: Command, stdin: &PipeReader, report: SyncSender<String>) {
    let (mut pause, mut report) = (SHORTEST_PAUSE, Some(report));
    loop {
        let started = Instant::now();
        let cause = run(&mut command, stdin).unwrap_or_else(|error| {
            format!("cannot run {}: {error}; install editd again", command.get_program().display())
        });
        pause = if started.elapsed() > LONGEST_PAUSE { SHORTEST_PAUSE } else { (pause * 2).min(LONGEST_PAUSE) };
        if editd_sys::is_readable(stdin.as_fd()) {
            return;
        }
        log::write(&format!("the syncer has ended: {cause}"));
        if let Some(report) = report.take_if(|_| pause == LONGEST_PAUSE) {
            let _ = report.try_send(format!("history sync does not run: {cause}"));
        }
        if editd_sys::wait_readable([Some(stdin.as_fd())], Some(Instant::now() + pause)).is_ok_and(|[ended]| ended) {
            return;
        }
    }
}

/// Runs the syncer to its end, and gives the cause of that.
fn run(command: &mut Command, stdin: &PipeReader) -> io::Result<String> {
    let (mut child, mut complaint) = (command.stdin(stdin.try_clone()?).spawn()?, String::new());
    child.stderr.take().map(|mut stderr| stderr.read_to_string(&mut complaint));
    let status = child.wait()?;
    Ok(complaint.lines().last().map_or_else(|| status.to_string(), str::to_owned))
}
