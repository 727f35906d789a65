//! Where the socket, the data and the settings are.

pub mod hosts;

use std::ffi::OsString;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use nix::unistd::{User, geteuid};

pub use self::hosts::lock_file;

/// The longest path that a Unix socket can have.
const SOCKET_PATH_BYTES: usize = 107;

#[derive(Debug, thiserror::Error)]
pub enum PathError {
    #[error(
        "the socket path {path:?} is {bytes} bytes long, over the system's limit of {SOCKET_PATH_BYTES}; \
         set EDITD_SOCKET to a shorter one"
    )]
    SocketTooLong { path: PathBuf, bytes: usize },
    #[error("the socket folder {0:?} is not a private folder of this user (mode 0700); remove it or set EDITD_SOCKET")]
    FolderNotPrivate(PathBuf),
    #[error("cannot make the socket folder {0:?}: {1}; set EDITD_SOCKET to a path in a folder you own")]
    CannotMakeFolder(PathBuf, io::Error),
}

/// The path at which this environment expects the daemon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SocketPath {
    pub path: PathBuf,
    /// Nobody named it, so its folder must be ours alone.
    pub is_default: bool,
}

impl SocketPath {
    /// `$EDITD_SOCKET`, else `$XDG_RUNTIME_DIR/editd/socket` if that folder is this user's, else [`Self::fallback`].
    pub fn from_env() -> Self {
        if let Some(path) = path_from_env("EDITD_SOCKET") {
            return Self { path, is_default: false };
        }
        let runtime = xdg_folder("XDG_RUNTIME_DIR").filter(|folder| fs::metadata(folder).is_ok_and(|m| is_ours(&m)));
        runtime.map_or_else(Self::fallback, |folder| Self { path: folder.join("editd/socket"), is_default: true })
    }

    /// `/tmp/editd-UID/socket`.
    pub fn fallback() -> Self {
        Self { path: format!("/tmp/editd-{}/socket", geteuid()).into(), is_default: true }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new("/"))
    }

    /// Refuses a path that cannot work, or a default folder that someone else could put a socket in.
    pub fn check(&self) -> Result<(), PathError> {
        let bytes = self.path.as_os_str().len();
        if bytes > SOCKET_PATH_BYTES {
            return Err(PathError::SocketTooLong { path: self.path.clone(), bytes });
        }
        let exposed = |folder: fs::Metadata| !folder.is_dir() || !is_ours(&folder) || folder.mode() & 0o077 != 0;
        if self.is_default && fs::symlink_metadata(self.folder()).is_ok_and(exposed) {
            return Err(PathError::FolderNotPrivate(self.folder().to_owned()));
        }
        Ok(())
    }

    /// Makes the folder if it is missing, and checks it.
    pub fn prepare(&self) -> Result<(), PathError> {
        self.check()?;
        make_private_folder(self.folder()).map_err(|error| PathError::CannotMakeFolder(self.folder().into(), error))?;
        self.check()
    }
}

/// `$EDITD_DATA_DIR`, else `$XDG_DATA_HOME/editd`, else `~/.local/share/editd`. A default that lies in another user's
/// folder, as after `sudo`, is passed over for the account's own home.
pub fn data_dir() -> Option<PathBuf> {
    let in_home = |home: PathBuf| home.join(".local/share/editd");
    let own = |folder: &PathBuf| {
        let nearest = folder.ancestors().find_map(|ancestor| fs::metadata(ancestor).ok());
        // A folder such as /tmp is nobody's in particular.
        nearest.is_some_and(|nearest| is_ours(&nearest) || (nearest.uid() == 0 && nearest.mode() & 0o1002 == 0o1002))
    };
    path_from_env("EDITD_DATA_DIR")
        .or_else(|| xdg_folder("XDG_DATA_HOME").map(|folder| folder.join("editd")).filter(own))
        .or_else(|| path_from_env("HOME").map(in_home).filter(own))
        .or_else(|| User::from_uid(geteuid()).ok()?.map(|user| in_home(user.dir)).filter(own))
}

/// The folder that this host's daemon has or would get: the data folder, unless another host has that. Never call it
/// in the daemon.
pub fn host_data_dir() -> Option<PathBuf> {
    let data_dir = data_dir()?;
    let free = || hosts::candidates(&data_dir).find(|folder| !crate::process::is_locked(&lock_file(folder)));
    hosts::running_daemon(&data_dir).map(|(folder, _)| folder).or_else(free)
}

pub fn log_file(data_dir: &Path) -> PathBuf {
    data_dir.join("daemon.log")
}

/// This host's daemon for this environment's data folder. Never call it in the daemon.
pub fn daemon_pid() -> Option<u32> {
    hosts::running_daemon(&data_dir()?).map(|(_, pid)| pid)
}

/// The socket that the running daemon of this environment's data folder listens on.
pub fn announced_socket() -> Option<PathBuf> {
    hosts::announced_in(&hosts::running_daemon(&data_dir()?)?.0)
}

/// `$XDG_CONFIG_HOME/editd/config.toml`, else the same under `~/.config`.
pub fn config_file() -> Option<PathBuf> {
    let folder = xdg_folder("XDG_CONFIG_HOME").or_else(|| Some(path_from_env("HOME")?.join(".config")));
    Some(folder?.join("editd/config.toml"))
}

/// `$EDITRC`, else `~/.editrc`.
pub fn editrc_file() -> Option<PathBuf> {
    path_from_env("EDITRC").or_else(|| Some(path_from_env("HOME")?.join(".editrc")))
}

/// Makes a folder and its missing parents with mode 0700.
pub fn make_private_folder(folder: &Path) -> io::Result<()> {
    std::os::unix::fs::DirBuilderExt::mode(fs::DirBuilder::new().recursive(true), 0o700).create(folder)
}

/// An environment variable; an empty value counts as none.
pub fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

/// The folder that an `XDG_` variable names. As the specification says, a relative path counts as none.
pub fn xdg_folder(name: &str) -> Option<PathBuf> {
    variable(name).map(PathBuf::from).filter(|path| path.is_absolute())
}

/// The variable's value as an absolute path.
fn path_from_env(name: &str) -> Option<PathBuf> {
    std::path::absolute(variable(name)?).ok()
}

fn is_ours(metadata: &fs::Metadata) -> bool {
    metadata.uid() == geteuid().as_raw()
}
