//! `edclient daemon`.

use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{ExitCode, Stdio};
use std::time::{Duration, Instant};

use editd::Error;
use editd::connection::{Connection, PATIENCE};
use editd_daemon::{Daemon, StartError};
use editd_protocol::{Event, Request};
use editd_sys::paths;
use editd_sys::process;
use editd_text::harmless;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::failure::{Failure, NOTHING, Outcome, warn};
use crate::words;

/// How long a daemon may take to save its history and end.
const STOP_TIMEOUT: Duration = Duration::from_secs(10);
/// How many daemons may end at once, or find another in their way, before starting one counts as failed.
const SPAWNS: u32 = 5;
const SPAWN_PAUSE: Duration = Duration::from_millis(20);
const RETRY: Duration = Duration::from_millis(2);

#[derive(clap::Subcommand)]
pub enum Command {
    /// Start the daemon unless it is running, and print its socket
    Start,
    /// Stop the daemon, and return once it is gone. An open prompt starts another
    Stop,
    /// Stop the daemon and start another. Open prompts carry on
    Restart,
    /// Be the daemon, in the foreground
    Run {
        /// Close stdout and stderr once the socket is ready
        #[arg(long, hide = true)]
        detached: bool,
    },
    /// Say whether the daemon is running; exit status 1 if not
    Status {
        #[arg(long, value_enum, default_value = "text")]
        format: StatusFormat,
    },
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum StatusFormat {
    Text,
    Json,
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Start => print_socket(&start()?)?,
        Command::Stop => stop()?,
        Command::Restart => {
            stop()?;
            print_socket(&start()?)?;
        }
        Command::Run { detached } => serve(detached)?,
        Command::Status { format } => return status(format),
    }
    Ok(ExitCode::SUCCESS)
}

fn print_socket(socket: &Path) -> io::Result<()> {
    io::Write::write_all(&mut io::stdout(), &[socket.as_os_str().as_bytes(), b"\n"].concat())
}

fn start() -> Result<PathBuf, Failure> {
    let deadline = Instant::now() + PATIENCE;
    let (mut nudged, mut spawned) = (None, 0);
    loop {
        match Connection::find().and_then(|mut found| found.greet().map(|()| found)) {
            Ok(found) => return Ok(found.socket().into()),
            Err(Error::NotRunning | Error::Disconnected) => {}
            Err(error) => return Err(error.into()),
        }
        match paths::daemon_pid() {
            Some(pid) if Instant::now() > deadline => {
                return Err(Failure::new(format!(
                    "the daemon (pid {pid}) has no socket; run `edclient daemon restart`"
                )));
            }
            // It is starting or stopping, or its socket was swept away: this makes it bind again.
            Some(pid) if nudged.replace(pid) != Some(pid) => signal(pid, Signal::SIGUSR1),
            Some(_) => std::thread::sleep(RETRY),
            None if spawned == SPAWNS => {
                return Err(Error::CannotStart("it ends as soon as it starts; try `edclient daemon run`".into()).into());
            }
            None => {
                std::thread::sleep(SPAWN_PAUSE * spawned * spawned);
                spawn().map_err(Error::CannotStart)?;
                spawned += 1;
            }
        }
    }
}

/// Returns when the new process is listening, or has found that another is the daemon.
fn spawn() -> Result<(), String> {
    let executable = editd::daemon::own_executable().ok_or("the path of edclient is unknown; is /proc mounted?")?;
    let mut command = std::process::Command::new(&executable);
    command.args(["daemon", "run", "--detached"]).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child =
        process::detach(&mut command).spawn().map_err(|error| format!("cannot run {executable:?}: {error}"))?;
    let mut complaint = String::new();
    child.stderr.take().map(|mut stderr| stderr.read_to_string(&mut complaint));
    // Its log comes this way too until it is listening, as with a mistake in the settings.
    complaint.lines().rev().find_map(|line| line.strip_prefix("edclient: ")).map_or(Ok(()), |cause| Err(cause.into()))
}

fn serve(detached: bool) -> Result<(), Failure> {
    let daemon = match Daemon::bind() {
        Ok(daemon) => daemon,
        Err(StartError::AlreadyRunning) if detached => return Ok(()),
        Err(error) => return Err(Failure::new(error)),
    };
    if detached {
        nix::unistd::dup2_stderr(io::stdout()).map_err(Failure::new)?;
    } else {
        warn(format!("the daemon is listening on {}", daemon.socket().display()));
    }
    daemon.run().map_err(|error| Failure::new(format!("the daemon has failed: {error}")))
}

fn stop() -> Result<(), Failure> {
    let mut connection = match Connection::find() {
        Ok(connection) => connection,
        Err(Error::NotRunning | Error::NotAnswering(_)) => return paths::daemon_pid().map_or(Ok(()), stop_by_signal),
        Err(error) => return Err(error.into()),
    };
    // Behind a forwarded socket the listener is sshd, which must get no signal.
    let pid = connection.listener_pid().filter(|&pid| paths::daemon_pid() == Some(pid) || process::is_daemon(pid));
    let asked = connection.greet().and_then(|()| {
        connection.queue(&Request::Stop)?;
        let deadline = Instant::now() + STOP_TIMEOUT;
        while let Some(event) = connection.next_event(Some(deadline))? {
            // It has no room for this connection.
            if let Event::Error { kind, message } = event {
                return Err(Error::Refused { kind, message });
            }
        }
        Err(Error::NotAnswering(connection.socket().into()))
    });
    match (asked, pid) {
        (Ok(()) | Err(Error::Disconnected), pid) if pid.is_none_or(|pid| has_ended_within(pid, STOP_TIMEOUT)) => Ok(()),
        (_, Some(pid)) => stop_by_signal(pid),
        (asked, None) => Ok(asked?),
    }
}

fn stop_by_signal(pid: u32) -> Result<(), Failure> {
    signal(pid, Signal::SIGTERM);
    signal(pid, Signal::SIGCONT);
    if !has_ended_within(pid, PATIENCE * 2) {
        signal(pid, Signal::SIGKILL);
    }
    let stuck = || Failure::new(format!("the daemon (pid {pid}) does not end; is its disk answering?"));
    has_ended_within(pid, STOP_TIMEOUT).then_some(()).ok_or_else(stuck)
}

fn signal(pid: u32, signal: Signal) {
    // It may have ended just now.
    let _ = kill(Pid::from_raw(pid as i32), signal);
}

fn has_ended_within(pid: u32, patience: Duration) -> bool {
    let deadline = Instant::now() + patience;
    while !process::has_ended(pid) && Instant::now() < deadline {
        std::thread::sleep(RETRY);
    }
    process::has_ended(pid)
}

fn status(format: StatusFormat) -> Outcome {
    let status = match editd::daemon::status() {
        // One whose socket was swept away is running too.
        Err(Error::NotRunning) if paths::daemon_pid().is_some() => start().map(|_| editd::daemon::status())?,
        status => status,
    };
    match (status, format) {
        (Ok(status), StatusFormat::Json) => words::print_json(&serde_json::json!({
            "running": true,
            "pid": status.pid,
            "version": status.version,
            "socket": status.socket,
            "data_dir": status.data_dir,
            "uptime_seconds": status.uptime_seconds,
            "connections": status.connections,
            "reads": status.reads,
            "problems": status.problems,
        }))?,
        (Ok(status), StatusFormat::Text) => {
            let facts = [
                format!("editd {} is running: pid {}, up {} s", status.version, status.pid, status.uptime_seconds),
                format!("socket:  {}", status.socket),
                format!("data:    {}", status.data_dir.as_deref().unwrap_or("none")),
                format!("prompts: {} open", status.reads),
            ];
            let problems = status.problems.iter().map(|problem| format!("problem: {problem}"));
            words::print(
                &facts.into_iter().chain(problems).map(|line| format!("{}\n", harmless(&line))).collect::<String>(),
            )?;
        }
        (Err(Error::NotRunning), _) => {
            match format {
                StatusFormat::Json => words::print_json(&serde_json::json!({ "running": false, "pid": null }))?,
                StatusFormat::Text => words::print("editd is not running\n")?,
            }
            return Ok(NOTHING.into());
        }
        (Err(error), _) => return Err(error.into()),
    }
    Ok(ExitCode::SUCCESS)
}
