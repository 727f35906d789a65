//! Drives a `Histories` as the daemon's loop does, on a folder of its own.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use editd_history::*;
use editd_protocol::history::*;
use editd_protocol::sync::{SyncReply, SyncRequest};
use tempfile::TempDir;

pub type Reply = Result<HistoryReply, Refusal>;

pub struct Rig {
    open: Option<Histories>,
    config: Config,
    wake: mpsc::Sender<()>,
    woken: mpsc::Receiver<()>,
    replies: HashMap<Ticket, (Reply, Option<String>)>,
    pub caller: Caller,
    pub changes: Vec<HistoryChange>,
    pub log: Vec<String>,
    /// That of the last reply.
    pub warning: Option<String>,
    pub folder: TempDir,
}

pub fn name() -> HistoryName {
    HistoryName::default()
}

pub fn line(text: &str) -> NewEntry {
    NewEntry { text: text.to_owned(), ..NewEntry::default() }
}

pub fn at(text: &str, time_ms: i64) -> NewEntry {
    NewEntry { time_ms: Some(time_ms), ..line(text) }
}

pub fn adding(text: &str, token: Option<u64>) -> HistoryRequest {
    HistoryRequest::Add { history: name(), entry: line(text), token }
}

impl Rig {
    /// Nothing is opened until it is used.
    pub fn new() -> Self {
        let (wake, woken) = mpsc::channel();
        let (config, replies, caller, changes, log) = Default::default();
        Self {
            open: None,
            config,
            wake,
            woken,
            replies,
            caller,
            changes,
            log,
            warning: None,
            folder: TempDir::new().unwrap(),
        }
    }

    pub fn database(&self) -> PathBuf {
        self.folder.path().join(DATABASE_FILE)
    }

    pub fn configure(&mut self, config: Config) {
        self.open.iter_mut().for_each(|histories| histories.configure(config.clone()));
        self.config = config;
    }

    pub fn open_on(&mut self, data_dir: Result<PathBuf, String>) {
        let wake = self.wake.clone();
        let wake = Arc::new(move || wake.send(()).unwrap_or_default());
        self.open.insert(Histories::open(Setup { data_dir, wake })).configure(self.config.clone());
    }

    pub fn histories(&mut self) -> &mut Histories {
        if self.open.is_none() {
            self.open_on(Ok(self.folder.path().to_owned()));
        }
        self.open.as_mut().unwrap()
    }

    /// The next use opens it again, cold.
    pub fn close(&mut self) {
        self.open.take().into_iter().for_each(Histories::close);
        self.replies.clear();
    }

    /// Takes notices, sleeping only until woken, until `ready` gives something.
    pub fn until<T>(&mut self, mut ready: impl FnMut(&mut Self) -> Option<T>) -> T {
        loop {
            while let Some(notice) = self.histories().next_notice() {
                match notice {
                    Notice::Reply { ticket, reply, warning } => {
                        assert!(self.replies.insert(ticket, (reply, warning)).is_none());
                    }
                    Notice::Changed(change) => self.changes.push(change),
                    Notice::Log(message) => self.log.push(message),
                    Notice::Ready => {}
                }
            }
            if let Some(value) = ready(self) {
                return value;
            }
            self.woken.recv_timeout(Duration::from_secs(120)).expect("nothing woke the loop");
        }
    }

    pub fn submit(&mut self, request: HistoryRequest) -> Ticket {
        let caller = self.caller.clone();
        self.histories().submit(&caller, request)
    }

    pub fn reply(&mut self, ticket: Ticket) -> Reply {
        let (reply, warning) = self.until(|rig| rig.replies.remove(&ticket));
        self.warning = warning;
        reply
    }

    pub fn has_reply(&self, ticket: Ticket) -> bool {
        self.replies.contains_key(&ticket)
    }

    pub fn ask(&mut self, request: HistoryRequest) -> Reply {
        let ticket = self.submit(request);
        self.reply(ticket)
    }

    pub fn add_to(&mut self, history: &str, entry: NewEntry) -> u64 {
        match self.ask(HistoryRequest::Add { history: history.parse().unwrap(), entry, token: None }) {
            Ok(HistoryReply::Added { id }) => id,
            other => panic!("{other:?}"),
        }
    }

    pub fn add(&mut self, text: &str) -> u64 {
        self.add_to("default", line(text))
    }

    pub fn import_batch(&mut self, entries: &[NewEntry], last: bool) -> ImportCounts {
        match self.ask(HistoryRequest::Import { history: name(), entries: entries.to_vec(), last }) {
            Ok(HistoryReply::Imported(counts)) => counts,
            other => panic!("{other:?}"),
        }
    }

    pub fn import(&mut self, entries: &[NewEntry], batch: usize) -> ImportCounts {
        for entries in entries.chunks(batch) {
            self.import_batch(entries, false);
        }
        self.import_batch(&[], true)
    }

    pub fn delete(&mut self, filters: &[Filter], dry_run: bool) -> u64 {
        match self.ask(HistoryRequest::Delete { filters: filters.to_vec(), dry_run }) {
            Ok(HistoryReply::Deleted { count }) => count,
            other => panic!("{other:?}"),
        }
    }

    pub fn page(&mut self, filters: &[Filter], options: &[SearchOption]) -> (Vec<Match>, Option<Vec<u8>>) {
        match self.ask(HistoryRequest::Search { filters: filters.to_vec(), options: options.to_vec() }) {
            Ok(HistoryReply::Page { matches, next }) => (matches, next),
            other => panic!("{other:?}"),
        }
    }

    /// Every page.
    pub fn search(&mut self, filters: &[Filter], options: &[SearchOption]) -> Vec<Match> {
        let (mut all, mut next) = self.page(filters, options);
        while let Some(after) = next {
            let matches;
            (matches, next) = self.page(filters, &[options, &[SearchOption::After(after)]].concat());
            all.extend(matches);
        }
        all
    }

    pub fn texts(&mut self, filters: &[Filter], options: &[SearchOption]) -> Vec<String> {
        self.search(filters, options).into_iter().map(|found| found.entry.text).collect()
    }

    /// Of all histories, oldest first.
    pub fn entries(&mut self) -> Vec<Entry> {
        self.search(&[], &[SearchOption::Order(Order::Oldest)]).into_iter().map(|found| found.entry).collect()
    }

    pub fn list(&mut self) -> Vec<String> {
        self.entries().into_iter().map(|entry| entry.text).collect()
    }

    /// The next match of a walk, however many calls it takes.
    pub fn step(
        &mut self,
        walk: &Walk<'_>,
        mut from: Option<u128>,
        older: bool,
        pattern: Pattern<'_>,
    ) -> Option<(u128, String)> {
        self.until(|rig| {
            loop {
                let found = rig.histories().find(walk, from, older, pattern, 1);
                match found.rest {
                    Rest::Done => return Some(found.furthest),
                    Rest::Resume(place) => from = Some(place),
                    Rest::Loading => return None,
                }
            }
        })
    }

    /// Every match, as the caller's prompt would meet them.
    pub fn walk(&mut self, older: bool, pattern: Pattern<'_>) -> Vec<String> {
        let (history, terminal) = (name(), self.caller.terminal.clone());
        let walk = Walk { history: &history, terminal: terminal.as_deref(), host: None, as_of: u64::MAX };
        let first = self.step(&walk, None, older, pattern);
        let steps = std::iter::successors(first, |(place, _)| self.step(&walk, Some(*place), older, pattern));
        steps.map(|(_, text)| text).collect()
    }

    /// Once the whole history counts.
    pub fn suggest(&mut self, prefix: &str) -> Option<String> {
        self.until(|rig| rig.histories().contains(&name(), "no such entry"));
        self.histories().suggest(&name(), prefix, None)
    }
}

/// Entries enough to fill several blocks and pages, a second apart.
pub fn numbered(count: usize) -> Vec<NewEntry> {
    (0..count).map(|number| at(&format!("make target-{number}-done"), 1000 * number as i64)).collect()
}

impl Rig {
    /// The names of the files in the folder whose bytes hold the text.
    pub fn files_holding(&self, text: &str) -> Vec<String> {
        let files = std::fs::read_dir(self.folder.path()).unwrap().map(Result::unwrap);
        let holding =
            files.filter(|file| memchr::memmem::find(&std::fs::read(file.path()).unwrap(), text.as_bytes()).is_some());
        holding.map(|file| file.file_name().into_string().unwrap()).collect()
    }

    /// As another program would open the database.
    pub fn outsider(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.database()).unwrap()
    }

    pub fn refusal(&mut self, request: HistoryRequest) -> Refusal {
        self.ask(request).unwrap_err()
    }

    /// A copy of the files as they are, as `kill -9` would leave them.
    pub fn crashed(&self) -> Self {
        let copy = Self::new();
        // By another process, since closing a file here would drop the store's locks on it.
        let files = ["", "-wal", ".pending"].map(|end| self.folder.path().join(format!("{DATABASE_FILE}{end}")));
        let mut command = std::process::Command::new("cp");
        command.args(files.iter().filter(|file| file.exists())).arg(copy.folder.path());
        assert!(command.status().unwrap().success());
        copy
    }

    pub fn sync(&mut self, request: SyncRequest) -> SyncReply {
        match self.ask(HistoryRequest::Sync(request)) {
            Ok(HistoryReply::Sync(reply)) => reply,
            other => panic!("{other:?}"),
        }
    }

    pub fn backup(&mut self) -> tempfile::TempPath {
        self.ask(HistoryRequest::Flush).unwrap();
        let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        back_up(&self.database(), &file).unwrap();
        file
    }

    pub fn restore(&mut self, file: &std::path::Path, undelete: bool) -> Restored {
        self.ask(HistoryRequest::Flush).unwrap();
        let mut backup = Backup::open(file).unwrap();
        let staged = backup.stage(&self.database()).unwrap();
        match self.ask(HistoryRequest::Restore { staged, undelete }) {
            Ok(HistoryReply::Restored(restored)) => restored,
            other => panic!("{other:?}"),
        }
    }

    pub fn assert_sound(&mut self) {
        assert_eq!(self.ask(HistoryRequest::Check), Ok(HistoryReply::Problems(Vec::new())));
    }
}
