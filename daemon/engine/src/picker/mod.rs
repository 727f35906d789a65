//! The history picker: a list below the line that narrows with each key.

mod entry;
mod list;
mod scope;
#[cfg(test)]
mod tests;

use editd_protocol::HistoryName;
use editd_protocol::history::{Filter, HistoryReply, HistoryRequest, Match, Order, SearchOption};
use editd_text::floor_boundary;
use unicode_segmentation::UnicodeSegmentation;

use scope::Scopes;

/// How many matches are asked for at a time; more than two pages of the list.
const BATCH: usize = 48;
/// Nothing matches a longer query that would not match its start.
const QUERY_BYTES: usize = 512;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PickerKey {
    Text(String),
    Backspace,
    DeleteWord,
    ClearQuery,
    Up,
    Down,
    PageUp,
    PageDown,
    Scope,
    /// Asks first; the same key again deletes.
    Delete,
    Accept,
    Dismiss,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Picked {
    Open,
    Chosen(String),
    Dismissed,
}

/// Something to ask of the history.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Job {
    /// The first matches of a new query or scope.
    Search,
    /// The same matches again, since the history changed.
    Refresh,
    More(Vec<u8>),
    Delete(Vec<Filter>),
}

/// What the last row says in place of the key hint, until the next key.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Notice {
    /// Holds the line, so that no change to the list can turn the answer on another.
    ConfirmDelete(String),
    Deleted(u64),
    Failed(String),
}

#[derive(Debug)]
pub struct Picker {
    query: String,
    scopes: Scopes,
    /// Best first.
    matches: Vec<Match>,
    /// Where the matches go on, if they may.
    next: Option<Vec<u8>>,
    selected: usize,
    /// The first match that is shown, and how many can be.
    top: usize,
    page: usize,
    /// The request that awaits its reply.
    open: Option<Job>,
    deletion: Option<Vec<Filter>>,
    /// `matches` are for another query or scope, and so is a search that is open.
    needs_search: bool,
    needs_refresh: bool,
    notice: Option<Notice>,
    /// The time of the last reply; `None` before the first.
    now_ms: Option<i64>,
}

impl Picker {
    pub fn new(query: &str, history: Option<HistoryName>, directory: Option<String>) -> Self {
        let mut picker = Self {
            query: String::new(),
            scopes: Scopes::new(history, directory),
            matches: Vec::new(),
            next: None,
            selected: 0,
            top: 0,
            page: list::MOST_ENTRIES,
            open: None,
            deletion: None,
            needs_search: true,
            needs_refresh: false,
            notice: None,
            now_ms: None,
        };
        picker.add_to_query(query);
        picker
    }

    pub fn key(&mut self, key: PickerKey) -> Picked {
        let notice = self.notice.take();
        let length = self.query.len();
        match key {
            PickerKey::Text(text) => self.add_to_query(&text),
            PickerKey::Backspace => {
                self.query.truncate(self.query.grapheme_indices(true).next_back().map_or(0, |(start, _)| start));
            }
            PickerKey::DeleteWord => {
                self.query.truncate(self.query.trim_end().trim_end_matches(|c: char| !c.is_whitespace()).len());
            }
            PickerKey::ClearQuery => self.query.clear(),
            PickerKey::Up => self.select(self.selected.saturating_sub(1)),
            PickerKey::Down => self.select(self.selected + 1),
            PickerKey::PageUp => self.select(self.selected.saturating_sub(self.page)),
            PickerKey::PageDown => self.select(self.selected + self.page),
            PickerKey::Scope => {
                self.scopes.advance();
                self.needs_search = true;
            }
            PickerKey::Delete => match notice {
                Some(Notice::ConfirmDelete(text)) => {
                    self.deletion = Some(self.scopes.filters_with(Some(Filter::Exact(text))));
                }
                _ => self.notice = self.selected_text().map(Notice::ConfirmDelete),
            },
            // These answer a question about deleting with no, and nothing more.
            PickerKey::Accept | PickerKey::Dismiss if matches!(notice, Some(Notice::ConfirmDelete(_))) => {}
            PickerKey::Accept => return self.selected_text().map_or(Picked::Dismissed, Picked::Chosen),
            PickerKey::Dismiss => return Picked::Dismissed,
        }
        self.needs_search |= self.query.len() != length;
        Picked::Open
    }

    /// Gives nothing while an earlier request awaits its reply.
    pub fn next_request(&mut self) -> Option<HistoryRequest> {
        if self.open.is_some() {
            return None;
        }
        let job = self.next_job()?;
        let request = match &job {
            Job::Search => self.search(BATCH, None),
            Job::Refresh => self.search(self.selected + BATCH, None),
            Job::More(after) => self.search(BATCH, Some(after.clone())),
            Job::Delete(filters) => HistoryRequest::Delete { filters: filters.clone(), dry_run: false },
        };
        self.open = Some(job);
        Some(request)
    }

    pub fn reply(&mut self, reply: Result<HistoryReply, String>, now_unix_ms: i64) {
        let Some(job) = self.open.take() else { return };
        self.now_ms = Some(now_unix_ms);
        match reply {
            Ok(HistoryReply::Page { matches, next }) => self.take_page(&job, matches, next),
            Ok(HistoryReply::Deleted { count }) => {
                self.notice = Some(Notice::Deleted(count));
                self.needs_refresh = true;
            }
            other => {
                self.notice = Some(Notice::Failed(other.err().unwrap_or_else(|| "unexpected reply".to_owned())));
                if !matches!(job, Job::Delete(_)) {
                    self.take_page(&job, Vec::new(), None);
                }
            }
        }
    }

    /// The history has changed.
    pub fn refresh(&mut self) {
        self.needs_refresh = true;
    }

    /// Whether the list is that of the query, so that a key which acts on it does what the user expects. An ordinary
    /// refresh does not count, or a history that keeps changing would hold keys back for ever.
    pub fn is_settled(&self) -> bool {
        let is_reloading = self.needs_refresh || self.open == Some(Job::Refresh);
        let shows_deleted = is_reloading && matches!(self.notice, Some(Notice::Deleted(_)));
        let is_waiting = self.open.as_ref().is_some_and(|job| *job != Job::Refresh);
        !(self.needs_search || self.deletion.is_some() || self.needs_more() || is_waiting || shows_deleted)
    }

    fn add_to_query(&mut self, text: &str) {
        self.query.push_str(&text[..floor_boundary(text, QUERY_BYTES - self.query.len())]);
    }

    fn select(&mut self, index: usize) {
        self.selected = index.min(self.matches.len().saturating_sub(1));
    }

    fn selected_text(&self) -> Option<String> {
        self.matches.get(self.selected).map(|found| found.entry.text.clone())
    }

    fn needs_more(&self) -> bool {
        self.next.is_some() && self.selected + self.page >= self.matches.len()
    }

    fn next_job(&mut self) -> Option<Job> {
        if let Some(filters) = self.deletion.take() {
            Some(Job::Delete(filters))
        } else if std::mem::take(&mut self.needs_search) {
            self.needs_refresh = false;
            Some(Job::Search)
        } else if self.needs_more() {
            self.next.clone().map(Job::More)
        } else {
            std::mem::take(&mut self.needs_refresh).then_some(Job::Refresh)
        }
    }

    fn search(&self, limit: usize, after: Option<Vec<u8>>) -> HistoryRequest {
        let query = Some(self.query.trim()).filter(|query| !query.is_empty());
        let order = if query.is_some() { Order::Rank } else { Order::Newest };
        let mut options = vec![SearchOption::Order(order), SearchOption::Fold, SearchOption::Limit(limit as u32)];
        options.extend(after.map(SearchOption::After));
        let filters = self.scopes.filters_with(query.map(|query| Filter::Fuzzy(query.to_owned())));
        HistoryRequest::Search { filters, options }
    }

    fn take_page(&mut self, job: &Job, matches: Vec<Match>, next: Option<Vec<u8>>) {
        self.next = next.filter(|_| !matches.is_empty());
        match job {
            Job::More(_) => self.matches.extend(matches),
            Job::Refresh => {
                // The selection stays on its line, wherever that has moved.
                let text = self.selected_text();
                let moved = matches.iter().position(|found| Some(&found.entry.text) == text.as_ref());
                self.matches = matches;
                self.select(moved.unwrap_or(self.selected));
            }
            Job::Search | Job::Delete(_) => (self.matches, self.selected, self.top) = (matches, 0, 0),
        }
    }
}
