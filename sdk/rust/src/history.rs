//! The shared history. Times are milliseconds since the Unix epoch.
//!
//! ```no_run
//! let mut history = editd::History::new("demo")?;
//! history.add("select 1")?;
//! for entry in history.search("select", 10)? {
//!     println!("{}", entry.text);
//! }
//! # Ok::<(), editd::Error>(())
//! ```

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, Instant};

pub use editd_protocol::history::{
    Entry, Filter, HistoryChange, ImportCounts, Match, NameSummary, NewEntry, Order, SearchOption, SkipReason, Stats,
};
use editd_protocol::history::{HistoryReply, HistoryRequest, check_deletion};
use editd_protocol::{Event, HistoryName, Request};
use editd_sys::process::host_name;

use crate::connection::Connection;
use crate::error::warn;
use crate::{Error, ErrorKind, Result};

/// How many daemons in a row may die over one request.
const ATTEMPTS: usize = 5;

/// What became of a line that was offered to a history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Added {
    /// It is stored under this id, and survives the daemon being killed.
    Stored(u64),
    Skipped(SkipReason),
}

/// Part of a search's results.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    pub matches: Vec<Match>,
    /// For [`SearchOption::After`], if there may be more.
    pub next: Option<Vec<u8>>,
}

/// One named history, or all of them. It connects at first use, and again if the daemon is restarted.
#[derive(Debug)]
pub struct History {
    name: Option<HistoryName>,
    connection: Option<Connection>,
    warned: Vec<String>,
    may_delete: bool,
}

impl History {
    pub fn new(name: &str) -> Result<Self> {
        Ok(Self::named(name.parse()?))
    }

    pub fn named(name: HistoryName) -> Self {
        Self { name: Some(name), ..Self::all() }
    }

    /// Searches, deletes and watches across all histories; adds to `default`.
    pub fn all() -> Self {
        Self { name: None, connection: None, warned: Vec::new(), may_delete: true }
    }

    /// For an editor that has no history: it reads `default`, and deletes nothing.
    pub fn unchosen() -> Self {
        Self { may_delete: false, ..Self::named(HistoryName::default()) }
    }

    pub fn name(&self) -> Option<&HistoryName> {
        self.name.as_ref()
    }

    /// Records a line with the time and the working directory, unless a privacy rule leaves it out.
    pub fn add(&mut self, text: &str) -> Result<Added> {
        self.add_entry(NewEntry { text: text.to_owned(), cwd: working_directory(), ..NewEntry::default() })
    }

    pub fn add_entry(&mut self, mut entry: NewEntry) -> Result<Added> {
        entry.host = entry.host.or_else(host_name);
        let token = Some(new_token());
        match self.request(HistoryRequest::Add { history: self.name.clone().unwrap_or_default(), entry, token })? {
            HistoryReply::Added { id } => Ok(Added::Stored(id)),
            HistoryReply::Skipped(reason) => Ok(Added::Skipped(reason)),
            _ => Err(Error::UnexpectedReply),
        }
    }

    /// Gives the entry with this id a longer text that starts with its own, as after a continuation line. `None` if
    /// the entry is gone. Use the id that it returns from then on.
    pub fn amend(&mut self, id: u64, text: &str) -> Result<Option<Added>> {
        let history = self.name.clone().unwrap_or_default();
        match self.request(HistoryRequest::Amend { history, id, text: text.to_owned() }) {
            Ok(HistoryReply::Added { id }) => Ok(Some(Added::Stored(id))),
            Ok(HistoryReply::Skipped(reason)) => Ok(Some(Added::Skipped(reason))),
            Ok(HistoryReply::Done) => Ok(None),
            Ok(_) => Err(Error::UnexpectedReply),
            // The first release's daemon can only replace it.
            Err(Error::Refused { kind: ErrorKind::Unsupported, .. }) => {
                (self.delete(&[Filter::Ids(vec![id])])? > 0).then(|| self.add(text)).transpose()
            }
            Err(error) => Err(error),
        }
    }

    /// All entries, oldest first.
    pub fn list(&mut self) -> Result<Vec<Entry>> {
        let matches = self.matches(&[], &[SearchOption::Order(Order::Oldest)]);
        matches.map(|found| Ok(found?.entry)).collect()
    }

    /// Entries that contain the query, newest first, with equal lines given once. Case matters only if the query has a
    /// capital letter.
    pub fn search(&mut self, query: &str, limit: u32) -> Result<Vec<Entry>> {
        let matches =
            self.matches(&[Filter::Substring(query.into())], &[SearchOption::Fold, SearchOption::Limit(limit)]);
        matches.map(|found| Ok(found?.entry)).collect()
    }

    /// Every match, fetched a page at a time. [`SearchOption::Limit`] bounds the whole.
    pub fn matches(&mut self, filters: &[Filter], options: &[SearchOption]) -> Matches<'_> {
        let limit = |option: &SearchOption| if let SearchOption::Limit(limit) = option { Some(*limit) } else { None };
        let remaining = options.iter().rev().find_map(limit).unwrap_or(u32::MAX);
        let options = options.iter().filter(|option| limit(option).is_none()).cloned().collect();
        Matches { history: self, filters: filters.to_vec(), options, remaining, page: Vec::new().into_iter() }
    }

    /// One page of matches.
    pub fn page(&mut self, filters: &[Filter], options: &[SearchOption]) -> Result<Page> {
        match self.request(HistoryRequest::Search { filters: self.scoped(filters), options: options.to_vec() })? {
            HistoryReply::Page { matches, next } => Ok(Page { matches, next }),
            _ => Err(Error::UnexpectedReply),
        }
    }

    /// Removes for good the entries that pass all the filters, and says how many there were. No filter, a blank text
    /// or an empty list is an error.
    pub fn delete(&mut self, filters: &[Filter]) -> Result<u64> {
        self.delete_or_count(filters, false)
    }

    /// How many entries [`Self::delete`] would remove.
    pub fn count(&mut self, filters: &[Filter]) -> Result<u64> {
        self.delete_or_count(filters, true)
    }

    /// Removes every entry for good.
    pub fn clear(&mut self) -> Result<u64> {
        self.delete(&[Filter::Since(i64::MIN)])
    }

    fn delete_or_count(&mut self, filters: &[Filter], dry_run: bool) -> Result<u64> {
        if !dry_run {
            check_deletion(filters)
                .map_err(|message| Error::Refused { kind: ErrorKind::Invalid, message: message.to_owned() })?;
            if !self.may_delete {
                return Ok(0);
            }
        }
        match self.request(HistoryRequest::Delete { filters: self.scoped(filters), dry_run })? {
            HistoryReply::Deleted { count } => Ok(count),
            _ => Err(Error::UnexpectedReply),
        }
    }

    /// Sends one batch of an import, oldest first, and returns the counts so far. If the daemon dies this fails with
    /// [`Error::Disconnected`]; the whole import is safe to repeat.
    pub fn import(&mut self, entries: Vec<NewEntry>, last: bool) -> Result<ImportCounts> {
        let history = self.name.clone().unwrap_or_default();
        match self.request_once(&Request::History(HistoryRequest::Import { history, entries, last }))? {
            HistoryReply::Imported(counts) => Ok(counts),
            _ => Err(Error::UnexpectedReply),
        }
    }

    /// The histories that have entries.
    pub fn names(&mut self) -> Result<Vec<NameSummary>> {
        match self.request(HistoryRequest::Names)? {
            HistoryReply::Names(names) => Ok(names),
            _ => Err(Error::UnexpectedReply),
        }
    }

    /// Hours and days are counted in the zone that is `utc_offset_seconds` east of UTC.
    pub fn stats(&mut self, filters: &[Filter], top: u32, utc_offset_seconds: i32) -> Result<Stats> {
        match self.request(HistoryRequest::Stats { filters: self.scoped(filters), top, utc_offset_seconds })? {
            HistoryReply::Stats(stats) => Ok(stats),
            _ => Err(Error::UnexpectedReply),
        }
    }

    /// Follows additions and deletions from now on.
    pub fn watch(&self) -> Result<Watch> {
        Ok(Watch { name: self.name.clone(), connection: Watch::subscribe(&self.name)? })
    }

    /// Sends any request of the protocol, and sends it again if the daemon dies first.
    pub fn request(&mut self, request: HistoryRequest) -> Result<HistoryReply> {
        let request = Request::History(request);
        for _ in 1..ATTEMPTS {
            match self.request_once(&request) {
                Err(Error::Disconnected) => {}
                reply => return reply,
            }
        }
        self.request_once(&request)
    }

    fn request_once(&mut self, request: &Request) -> Result<HistoryReply> {
        let mut connection = self.connection.take().map_or_else(Connection::open, Ok)?;
        let reply = connection.call(request, |event| matches!(event, Event::History(_)));
        for warning in connection.take_warnings() {
            if !self.warned.contains(&warning) {
                show_warning(&warning);
                self.warned.push(warning);
            }
        }
        if matches!(reply, Ok(_) | Err(Error::Refused { .. })) {
            self.connection = Some(connection);
        }
        match reply? {
            Event::History(reply) => Ok(reply),
            _ => Err(Error::UnexpectedReply),
        }
    }

    fn scoped(&self, filters: &[Filter]) -> Vec<Filter> {
        self.name.iter().cloned().map(Filter::History).chain(filters.iter().cloned()).collect()
    }
}

/// Prints one of the daemon's warnings on stderr, and tells the daemon if a person can have seen it there.
pub fn show_warning(warning: &str) {
    warn(warning);
    if stderr_is_kept() {
        confirm_warning(warning);
    }
}

/// False if what is written to stderr is thrown away.
pub fn stderr_is_kept() -> bool {
    let stderr = std::io::stderr().as_fd().try_clone_to_owned().and_then(|fd| File::from(fd).metadata());
    stderr.is_ok_and(|stderr| !std::fs::metadata("/dev/null").is_ok_and(|null| null.rdev() == stderr.rdev()))
}

/// Tells the daemon that a person has been shown this warning, so that it is not repeated.
pub fn confirm_warning(warning: &str) {
    let request = Request::History(HistoryRequest::Shown(warning.to_owned()));
    // If this fails, the warning is only shown once more.
    let _ = Connection::find().and_then(|mut found| found.call(&request, |event| matches!(event, Event::History(_))));
}

/// The directory that is recorded with entries.
pub fn working_directory() -> Option<String> {
    Some(std::env::current_dir().ok()?.to_string_lossy().into_owned())
}

/// The results of [`History::matches`].
#[derive(Debug)]
pub struct Matches<'a> {
    history: &'a mut History,
    filters: Vec<Filter>,
    options: Vec<SearchOption>,
    remaining: u32,
    page: std::vec::IntoIter<Match>,
}

impl Iterator for Matches<'_> {
    type Item = Result<Match>;

    fn next(&mut self) -> Option<Result<Match>> {
        while self.page.len() == 0 && self.remaining > 0 {
            let remaining = std::mem::take(&mut self.remaining);
            self.options.push(SearchOption::Limit(remaining));
            let page = match self.history.page(&self.filters, &self.options) {
                Ok(page) => page,
                Err(error) => return Some(Err(error)),
            };
            if let Some(next) = page.next {
                use SearchOption::{After, Limit, Offset};
                self.options.retain(|option| !matches!(option, Limit(_) | Offset(_) | After(_)));
                self.options.push(After(next));
                self.remaining = remaining.saturating_sub(page.matches.len() as u32);
            }
            self.page = page.matches.into_iter();
        }
        self.page.next().map(Ok)
    }
}

/// An endless feed of changes. It carries on when the daemon is restarted; changes in the gap are missed.
#[derive(Debug)]
pub struct Watch {
    name: Option<HistoryName>,
    connection: Connection,
}

impl Watch {
    fn subscribe(name: &Option<HistoryName>) -> Result<Connection> {
        let mut connection = Connection::open()?;
        let request = Request::History(HistoryRequest::Watch(name.clone()));
        connection.call(&request, |event| matches!(event, Event::History(_)))?;
        Ok(connection)
    }

    /// The next change, or `None` when the time is up.
    pub fn next_within(&mut self, timeout: Duration) -> Result<Option<HistoryChange>> {
        self.next_before(Instant::now().checked_add(timeout))
    }

    fn next_before(&mut self, deadline: Option<Instant>) -> Result<Option<HistoryChange>> {
        loop {
            match self.connection.next_event(deadline) {
                Ok(Some(Event::HistoryChanged(change))) => return Ok(Some(change)),
                Ok(Some(Event::Error { kind, message })) => return Err(Error::Refused { kind, message }),
                Ok(Some(_)) => {}
                Ok(None) => return Ok(None),
                Err(Error::Disconnected) => self.connection = Self::subscribe(&self.name)?,
                Err(error) => return Err(error),
            }
        }
    }
}

impl Iterator for Watch {
    type Item = Result<HistoryChange>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_before(None).transpose()
    }
}

impl AsFd for Watch {
    /// Wait on it only after [`Watch::next_within`] has given `None`, and fetch it anew each time.
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.connection.as_fd()
    }
}

/// Makes it harmless to send an `Add` twice.
pub(crate) fn new_token() -> u64 {
    RandomState::new().hash_one((std::process::id(), Instant::now()))
}
