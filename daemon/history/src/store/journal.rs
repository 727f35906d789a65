//! Saves new lines while the database is busy with a long job, so that they are acknowledged in their usual time.
//!
//! They are appended to a file of their own, and stay queued for the database. The file is removed once they are there,
//! and is only ever read after the daemon has ended in between.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, TryRecvError};
use std::thread;
use std::time::Duration;

use editd_protocol::frame::{self, Buffer};
use editd_protocol::sync::SyncEntry;

use super::database::Database;
use super::{StoreError, beside, changes, if_present, tombstones};
use crate::index::Block;
use crate::queue::{Change, Queue, Task};
use crate::record::{Place, Record};

/// A job that ends within this time is simply waited for.
const GRACE: Duration = Duration::from_millis(2);

/// A frame of the file: whether the entry is new, its token, its position and id, and the entry.
type Line = (bool, Option<u64>, i64, u64, SyncEntry);

pub struct Journal {
    path: PathBuf,
    file: Option<File>,
    /// After a write has failed, the next frame could not be found.
    is_torn: bool,
}

impl Journal {
    pub fn new(database: &Path) -> Self {
        Self { path: beside(database, ".pending"), file: None, is_torn: false }
    }

    /// Runs the job. Meanwhile another thread takes what is queued into `waiting`, and saves the lines in it.
    pub fn during<T>(&mut self, queue: &Queue, waiting: &mut Vec<Task>, job: impl FnOnce() -> T) -> T {
        let (running, ended) = mpsc::channel::<()>();
        let stand_in = move || {
            let (mut seen, mut closed) = (0, false);
            let mut is_running = ended.recv_timeout(GRACE) == Err(RecvTimeoutError::Timeout);
            while is_running {
                self.acknowledge(&mut waiting[seen..]);
                seen = waiting.len();
                if closed {
                    return;
                }
                let tasks;
                (tasks, closed) = queue.take(None);
                waiting.extend(tasks);
                is_running = ended.try_recv() == Err(TryRecvError::Empty);
            }
        };
        thread::scope(|scope| {
            // With no thread to be had, the lines wait for the job.
            let _ = thread::Builder::new().name("history-journal".to_owned()).spawn_scoped(scope, stand_in);
            let _end = End { running: Some(running), queue };
            job()
        })
    }

    fn acknowledge(&mut self, tasks: &mut [Task]) {
        for task in tasks.iter_mut().filter(|task| task.is_awaited()) {
            if matches!(task.change, Change::Verify) || self.append(&task.change) {
                task.report(Ok(()));
            }
        }
    }

    /// False if it is not a change to one line, or cannot be written.
    pub fn append(&mut self, change: &Change) -> bool {
        let (is_new, token, history, record) = match change {
            Change::Add { history, block, token } => (true, *token, history, block.line(0).record()),
            Change::Update { history, block } => (false, None, history, block.line(0).record()),
            _ => return false,
        };
        let line: Line = (is_new, token, record.place.position, record.place.id, record.to_synced(history, None));
        self.is_torn = self.is_torn || self.write(&line).is_err();
        !self.is_torn
    }

    fn write(&mut self, line: &Line) -> io::Result<()> {
        let mut bytes = Vec::new();
        frame::encode(line, &mut bytes).map_err(io::Error::other)?;
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(OpenOptions::new().append(true).create(true).mode(0o600).open(&self.path)?),
        };
        file.write_all(&bytes)
    }

    /// All that it holds is in the database.
    pub fn clear(&mut self) -> io::Result<()> {
        if self.file.is_some() {
            if_present(fs::remove_file(&self.path))?;
        }
        (self.file, self.is_torn) = (None, false);
        Ok(())
    }

    /// Puts what an earlier daemon left into the database.
    pub fn replay(&self, database: &mut Database) -> Result<(), StoreError> {
        let mut buffer = Buffer::default();
        match fs::read(&self.path) {
            Ok(bytes) if self.file.is_none() => *buffer.tail() = bytes,
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error.into()),
            _ => return Ok(()),
        }
        let traits = database.traits;
        let transaction = database.transaction()?;
        // A frame that was cut short was never acknowledged.
        while let Some(Ok((is_new, token, position, id, entry))) = buffer.take_frame::<Line>() {
            let (history, block) =
                (entry.history.clone(), Block::of(Record::of_synced(&entry, Place::new(position, id))));
            let change = if is_new { Change::Add { history, block, token } } else { Change::Update { history, block } };
            if !tombstones::has(&transaction, entry.uid)? {
                changes::write(&transaction, traits, 0, &change)?;
            }
        }
        transaction.commit()?;
        Ok(fs::remove_file(&self.path)?)
    }
}

/// Stops the other thread, even if the job panics.
struct End<'a> {
    running: Option<mpsc::Sender<()>>,
    queue: &'a Queue,
}

impl Drop for End<'_> {
    fn drop(&mut self) {
        self.running = None;
        self.queue.interrupt();
    }
}
