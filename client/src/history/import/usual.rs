//! Where shells and atuin keep their histories.

use std::path::PathBuf;

use editd_sys::paths;

/// The history files of this user that exist and are not empty, each once.
pub fn find() -> Vec<PathBuf> {
    let variable = |name| paths::variable(name).map(PathBuf::from);
    let under = |folder: &Option<PathBuf>, name| folder.as_ref().map(|folder| folder.join(name));
    let home = variable("HOME");
    let zsh = variable("ZDOTDIR");
    let data = variable("XDG_DATA_HOME").or_else(|| under(&home, ".local/share"));
    let state = variable("XDG_STATE_HOME").or_else(|| under(&home, ".local/state"));
    let candidates = [
        variable("HISTFILE"),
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
        under(&data, "atuin/history.db"),
    ];
    let (mut files, mut real_paths) = (Vec::new(), Vec::new());
    for path in candidates.into_iter().flatten() {
        let has_content = path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0);
        if let Some(real) = path.canonicalize().ok().filter(|real| has_content && !real_paths.contains(real)) {
            real_paths.push(real);
            files.push(path);
        }
    }
    files
}
