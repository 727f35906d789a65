//! Being the only daemon: the lock beside the database, and the socket that it names.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use editd_sys::paths::{self, PathError, SocketPath, hosts};
use editd_sys::{process, socket};
use mio::net::UnixListener;

/// How long to wait for another daemon that is binding in the same folder.
const FOLDER_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error("the daemon is already running; stop it with `edclient daemon stop`")]
    AlreadyRunning,
    #[error(transparent)]
    Path(#[from] PathError),
    #[error("{0:?} exists and is not a socket; remove it or set EDITD_SOCKET")]
    NotASocket(PathBuf),
    #[error("cannot listen on {0:?}: {1}; set EDITD_SOCKET to a path in a folder you own")]
    CannotListen(PathBuf, io::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub struct Instance {
    /// Without it there is no stored history, for the reason given.
    pub data_dir: Result<PathBuf, String>,
    lock: Option<File>,
    bound: Bound,
}

struct Bound {
    listener: UnixListener,
    socket: SocketPath,
    /// Tells our socket file from a later daemon's.
    identity: Option<(u64, u64)>,
}

impl Instance {
    pub fn claim() -> Result<Self, StartError> {
        let socket = SocketPath::from_env();
        socket.prepare()?;
        let (data_dir, lock) = match paths::data_dir().map(|folder| (claim_folder(&folder), folder)) {
            Some((Ok(Some((lock, folder))), _)) => (Ok(folder), Some(lock)),
            Some((Ok(None), _)) => return Err(StartError::AlreadyRunning),
            Some((Err(cause), folder)) => {
                (Err(format!("cannot use the data folder {folder:?}: {cause}; set EDITD_DATA_DIR")), None)
            }
            None => (Err("this user has no home folder; set EDITD_DATA_DIR".into()), None),
        };
        let instance = Self { data_dir, lock, bound: Bound::at(socket)? };
        instance.announce();
        Ok(instance)
    }

    pub fn socket(&self) -> &Path {
        &self.bound.socket.path
    }

    pub fn listener(&mut self) -> &mut UnixListener {
        &mut self.bound.listener
    }

    /// Binds again if the socket file has gone, and says whether there is a new listener.
    pub fn rebind(&mut self) -> Result<bool, StartError> {
        if self.bound.is_in_place() {
            return Ok(false);
        }
        let socket = self.bound.socket.clone();
        // A runtime folder goes away at logout.
        let homeless = socket.is_default && socket.folder().parent().is_some_and(|parent| !parent.exists());
        self.bound = Bound::at(if homeless { SocketPath::fallback() } else { socket })?;
        self.announce();
        Ok(true)
    }

    /// Takes no more connections. The lock lasts until the process ends.
    pub fn withdraw(&self) {
        if self.bound.is_in_place() {
            let _ = fs::remove_file(self.socket());
        }
    }

    fn announce(&self) {
        let line = [self.socket().as_os_str().as_bytes(), b"\n"].concat();
        // On a full disk the daemon still serves those who know its socket.
        let _ =
            self.lock.as_ref().map(|lock| lock.write_all_at(&line, 0).and_then(|()| lock.set_len(line.len() as u64)));
    }
}

/// Locks the data folder, or else a folder of this host's own in it. `None` if this host has a daemon already.
fn claim_folder(data_dir: &Path) -> io::Result<Option<(File, PathBuf)>> {
    if hosts::running_daemon(data_dir).is_some() {
        return Ok(None);
    }
    for folder in hosts::candidates(data_dir) {
        // A daemon that ends between two looks must not pass for another host's.
        for _ in 0..3 {
            if let Some(lock) = lock(&folder)? {
                if folder == data_dir {
                    // On a full disk the lock alone says whose it is.
                    let _ = hosts::list_this_host(data_dir);
                }
                return Ok(Some((lock, folder)));
            }
            if hosts::local_daemon(&folder).is_some() {
                return Ok(None);
            }
        }
    }
    Err(io::Error::other("too many containers with this host's name have databases in it"))
}

/// `None` if another process has the lock.
fn lock(data_dir: &Path) -> io::Result<Option<File>> {
    paths::make_private_folder(data_dir)?;
    let file = File::options().write(true).create(true).truncate(false).open(paths::lock_file(data_dir))?;
    Ok(process::try_lock(&file)?.then_some(file))
}

impl Bound {
    fn at(socket: SocketPath) -> Result<Self, StartError> {
        socket.prepare()?;
        let path = &socket.path;
        // Daemons with different data folders, or with none, can race for one socket.
        let _turn = File::open(socket.folder()).inspect(|folder| {
            let deadline = Instant::now() + FOLDER_TIMEOUT;
            while matches!(folder.try_lock(), Err(fs::TryLockError::WouldBlock)) && Instant::now() < deadline {
                std::thread::sleep(Duration::from_millis(1));
            }
        });
        let cannot_listen = |cause| StartError::CannotListen(path.clone(), cause);
        if let Ok(existing) = fs::symlink_metadata(path) {
            if !existing.file_type().is_socket() {
                return Err(StartError::NotASocket(path.clone()));
            }
            match socket::connect(path) {
                Err(error) if error.kind() == ErrorKind::ConnectionRefused => {
                    fs::remove_file(path).map_err(cannot_listen)?
                }
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(cannot_listen(error)),
                _ => return Err(StartError::AlreadyRunning),
            }
        }
        let listener = UnixListener::bind(path).map_err(cannot_listen)?;
        fs::set_permissions(path, fs::Permissions::from_mode(0o600)).map_err(cannot_listen)?;
        Ok(Self { listener, identity: identity(path), socket })
    }

    fn is_in_place(&self) -> bool {
        identity(&self.socket.path) == self.identity
    }
}

fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::symlink_metadata(path).ok().map(|file| (file.dev(), file.ino()))
}
