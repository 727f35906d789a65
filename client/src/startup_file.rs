//! The file that a shell runs when it starts, and the line in it that loads our hook.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use editd_sys::paths::variable;

use crate::words::quote;

const FILE_BYTES: u64 = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Shell {
    Bash,
    Zsh,
    Fish,
}

impl Shell {
    /// The one that `$SHELL` names.
    pub fn of_user() -> Option<Self> {
        Self::from_str(Path::new(&variable("SHELL")?).file_name()?.to_str()?, false).ok()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Bash => "bash",
            Self::Zsh => "zsh",
            Self::Fish => "fish",
        }
    }

    /// `None` for a user with no home.
    pub fn startup_file(self) -> Option<PathBuf> {
        let folder = |name| variable(name).map(PathBuf::from).filter(|path| path.is_absolute());
        Some(match self {
            Self::Bash => folder("HOME")?.join(".bashrc"),
            Self::Zsh => folder("ZDOTDIR").or_else(|| folder("HOME"))?.join(".zshrc"),
            Self::Fish => {
                folder("XDG_CONFIG_HOME").or_else(|| Some(folder("HOME")?.join(".config")))?.join("fish/config.fish")
            }
        })
    }

    /// A line that loads the hook, and does nothing once the executable is gone. It has the whole path, since a login
    /// shell often runs this file before it extends `PATH`.
    pub fn hook_line(self, executable: &str) -> String {
        if self == Self::Fish {
            let path = quote(&executable.replace('\\', r"\\"));
            format!("if test -x {path}; {path} init fish | source; end")
        } else {
            let path = quote(executable);
            format!(r#"if [ -x {path} ]; then eval "$({path} init {})"; fi"#, self.name())
        }
    }
}

/// A start-up file's bytes, in whatever encoding; none if it does not exist.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => return Err(error),
        Ok(file) if !file.is_file() => return Err(io::Error::other("it is not a regular file")),
        Ok(file) if file.len() > FILE_BYTES => return Err(io::Error::other("it is over 16 MiB")),
        Ok(_) => drop(File::open(path)?.read_to_end(&mut bytes)?),
    }
    Ok(bytes)
}

/// The number of the first line that loads the hook.
pub fn find_hook(contents: &[u8]) -> Option<usize> {
    let loads_hook = |line: &str| {
        let code = line.trim_start_matches('\u{feff}').trim_start();
        !code.starts_with('#') && code.replace(['\'', '"'], "").contains("edclient init")
    };
    String::from_utf8_lossy(contents).lines().position(loads_hook).map(|index| index + 1)
}
