//! A data folder that several hosts or containers share. One of them has the folder itself, and each other has one of
//! its own in `hosts`, since SQLite's log works only among the processes of one kernel.
//!
//! Never look at a lock from the process that has it: closing the file lets go of it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::platform;
use crate::process;

/// How many containers with one host name can each have a folder.
const NAMESAKES: usize = 32;

/// The file whose lock makes the daemon single. It holds the path of the live socket.
pub fn lock_file(folder: &Path) -> PathBuf {
    folder.join("daemon.lock")
}

/// Lists the hosts that have used the database in the data folder itself.
pub fn hosts_file(data_dir: &Path) -> PathBuf {
    data_dir.join("daemon.hosts")
}

/// This host's name, made fit for a file's.
pub fn host_name() -> String {
    let name = process::host_name().unwrap_or_default();
    let name = name.replace(|character: char| !character.is_alphanumeric() && !"-_.".contains(character), "_");
    Some(name.trim_start_matches('.')).filter(|name| !name.is_empty()).unwrap_or("unnamed").to_owned()
}

pub fn listed_hosts(data_dir: &Path) -> Vec<String> {
    fs::read_to_string(hosts_file(data_dir)).unwrap_or_default().split_whitespace().map(str::to_owned).collect()
}

/// Notes that this host uses the database in the data folder itself.
pub fn list_this_host(data_dir: &Path) -> io::Result<()> {
    let name = host_name();
    if listed_hosts(data_dir).contains(&name) {
        return Ok(());
    }
    File::options().append(true).create(true).open(hosts_file(data_dir))?.write_all(format!("{name}\n").as_bytes())
}

/// The folders that hosts have of their own.
pub fn host_folders(data_dir: &Path) -> Vec<PathBuf> {
    let found = fs::read_dir(data_dir.join("hosts")).into_iter().flatten().flatten();
    let mut folders: Vec<_> = found.map(|folder| folder.path()).collect();
    folders.sort();
    folders
}

fn own_folders(data_dir: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let (hosts, name) = (data_dir.join("hosts"), host_name());
    (1..=NAMESAKES).map(move |number| hosts.join(if number == 1 { name.clone() } else { format!("{name}+{number}") }))
}

/// The folders that this host may use, if their locks are free, the best first.
pub fn candidates(data_dir: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let listed = listed_hosts(data_dir);
    let has_own = own_folders(data_dir).next().is_some_and(|folder| folder.exists());
    // On a local disk, a new name is more likely this machine's, or its rebuilt container's, and a free lock is proof.
    let is_taken = !listed.is_empty() && platform::is_on_network(data_dir);
    let may_share = listed.contains(&host_name()) || !(has_own || is_taken);
    may_share.then(|| data_dir.to_owned()).into_iter().chain(own_folders(data_dir))
}

/// The folder and the process id of this host's daemon.
pub fn running_daemon(data_dir: &Path) -> Option<(PathBuf, u32)> {
    let folders = [data_dir.to_owned()].into_iter().chain(own_folders(data_dir).take_while(|folder| folder.exists()));
    folders.into_iter().find_map(|folder| Some((folder.clone(), local_daemon(&folder)?)))
}

/// The process that has the folder's lock, if it is a daemon that this process can reach.
pub fn local_daemon(folder: &Path) -> Option<u32> {
    let pid = process::lock_holder(&lock_file(folder))?;
    // A lock that came over the network may name any process here.
    let is_stranger = process::runs_daemon(pid) == Some(false);
    let is_out_of_reach =
        || !platform::shares_namespace(pid, "mnt") && !announced_in(folder).is_some_and(|it| it.exists());
    let is_contained = !["pid", "uts"].iter().all(|kind| platform::shares_namespace(pid, kind)) || is_out_of_reach();
    (!is_stranger && !is_contained).then_some(pid)
}

/// The socket that the folder's daemon has written in its lock.
pub fn announced_in(folder: &Path) -> Option<PathBuf> {
    let contents = fs::read(lock_file(folder)).ok()?;
    Some(std::ffi::OsStr::from_bytes(contents.strip_suffix(b"\n")?).into())
}
