//! What the picker knows of the history, and the requests that keep it up to date.

use editd_protocol::history::{Filter, HistoryReply, HistoryRequest, Match, Order, Runs, SearchOption, Summary, Topic};

/// How many matches are asked for at a time.
pub const BATCH: usize = 64;

/// Something to ask of the history.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Job {
    /// The first matches of a new query or scope.
    Search,
    /// The same matches again, since the history changed.
    Refresh,
    More(Vec<u8>),
    Runs(Vec<Filter>),
    Delete(Vec<Filter>),
}

/// What came of a request, for the user to read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Deleted(u64),
    Failed(String),
}

#[derive(Debug, Default)]
pub struct Results {
    /// Best first.
    pub matches: Vec<Match>,
    pub selected: usize,
    /// The time of the last reply; `None` before the first.
    pub now_ms: Option<i64>,
    pub outcome: Option<Outcome>,
    filters: Vec<Filter>,
    /// Where the matches go on, if they may.
    next: Option<Vec<u8>>,
    /// The last entries that were summed up.
    runs: Option<(Vec<Filter>, Runs)>,
    /// The request that awaits its reply.
    open: Option<Job>,
    deletion: Option<Vec<Filter>>,
    /// `matches` are for other filters, and so is a search that is open.
    needs_search: bool,
    needs_refresh: bool,
}

/// What the screen needs just now.
pub struct Wants {
    /// How many matches beyond the selected one.
    pub ahead: usize,
    /// The entries to sum up.
    pub runs: Option<Vec<Filter>>,
}

impl Results {
    pub fn search(&mut self, filters: Vec<Filter>) {
        self.needs_search |= self.now_ms.is_none() && self.open.is_none() || filters != self.filters;
        self.filters = filters;
    }

    pub fn refresh(&mut self) {
        self.needs_refresh = true;
    }

    pub fn delete(&mut self, filters: Vec<Filter>) {
        self.deletion = Some(filters);
    }

    pub fn select(&mut self, index: usize) {
        self.selected = index.min(self.matches.len().saturating_sub(1));
    }

    pub fn selection(&self) -> Option<&Match> {
        self.matches.get(self.selected)
    }

    pub fn has_more(&self) -> bool {
        self.next.is_some()
    }

    pub fn runs(&self, filters: &[Filter]) -> Option<&Runs> {
        self.runs.as_ref().filter(|(asked, _)| asked == filters).map(|(_, runs)| runs)
    }

    pub fn forget_runs(&mut self) {
        self.runs = None;
    }

    /// Whether all that is wanted is known. An ordinary refresh does not count, or a history that keeps changing would
    /// hold keys back for ever.
    pub fn is_settled(&self, wants: &Wants) -> bool {
        let is_reloading = self.needs_refresh || self.open == Some(Job::Refresh);
        let shows_deleted = is_reloading && matches!(self.outcome, Some(Outcome::Deleted(_)));
        let is_waiting = self.open.as_ref().is_some_and(|job| *job != Job::Refresh);
        !(self.needs_search || self.deletion.is_some() || self.lacking(wants).is_some() || is_waiting || shows_deleted)
    }

    /// A new search takes the place of any open request but a deletion. The others wait for its reply.
    pub fn next_request(&mut self, wants: &Wants) -> Option<HistoryRequest> {
        let may_replace = |job: &Job| self.needs_search && !matches!(job, Job::Delete(_));
        if !self.open.as_ref().is_none_or(may_replace) {
            return None;
        }
        let job = self.next_job(wants)?;
        let request = match &job {
            Job::Search => self.page(BATCH, None),
            Job::Refresh => self.page(self.selected + wants.ahead + BATCH, None),
            Job::More(after) => self.page(BATCH, Some(after.clone())),
            Job::Runs(filters) => HistoryRequest::Summarize { filters: filters.clone(), topic: Topic::Runs },
            Job::Delete(filters) => HistoryRequest::Delete { filters: filters.clone(), dry_run: false },
        };
        self.open = Some(job);
        Some(request)
    }

    pub fn reply(&mut self, reply: Result<HistoryReply, String>, now_unix_ms: i64) {
        let Some(job) = self.open.take() else { return };
        self.now_ms = Some(now_unix_ms);
        match (job, reply) {
            (job, Ok(HistoryReply::Page { matches, next })) => self.take_page(&job, matches, next),
            (Job::Runs(filters), Ok(HistoryReply::Summary(Summary::Runs(runs)))) => self.runs = Some((filters, runs)),
            (_, Ok(HistoryReply::Deleted { count })) => {
                (self.outcome, self.needs_refresh) = (Some(Outcome::Deleted(count)), true);
            }
            (job, other) => {
                self.outcome = Some(Outcome::Failed(other.err().unwrap_or_else(|| "unexpected reply".to_owned())));
                match job {
                    Job::Delete(_) => {}
                    Job::Runs(filters) => self.runs = Some((filters, Runs::default())),
                    job => self.take_page(&job, Vec::new(), None),
                }
            }
        }
    }

    fn next_job(&mut self, wants: &Wants) -> Option<Job> {
        if let Some(filters) = self.deletion.take() {
            Some(Job::Delete(filters))
        } else if std::mem::take(&mut self.needs_search) {
            self.needs_refresh = false;
            Some(Job::Search)
        } else {
            self.lacking(wants).or_else(|| std::mem::take(&mut self.needs_refresh).then_some(Job::Refresh))
        }
    }

    fn lacking(&self, wants: &Wants) -> Option<Job> {
        let more = self.next.clone().filter(|_| self.selected + wants.ahead >= self.matches.len());
        more.map(Job::More).or_else(|| wants.runs.clone().filter(|filters| self.runs(filters).is_none()).map(Job::Runs))
    }

    fn page(&self, limit: usize, after: Option<Vec<u8>>) -> HistoryRequest {
        let has_query = self.filters.iter().any(|filter| matches!(filter, Filter::Query(_)));
        let order = SearchOption::Order(if has_query { Order::Rank } else { Order::Newest });
        let mut options = vec![order, SearchOption::Fold, SearchOption::RoughCounts, SearchOption::Limit(limit as u32)];
        options.extend(after.map(SearchOption::After));
        HistoryRequest::Search { filters: self.filters.clone(), options }
    }

    fn take_page(&mut self, job: &Job, matches: Vec<Match>, next: Option<Vec<u8>>) {
        self.next = next.filter(|_| !matches.is_empty());
        match job {
            Job::More(_) => self.matches.extend(matches),
            Job::Refresh => {
                // The selection stays on its line, wherever that has moved.
                let text = self.selection().map(|found| &found.entry.text);
                let moved = matches.iter().position(|found| Some(&found.entry.text) == text);
                self.matches = matches;
                self.select(moved.unwrap_or(self.selected));
            }
            _ => (self.matches, self.selected) = (matches, 0),
        }
    }
}
