//! Where shells, atuin and other programs keep their histories.

use std::path::{Path, PathBuf};

use editd::HistoryName;
use editd_sys::paths;

use super::assignments::assigned_paths;

/// Each program, the variable that moves its file, and the file's usual place in the home folder.
const PROGRAMS: [(&str, Option<&str>, &str); 11] = [
    ("psql", Some("PSQL_HISTORY"), ".psql_history"),
    ("python3", Some("PYTHON_HISTORY"), ".python_history"),
    ("sqlite3", Some("SQLITE_HISTORY"), ".sqlite_history"),
    ("sqlite3", None, ".local/state/sqlite_history"),
    ("mariadb", Some("MARIADB_HISTFILE"), ".mariadb_history"),
    ("mysql", Some("MYSQL_HISTFILE"), ".mysql_history"),
    ("gdb", Some("GDBHISTFILE"), ".gdb_history"),
    ("lldb", None, ".lldb/lldb-widehistory"),
    ("php", Some("PHP_HISTFILE"), ".php_history"),
    ("nft", None, ".nft.history"),
    ("redis-cli", Some("REDISCLI_HISTFILE"), ".rediscli_history"),
];

pub struct UsualFile {
    pub path: PathBuf,
    /// `None` for a shell's, and atuin's.
    pub program: Option<&'static str>,
}

impl UsualFile {
    pub fn history(&self) -> HistoryName {
        HistoryName::for_program(self.program.unwrap_or("shell"))
    }
}

/// The history files of this user that exist and are not empty, each once.
pub fn find() -> Vec<UsualFile> {
    let shells = of_shells().into_iter().map(|path| UsualFile { path, program: None });
    let programs = PROGRAMS.into_iter().flat_map(|(program, moved_by, place)| {
        let paths = [moved_by.and_then(variable), under(&variable("HOME"), place)];
        paths.into_iter().flatten().map(move |path| UsualFile { path, program: Some(program) })
    });
    let mut real_paths = Vec::new();
    let is_new = |file: &UsualFile| {
        let has_content = file.path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0);
        let real = file.path.canonicalize().ok().filter(|real| has_content && !real_paths.contains(real));
        real.map(|real| real_paths.push(real)).is_some()
    };
    shells.chain(programs).filter(is_new).collect()
}

/// The program whose file has this name.
pub fn program_of(path: &Path) -> Option<&'static str> {
    let known = PROGRAMS.into_iter().find(|(_, _, place)| Path::new(place).file_name() == path.file_name());
    known.map(|(program, ..)| program)
}

fn of_shells() -> Vec<PathBuf> {
    let home = variable("HOME");
    let zsh = variable("ZDOTDIR");
    let folder = |name, usual| variable(name).filter(|path| path.is_absolute()).or_else(|| under(&home, usual));
    let config = folder("XDG_CONFIG_HOME", ".config");
    let data = folder("XDG_DATA_HOME", ".local/share");
    let state = folder("XDG_STATE_HOME", ".local/state");
    let assigned = |name, files: &[Option<PathBuf>]| -> Vec<_> {
        files.iter().flatten().flat_map(|file| assigned_paths(file, name)).map(Some).collect()
    };
    let start_up_files = [".bashrc", ".bash_profile", ".profile", ".zshenv", ".zshrc"].map(|name| under(&home, name));
    let candidates = [
        // Shells do not export HISTFILE. Our hook passes it on, and without that a start-up file may show it.
        vec![variable("HISTFILE"), crate::shell::history_file()],
        assigned("HISTFILE", &start_up_files),
        assigned("HISTFILE", &[under(&zsh, ".zshenv"), under(&zsh, ".zshrc")]),
        vec![
            under(&home, ".bash_history"),
            under(&state, "bash/history"),
            under(&zsh, ".zsh_history"),
            under(&home, ".zsh_history"),
            under(&zsh, ".zhistory"),
            under(&home, ".zhistory"),
            under(&home, ".histfile"),
            under(&state, "zsh/history"),
            under(&data, "fish/fish_history"),
            variable("ATUIN_DB_PATH"),
            under(&variable("ATUIN_HOME"), "data/history.db"),
            under(&home, ".atuin/data/history.db"),
            under(&data, "atuin/history.db"),
        ],
        assigned("db_path", &[under(&config, "atuin/config.toml"), under(&home, ".atuin/config.toml")]),
    ];
    candidates.into_iter().flatten().flatten().collect()
}

fn variable(name: &str) -> Option<PathBuf> {
    paths::variable(name).map(PathBuf::from)
}

fn under(folder: &Option<PathBuf>, name: &str) -> Option<PathBuf> {
    folder.as_ref().map(|folder| folder.join(name))
}
