//! Finds a terminal's compiled terminfo entry. The daemon parses it.

use std::env;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use editd_protocol::limits::TERMINFO_BYTES;

const SYSTEM_FOLDERS: [&str; 5] =
    ["/etc/terminfo", "/lib/terminfo", "/usr/share/terminfo", "/usr/lib/terminfo", "/usr/local/share/terminfo"];
const USUAL_ENTRY_BYTES: usize = 8 << 10;

/// The compiled terminfo entry of that name; no bytes when there is none.
pub fn load(name: &str) -> Vec<u8> {
    let Some(initial) = name.chars().next().filter(|&initial| initial != '.' && !name.contains('/')) else {
        return Vec::new();
    };
    let listed = env::var_os("TERMINFO_DIRS").unwrap_or_default();
    let folders = (env::var_os("TERMINFO").map(PathBuf::from).into_iter())
        .chain(env::var_os("HOME").map(|home| PathBuf::from(home).join(".terminfo")))
        .chain(env::split_paths(&listed))
        .filter(|folder| !folder.as_os_str().is_empty())
        .chain(SYSTEM_FOLDERS.into_iter().map(PathBuf::from));
    let read = |folder: PathBuf| {
        let file = File::open(folder.join(format!("{initial}/{name}"))).ok()?;
        let mut entry = Vec::with_capacity(USUAL_ENTRY_BYTES);
        file.take(TERMINFO_BYTES as u64).read_to_end(&mut entry).ok()?;
        Some(entry)
    };
    folders.into_iter().find_map(read).unwrap_or_default()
}
