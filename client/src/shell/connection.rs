//! The helper's connection to the daemon. Requests wait here until they are answered, so a daemon that is stopped,
//! killed or hung loses none and holds nothing up.

use std::collections::{HashSet, VecDeque};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use editd::connection::{Connection, PATIENCE};
use editd::history::{Filter, Page, SearchOption};
use editd_protocol::history::{ENTRY_BYTES, HistoryReply, HistoryRequest};
use editd_protocol::{ErrorKind, Event, Request};
use editd_sys::paths;
use editd_sys::process;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

const WAITING_BYTES: usize = 16 * ENTRY_BYTES;
/// What a request counts for beside its text.
const REQUEST_BYTES: usize = 512;
const SHORTEST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct ShellConnection {
    connection: Option<Connection>,
    /// Oldest first, as the replies come.
    waiting: VecDeque<HistoryRequest>,
    waiting_bytes: usize,
    /// How many of them this connection has been given.
    sent: usize,
    /// The reply to the last search.
    page: Option<Page>,
    /// What the daemon wants the user to read.
    pub warnings: HashSet<String>,
    pause: Duration,
    /// When the daemon may be started again.
    retry_at: Option<Instant>,
    /// It is worth a look for a daemon that somebody else has started.
    has_new_request: bool,
}

fn size(request: &HistoryRequest) -> usize {
    REQUEST_BYTES + if let HistoryRequest::Add { entry, .. } = request { entry.text.len() } else { 0 }
}

/// An exit status is no reason to start a daemon: the command may have been `edclient daemon stop`.
fn starts_daemon(request: &HistoryRequest) -> bool {
    !matches!(request, HistoryRequest::Finish { .. } | HistoryRequest::Shown(_))
}

pub fn is_daemon_suspended() -> bool {
    paths::daemon_pid().is_some_and(process::is_stopped)
}

impl ShellConnection {
    pub fn push(&mut self, request: HistoryRequest) {
        if self.waiting_bytes < WAITING_BYTES {
            self.has_new_request = true;
            self.waiting_bytes += size(&request);
            self.waiting.push_back(request);
        }
    }

    /// Searches the shells' history, which by then has this shell's earlier commands. `None` if no answer comes.
    pub fn search(&mut self, filter: Option<Filter>, options: Vec<SearchOption>) -> Option<Page> {
        let is_search = |asked: &HistoryRequest| matches!(asked, HistoryRequest::Search { .. });
        let is_searching = |connection: &Self| connection.waiting.iter().any(is_search);
        // The last one is still unanswered, so this one would be too.
        if is_searching(self) && self.connection.is_some() {
            return None;
        }
        self.page = None;
        let filters = [Filter::History(super::history_name())].into_iter().chain(filter).collect();
        self.push(HistoryRequest::Search { filters, options });
        self.work_while(is_searching);
        // One that never left is not worth starting a daemon for later.
        if self.connection.is_none() {
            self.waiting.retain(|asked| !is_search(asked));
            self.waiting_bytes = self.waiting.iter().map(size).sum();
        }
        self.page.take()
    }

    /// Hands over what is left. The daemon serves it even after the connection has closed.
    pub fn close(mut self) {
        (self.retry_at, self.has_new_request) = (None, true);
        let has_unsent = |connection: &Self| {
            connection.sent < connection.waiting.len()
                || connection.connection.as_ref().is_some_and(Connection::has_unsent)
        };
        // A long backlog may take its time, as long as it shrinks.
        let mut left = usize::MAX;
        while has_unsent(&self) && self.waiting.len() < left {
            left = self.waiting.len();
            self.work_while(has_unsent);
        }
    }

    fn work_while(&mut self, is_unfinished: impl Fn(&Self) -> bool) {
        self.work();
        let deadline = Instant::now() + PATIENCE;
        while self.connection.is_some() && is_unfinished(self) && Instant::now() < deadline {
            if !self.wait(&[], Some(SHORTEST_PAUSE)) && is_daemon_suspended() {
                return;
            }
            self.work();
        }
    }

    /// Waits until there may be work, or one of the others is ready. False if the time ran out.
    pub fn wait(&self, others: &[BorrowedFd<'_>], limit: Option<Duration>) -> bool {
        let own = self.connection.as_ref().map(|connection| {
            let room = if connection.has_unsent() { PollFlags::POLLOUT } else { PollFlags::empty() };
            PollFd::new(connection.as_fd(), PollFlags::POLLIN | room)
        });
        let retry_at = self.retry_at.filter(|_| self.connection.is_none() && self.waiting.iter().any(starts_daemon));
        let retry = retry_at.map(|time| time.saturating_duration_since(Instant::now()) + Duration::from_millis(1));
        let timeout = limit.into_iter().chain(retry).min().and_then(|time| PollTimeout::try_from(time).ok());
        let mut polled: Vec<_> = others.iter().map(|&fd| PollFd::new(fd, PollFlags::POLLIN)).chain(own).collect();
        poll(&mut polled, timeout) != Ok(0)
    }

    /// Does what needs no waiting, apart from starting the daemon.
    pub fn work(&mut self) {
        self.exchange_or_drop();
        let has_new_request = std::mem::take(&mut self.has_new_request);
        if !self.needs_connection() {
            return;
        }
        if self.retry_at <= Some(Instant::now()) && self.waiting.iter().any(starts_daemon) {
            self.connection = Connection::open().ok();
            // Only an answer ends the pause, so a daemon that fails to start or to serve is tried less and less.
            self.pause = (self.pause * 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            self.retry_at = Some(Instant::now() + self.pause);
        } else if has_new_request {
            self.connection = Connection::find().ok();
        }
        self.exchange_or_drop();
    }

    fn needs_connection(&self) -> bool {
        self.connection.is_none() && !self.waiting.is_empty()
    }

    fn exchange_or_drop(&mut self) {
        if self.exchange().is_err() {
            (self.connection, self.sent) = (None, 0);
        }
    }

    fn exchange(&mut self) -> editd::Result<()> {
        let Some(connection) = &mut self.connection else { return Ok(()) };
        for request in self.waiting.iter().skip(self.sent) {
            connection.queue(&Request::History(request.clone()))?;
        }
        self.sent = self.waiting.len();
        connection.send_some(None);
        while let Some(event) = connection.try_event()? {
            let is_about_entry = matches!(self.waiting.front(), Some(HistoryRequest::Add { .. }));
            // A refusal is an answer too: asking again would not change it.
            if matches!(event, Event::History(_) | Event::Error { .. })
                && let Some(answered) = self.waiting.pop_front()
            {
                self.sent -= 1;
                self.waiting_bytes -= size(&answered);
                (self.pause, self.retry_at) = (Duration::ZERO, None);
            }
            match event {
                Event::History(HistoryReply::Page { matches, next }) => self.page = Some(Page { matches, next }),
                Event::Warning(warning) => _ = self.warnings.insert(warning),
                Event::Error { kind: ErrorKind::Failed, message } if is_about_entry => {
                    _ = self.warnings.insert(message)
                }
                _ => {}
            }
        }
        Ok(())
    }
}
