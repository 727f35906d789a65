//! Finding `edclient`, and starting the daemon with it.

use std::ffi::OsString;
use std::io::{ErrorKind, Read};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use editd_sys::process;

use crate::{Error, Result};

const EXECUTABLE: &str = "edclient";
static LOCATE: OnceLock<fn() -> Option<PathBuf>> = OnceLock::new();

/// Names a function that says where `edclient` is, for a program that brings its own. Only the first call counts.
/// Without it, or when it gives `None`, `PATH` is searched and then the folder of the running program.
pub fn locate_executable_with(locate: fn() -> Option<PathBuf>) {
    let _ = LOCATE.set(locate);
}

/// The path of the running program; after an upgrade, of the file that replaced it.
pub fn own_executable() -> Option<PathBuf> {
    let path = std::env::current_exe().ok()?;
    let replaced = path.as_os_str().as_bytes().strip_suffix(b" (deleted)");
    Some(replaced.map_or_else(|| path.clone(), |name| OsString::from_vec(name.to_vec()).into()))
}

/// Starts the daemon unless it is running, and returns its socket.
pub fn start() -> Result<PathBuf> {
    let beside_us = own_executable().map(|path| path.with_file_name(EXECUTABLE));
    let candidates = [LOCATE.get().and_then(|locate| locate()), Some(EXECUTABLE.into()), beside_us];
    candidates.into_iter().flatten().find_map(|executable| start_with(&executable)).unwrap_or(Err(Error::NotInstalled))
}

/// `None` when there is no such executable.
fn start_with(executable: &Path) -> Option<Result<PathBuf>> {
    let mut command = Command::new(executable);
    command.args(["daemon", "start"]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = match process::detach(&mut command).spawn() {
        Ok(child) => child,
        Err(error) if error.kind() == ErrorKind::NotFound => return None,
        Err(error) => return Some(Err(Error::CannotStart(format!("cannot run {executable:?}: {error}")))),
    };
    let (mut socket, mut complaint) = (Vec::new(), Vec::new());
    let _ = child.stdout.take()?.read_to_end(&mut socket);
    let _ = child.stderr.take()?.read_to_end(&mut complaint);
    // The output decides, since a program that reaps its own children takes the exit status from us.
    let _ = child.wait();
    if socket.pop() == Some(b'\n') {
        return Some(Ok(OsString::from_vec(socket).into()));
    }
    let complaint = String::from_utf8_lossy(&complaint);
    let cause = complaint.lines().last().unwrap_or("it ended without a word; try `edclient daemon run`");
    let cause = cause.trim_start_matches("edclient: ").trim_start_matches("cannot start the editd daemon: ");
    Some(Err(Error::CannotStart(cause.to_owned())))
}
