//! Where the program is, for the picker's scopes. The daemon opens no file, so the client looks.

use std::path::{Path, PathBuf};

use editd_protocol::history::Location;

/// `directory` is the real path of the working directory.
pub fn find(directory: &str) -> Location {
    let path = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    locate(Path::new(directory), path("PWD").as_deref(), path("HOME").as_deref())
}

/// `logical` is the shell's spelling, which is out of date if the program has moved.
fn locate(real: &Path, logical: Option<&Path>, home: Option<&Path>) -> Location {
    let logical = logical.filter(|logical| *logical != real);
    // In a worktree or a submodule, `.git` is a file.
    let top = real.ancestors().find(|folder| folder.join(".git").exists());
    Location {
        directory: spellings(real, logical),
        repository: top.map_or_else(Vec::new, |top| spellings(top, logical.into_iter().flat_map(Path::ancestors))),
        home: home.map(name),
    }
}

/// The real path, and those of the others that lead to it.
fn spellings<'a>(real: &'a Path, others: impl IntoIterator<Item = &'a Path>) -> Vec<String> {
    let leads_there = |other: &&Path| *other != real && other.canonicalize().is_ok_and(|path| path == real);
    [real].into_iter().chain(others.into_iter().filter(leads_there)).map(name).collect()
}

fn name(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}
