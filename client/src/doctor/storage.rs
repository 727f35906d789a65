//! The checks of the socket, the data folder and the database.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use editd::daemon::DaemonStatus;
use editd::{Error, History};
use editd_protocol::history::{HistoryReply, HistoryRequest};
use editd_sys::paths::{self, hosts};

use super::Finding::{self, Advice, Fine, Problem};
use super::problems_or;
use crate::words::quote;

pub fn files(status: Option<&DaemonStatus>) -> Vec<Finding> {
    let socket = status.map_or_else(|| paths::SocketPath::from_env().path, |status| status.socket.clone().into());
    let data_dir = status.and_then(|status| status.data_dir.clone()).map(PathBuf::from).or_else(paths::host_data_dir);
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
    findings.extend(data_dir.as_deref().and_then(sharing));
    let is_relative = |name: &&str| paths::variable(name).is_some() && paths::xdg_folder(name).is_none();
    let ignored = ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"].into_iter().filter(is_relative);
    findings.extend(
        ignored.map(|name| Advice(format!("{name} is ignored, since it does not start with `/`; correct or unset it"))),
    );
    findings
}

/// Explains which history this host has, if the data folder is shared. `own` is the daemon's folder.
fn sharing(own: &Path) -> Option<Finding> {
    let data_dir = paths::data_dir()?;
    let (folders, name) = (hosts::host_folders(&data_dir), |path: &Path| quote(&path.to_string_lossy()).to_string());
    if own == data_dir && !folders.is_empty() {
        return Some(Advice(format!(
            "the data folder is shared: other hosts or containers keep their histories apart, in {}; `edclient sync \
             setup` can join them",
            folders.iter().map(|folder| name(folder)).collect::<Vec<_>>().join(", ")
        )));
    }
    let (host, listed) = (hosts::host_name(), hosts::listed_hosts(&data_dir));
    let others: Vec<_> = listed.iter().filter(|other| **other != host).cloned().collect();
    let others = if others.is_empty() { String::new() } else { format!(" ({})", others.join(", ")) };
    let listing = if listed.contains(&host) {
        String::new()
    } else {
        format!("add {host} to {}, ", name(&hosts::hosts_file(&data_dir)))
    };
    folders.iter().any(|folder| folder == own).then(|| {
        Advice(format!(
            "the data folder is shared with another host or container{others}, so this host has a database of its own, \
             in {}; `edclient sync setup` can join the histories; to use the other one instead, {listing}stop its \
             daemon and run `edclient daemon restart`",
            name(own)
        ))
    })
}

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
    let fine = format!("it passes its integrity check, in {}", status.data_dir.as_deref().unwrap_or("memory"));
    let replaced = file.iter().flat_map(|file| editd_history::replaced_files(file)).map(|copy| {
        Advice(format!(
            "a replaced database is kept; when you no longer need it, run `rm {}`",
            quote(&copy.to_string_lossy())
        ))
    });
    problems_or(problems, fine).into_iter().chain(replaced).collect()
}
