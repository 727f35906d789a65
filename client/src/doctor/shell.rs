//! The check of the shell's hook.

use std::path::PathBuf;
use std::{env, fs};

use editd_text as text;

use super::Finding::{self, Advice, Fine};

pub fn shell() -> Finding {
    if env::var_os(crate::shell::HOOK_VARIABLE).is_some() {
        return Fine("the hook is loaded in this shell".into());
    }
    let folder = |variable: &str, below_home: &str| {
        env::var_os(variable)
            .map_or_else(|| PathBuf::from(env::var_os("HOME").unwrap_or_default()).join(below_home), PathBuf::from)
    };
    let path = PathBuf::from(env::var_os("SHELL").unwrap_or_default());
    let (file, line) = match path.file_name().and_then(|name| name.to_str()) {
        Some("bash") => (folder("HOME", "").join(".bashrc"), r#"eval "$(edclient init bash)""#),
        Some("zsh") => (folder("ZDOTDIR", "").join(".zshrc"), r#"eval "$(edclient init zsh)""#),
        Some("fish") => (folder("XDG_CONFIG_HOME", ".config").join("fish/config.fish"), "edclient init fish | source"),
        _ => return Advice("SHELL is not bash, zsh or fish, which have hooks; try `edclient wrap -- sh`".into()),
    };
    let contents = text::Charset::from_env().decode_file(&fs::read(&file).unwrap_or_default());
    if contents.lines().any(|line| line.contains("edclient init") && !line.trim_start().starts_with('#')) {
        Fine(format!("{} loads the hook", file.display()))
    } else {
        Advice(format!("to share this shell's history, add to {}: {line}", file.display()))
    }
}
