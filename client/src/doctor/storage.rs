//! The checks of the socket, the data folder and the database.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use editd::daemon::DaemonStatus;
use editd::{Error, History};
use editd_protocol::history::{HistoryReply, HistoryRequest};
use editd_sys::paths;

use super::Finding::{self, Advice, Fine, Problem};
use super::problems_or;
use crate::words::quote;

pub fn files(status: Option<&DaemonStatus>) -> Vec<Finding> {
    let socket = status.map_or_else(|| paths::SocketPath::from_env().path, |status| status.socket.clone().into());
    let data_dir = status.and_then(|status| status.data_dir.clone()).map(PathBuf::from).or_else(paths::data_dir);
    let stored = data_dir.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
    let is_ours = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with(editd_history::DATABASE_FILE) || name.starts_with("daemon.")
    };
    let paths = [socket].into_iter().chain(data_dir.clone()).chain(stored.filter(is_ours));
    let mut findings: Vec<_> = paths.filter_map(|path| exposure(&path)).collect();
    if findings.is_empty() {
        findings.push(Fine("the socket and the data are this user's alone".into()));
    }
    findings
}

/// The daemon warns of a recovery only once, and perhaps at a prompt that nobody watched.
fn set_aside(path: &Path) -> Option<String> {
    // The name of the copy itself ends in a time, and that of its log does not.
    let (_, seconds) = path.extension()?.to_str()?.split_once('-')?;
    let name = quote(&path.to_string_lossy());
    seconds
        .parse::<u64>()
        .is_ok()
        .then(|| format!("it was damaged and has been rebuilt; if no entries are missing, run `rm {name}*`"))
}

fn exposure(path: &Path) -> Option<Finding> {
    let (metadata, user) = (fs::metadata(path).ok()?, nix::unistd::geteuid().as_raw());
    let (name, mode) = (quote(&path.to_string_lossy()), metadata.mode() & 0o777);
    if metadata.uid() != user {
        return Some(Problem(format!("{name} belongs to user {}; run `sudo chown {user} {name}`", metadata.uid())));
    }
    let private = if metadata.is_dir() { 700 } else { 600 };
    // A folder that others can only list gives away no more than the names and sizes of private files.
    let finding = if metadata.is_dir() && mode & 0o022 == 0 { Advice } else { Problem };
    let text = format!("other users can reach {name} (mode {mode:o}); run `chmod {private} {name}`");
    (mode & 0o077 != 0).then(|| finding(text))
}

pub fn database(status: &DaemonStatus) -> Vec<Finding> {
    let mut problems = match History::all().request(HistoryRequest::Check) {
        Ok(HistoryReply::Problems(problems)) => problems,
        Ok(_) => vec![Error::UnexpectedReply.to_string()],
        Err(error) => vec![error.to_string()],
    };
    let of_config = paths::config_file().map(|path| editd_daemon::check_config(&path)).unwrap_or_default();
    let known = status.problems.iter().filter(|problem| !problems.contains(problem)).cloned().collect::<Vec<_>>();
    problems.extend(known);
    let file = status.data_dir.as_ref().map(|folder| Path::new(folder).join(editd_history::DATABASE_FILE));
    let copies = file.as_deref().map(editd_history::quarantined_files).unwrap_or_default();
    problems.extend(copies.iter().filter_map(|copy| set_aside(copy)));
    problems.retain(|problem| !of_config.iter().any(|mistake| problem.contains(mistake)));
    problems_or(
        problems,
        format!("it passes its integrity check, in {}", status.data_dir.as_deref().unwrap_or("memory")),
    )
}
