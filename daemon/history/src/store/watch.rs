//! Notices that the database's file was removed or replaced under the daemon.
//!
//! A copy over the file keeps its inode, and SQLite would go on laying the old log over the new pages. But SQLite itself
//! writes to the file only in a checkpoint, so a change of its first pages without one is someone else's.

use std::fs::{File, OpenOptions, Permissions};
use std::io::ErrorKind;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::Connection;

use super::salvage::log_has_page;
use super::schema::{Header, PAGE_BYTES};
use super::{StoreError, beside};
use crate::stamp::Stamp;

/// A file that nothing has written to for this long is taken to be finished; an empty one gets longer.
const STILL: Duration = Duration::from_millis(60);
const STILL_IF_EMPTY: Duration = Duration::from_millis(400);
const LONGEST_WAIT: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Removed,
    /// Another file has its name.
    Displaced,
    Overwritten,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    Commit,
    Commits,
    /// It has written to the file itself.
    Rewrite,
}

/// Closing its descriptor drops the locks of all of this process's connections, so none may be open then.
pub struct Watch {
    path: PathBuf,
    file: File,
    inode: u64,
    opened_as: Option<Stamp>,
    /// The header, and the `meta` table, whose `last_id` differs in an older copy.
    head: Vec<u8>,
    log: Log,
    log_header: Vec<u8>,
    /// It changes when another program commits.
    data_version: Option<i64>,
}

#[derive(Clone, Copy, Default)]
struct Log {
    frames: i64,
    checkpointed: i64,
}

impl Log {
    fn of(connection: &Connection) -> Option<Self> {
        let mut pragma = connection.prepare_cached("PRAGMA wal_checkpoint(NOOP)").ok()?;
        pragma.query_row([], |row| Ok(Self { frames: row.get(1)?, checkpointed: row.get(2)? })).ok()
    }

    fn has_checkpoint_since(self, earlier: Self) -> bool {
        self.checkpointed != earlier.checkpointed || self.frames < earlier.frames
    }
}

impl Watch {
    /// Makes the file, or checks it, before SQLite sees it: SQLite would make files beside one that we refuse, and drop
    /// the log of an empty one. The log and its index copy its mode.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let has_log = Stamp::of(&beside(path, "-wal")).is_some_and(|log| log.bytes > 0);
        let (file, is_new) = match OpenOptions::new().read(true).write(true).create_new(true).mode(0o600).open(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => (File::open(path)?, false),
            created => (created?, true),
        };
        let metadata = file.metadata()?;
        if metadata.mode() & 0o077 != 0 {
            // A copied file may be readable by others. On a disk that cannot change that, it is still worth reading.
            let _ = file.set_permissions(Permissions::from_mode(0o600));
        }
        let (mut opened_as, mut head) = (Stamp::of(path), head_of(&file));
        if !is_new && !has_log && opened_as.is_some_and(|file| file.bytes < Header(&head).file_bytes()) {
            await_still(path);
            (opened_as, head) = (Stamp::of(path), head_of(&file));
        }
        if !is_new && has_log && head.is_empty() {
            return Err(StoreError::Damaged("it is empty, and its log is not".to_owned()));
        }
        let (log, log_header, data_version) = Default::default();
        Ok(Self { path: path.to_owned(), file, inode: metadata.ino(), opened_as, head, log, log_header, data_version })
    }

    /// The schema that the file itself has. Its log may hold a later one.
    pub fn version(&self) -> Result<u32, StoreError> {
        Header(&self.head).version()
    }

    /// Whether a file that SQLite could not open was being copied over just then. It waits for the copy to end.
    pub fn has_changed_since_opening(&self) -> bool {
        await_still(&self.path);
        Stamp::of(&self.path) != self.opened_as
    }

    pub fn opened_as(&self) -> Option<Stamp> {
        self.opened_as
    }

    /// Call it once SQLite has opened the file.
    pub fn note_opened(&mut self, connection: &Connection) {
        // Turning the log on is the one other time that SQLite writes to the file.
        self.note_written(connection, if Header(&self.head).has_log() { Work::Commit } else { Work::Rewrite });
        self.data_version = data_version(connection);
    }

    /// Call it after each write. It takes the file as it is only after a checkpoint, since a copy may be under way.
    pub fn note_written(&mut self, connection: &Connection, work: Work) {
        let (log, header) = (Log::of(connection).unwrap_or_default(), log_header(&self.path));
        // The first commit starts the log, and a later one starts it again only after a checkpoint.
        let has_restarted = header != self.log_header && (work != Work::Commit || !self.log_header.is_empty());
        if work == Work::Rewrite || has_restarted || log.has_checkpoint_since(self.log) {
            (self.head, self.data_version) = (head_of(&self.file), data_version(connection));
        }
        (self.log, self.log_header) = (log, header);
    }

    /// What has become of the file that `connection` is open on, if anything.
    pub fn look(&mut self, connection: Option<&Connection>) -> Option<Fate> {
        let is_in_place = |watch: &Self| Stamp::of(&watch.path).map(|file| file.inode == watch.inode);
        if is_in_place(self) == Some(true) && (connection.is_none() || head_of(&self.file) == self.head) {
            return None;
        }
        let is_checkpoint = |watch: &Self, connection| {
            Log::of(connection).is_some_and(|log| log.has_checkpoint_since(watch.log))
                || data_version(connection).is_some_and(|version| Some(version) != watch.data_version)
                || watch.has_head_from_log()
        };
        // Another program may be in the middle of a checkpoint, or of a copy.
        await_still(&self.path);
        match (is_in_place(self), connection) {
            // A folder that cannot be reached just now has lost nothing.
            (None, _) => matches!(self.path.try_exists(), Ok(false)).then_some(Fate::Removed),
            (Some(false), _) => Some(Fate::Displaced),
            (Some(true), Some(connection)) if head_of(&self.file) != self.head => {
                if !is_checkpoint(self, connection) {
                    return Some(Fate::Overwritten);
                }
                self.note_written(connection, Work::Rewrite);
                None
            }
            (Some(true), _) => None,
        }
    }

    /// Whether each changed page came from the log, as in a checkpoint that a full disk has cut short.
    fn has_head_from_log(&self) -> bool {
        let head = head_of(&self.file);
        let is_known = |(index, page): (usize, &[u8])| {
            self.head.chunks(PAGE_BYTES).nth(index) == Some(page) || log_has_page(&self.path, index as u32 + 1, page)
        };
        head.len() >= self.head.len() && self.has_own_log() && head.chunks(PAGE_BYTES).enumerate().all(is_known)
    }

    /// False if the log was replaced along with the file.
    pub fn has_own_log(&self) -> bool {
        log_header(&self.path) == self.log_header
    }

    pub fn into_file(self) -> File {
        self.file
    }
}

fn head_of(file: &File) -> Vec<u8> {
    let mut head = vec![0; 2 * PAGE_BYTES];
    let length = file.read_at(&mut head, 0).unwrap_or(0);
    head.truncate(length);
    head
}

/// It has a random salt.
fn log_header(database: &Path) -> Vec<u8> {
    let mut header = vec![0; 32];
    File::open(beside(database, "-wal"))
        .and_then(|log| log.read_exact_at(&mut header, 0))
        .map_or(Vec::new(), |()| header)
}

fn data_version(connection: &Connection) -> Option<i64> {
    connection.query_row("PRAGMA data_version", [], |row| row.get(0)).ok()
}

/// Waits for whatever is writing the file to finish.
fn await_still(path: &Path) {
    let (began, mut stamp) = (Instant::now(), Stamp::of(path));
    let mut since = began;
    while began.elapsed() < LONGEST_WAIT {
        std::thread::sleep(STILL / 4);
        let before = std::mem::replace(&mut stamp, Stamp::of(path));
        if stamp != before {
            since = Instant::now();
        } else if since.elapsed() >= if stamp.is_some_and(|file| file.bytes == 0) { STILL_IF_EMPTY } else { STILL } {
            return;
        }
    }
}
