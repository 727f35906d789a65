//! Finds this machine's sync files, and has `editd-sync` do jobs on them.

use std::io::{BufRead, BufReader, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use editd::connection::Connection;
use editd_protocol::sync::SYNCER;
use editd_protocol::{Event, Request};
use editd_sync::Files;
use editd_sync::job::{Job, Report};
use editd_sync::status::Summary;

pub struct Machine {
    pub files: Files,
    pub daemon: Connection,
}

impl Machine {
    /// Starts the daemon if need be.
    pub fn find() -> Result<Self, String> {
        let mut daemon = Connection::open().map_err(|error| error.to_string())?;
        let reply = daemon.call(&Request::Status, |event| matches!(event, Event::Status(_)));
        let Event::Status(status) = reply.map_err(|error| error.to_string())? else {
            return Err(editd::Error::UnexpectedReply.to_string());
        };
        if daemon.listener_pid() != Some(status.pid) {
            return Err("the daemon runs on another machine or in another container; run `edclient sync` there".into());
        }
        let data_dir = status.data_dir.ok_or("the daemon has no data folder; `edclient doctor` says why")?;
        Ok(Self { files: Files(data_dir.into()), daemon })
    }

    pub fn is_on(&self) -> bool {
        self.files.settings().exists()
    }

    /// Gives `hear` all reports but the last. It gives up when nothing was reported for the time of `timeout`.
    pub fn run(&self, job: &Job, timeout: Option<Duration>, mut hear: impl FnMut(Report)) -> Result<Summary, String> {
        let program = executable()?;
        let mut command = Command::new(&program);
        command.arg("work").arg(&self.files.0).arg(self.daemon.socket()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let failed = |error| format!("cannot run {}: {error}", program.display());
        let mut worker = command.spawn().map_err(failed)?;
        let (Some(mut stdin), Some(stdout)) = (worker.stdin.take(), worker.stdout.take()) else {
            unreachable!("both are piped");
        };
        // A worker that has ended already is found out below.
        let _ = writeln!(stdin, "{}", serde_json::to_string(job).map_err(|error| error.to_string())?);
        let mut reports = BufReader::new(stdout);
        let outcome = loop {
            let deadline = timeout.map(|timeout| Instant::now() + timeout);
            let pipe = [Some(reports.get_ref().as_fd())];
            if reports.buffer().is_empty() && editd_sys::wait_readable(pipe, deadline).is_ok_and(|[ready]| !ready) {
                // It may hang in a file system, so it is not waited for.
                return Err("the store does not answer".into());
            }
            let mut line = String::new();
            match reports.read_line(&mut line).ok().and_then(|_| serde_json::from_str(&line).ok()) {
                Some(Report::Done(summary)) => break Ok(summary),
                Some(Report::Failed(cause)) => break Err(cause),
                Some(report) => hear(report),
                None => break Err(format!("{SYNCER} ended before its work was done; run `edclient sync` again")),
            }
        };
        drop(stdin);
        worker.wait().map_err(failed)?;
        outcome
    }
}

pub fn executable() -> Result<PathBuf, String> {
    let path = editd::daemon::own_executable().unwrap_or_default().with_file_name(SYNCER);
    if path.is_file() { Ok(path) } else { Err(format!("{} is missing; install editd again", path.display())) }
}
