//! The picker's query, scope and view, and what each key does to them.

use editd_protocol::history::{Choice, Filter, HistoryReply, HistoryRequest, Runs};
use editd_text::floor_boundary;

use super::results::{Results, Wants};
use super::scope::{PickerScope, Scopes};
use crate::ReadOptions;

/// Nothing matches a longer query that would not match its start.
const QUERY_BYTES: usize = 512;

/// The user's choices from `config.toml`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PickerSettings {
    /// The most rows to take; by default it follows the window.
    pub height: Option<usize>,
    pub scope: PickerScope,
    pub only_successes: bool,
    pub no_preview: bool,
    pub enter_runs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PickerKey {
    Up,
    Down,
    PageUp,
    PageDown,
    Scope,
    PreviousScope,
    Successes,
    Inspect,
    /// Asks first; the same key again deletes.
    Delete,
    Accept,
    /// Runs the choice where `Accept` would edit it, and the reverse.
    AcceptOther,
    Dismiss,
}

impl PickerKey {
    /// Whether it must wait until the picker [is settled](Picker::is_settled).
    pub fn acts_on_list(self) -> bool {
        !matches!(self, Self::Scope | Self::PreviousScope | Self::Successes | Self::Dismiss)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Picked {
    Open,
    Chosen(Choice),
    Dismissed,
}

#[derive(Debug)]
pub struct Picker {
    pub(super) query: String,
    pub(super) cursor: usize,
    pub(super) scopes: Scopes,
    /// `only_successes` changes with a key.
    pub(super) settings: PickerSettings,
    pub(super) home: Option<String>,
    pub(super) results: Results,
    /// The first match that is shown, and how many rows a page has.
    pub(super) top: usize,
    pub(super) page: usize,
    /// While the inspector is open, its first row that is shown.
    pub(super) inspecting: Option<usize>,
    /// The entries that the user is being asked about, so that no change to the list can turn the answer on others.
    doomed: Option<Vec<Filter>>,
}

impl Picker {
    pub fn new(query: &str, options: &ReadOptions, settings: PickerSettings) -> Self {
        let mut picker = Self {
            query: String::new(),
            cursor: 0,
            scopes: Scopes::new(options, settings.scope),
            settings,
            home: options.location.home.clone(),
            results: Results::default(),
            top: 0,
            page: 1,
            inspecting: None,
            doomed: None,
        };
        picker.set_query(query, query.len());
        picker
    }

    pub fn query(&self) -> &str {
        &self.query
    }

    pub fn set_query(&mut self, query: &str, cursor: usize) {
        (self.query, self.cursor) = (query.to_owned(), floor_boundary(query, cursor));
        (self.doomed, self.results.outcome) = (None, None);
        self.search();
    }

    pub fn key(&mut self, key: PickerKey) -> Picked {
        let confirmed = self.doomed_runs().map(|runs| runs.last_id);
        let (doomed, selected) = (self.doomed.take(), self.results.selected);
        self.results.outcome = None;
        match (key, &mut self.inspecting) {
            (PickerKey::PageUp, Some(top)) => *top = top.saturating_sub(self.page),
            (PickerKey::PageDown, Some(top)) => *top += self.page,
            (PickerKey::Up, _) => self.select(selected.saturating_sub(1)),
            (PickerKey::Down, _) => self.select(selected + 1),
            (PickerKey::PageUp, _) => self.select(selected.saturating_sub(self.page)),
            (PickerKey::PageDown, _) => self.select(selected + self.page),
            (PickerKey::Scope | PickerKey::PreviousScope, _) => self.scopes.advance(key == PickerKey::Scope),
            (PickerKey::Successes, _) => self.settings.only_successes ^= true,
            (PickerKey::Delete, _) => match doomed.zip(confirmed) {
                // A run that came after the question stays.
                Some((filters, last_id)) => self.results.delete([filters, vec![Filter::UpToId(last_id)]].concat()),
                None => {
                    self.results.forget_runs();
                    self.doomed = self.selected_filter().map(|line| self.filters_with(Some(line)));
                }
            },
            // These answer a question about deleting with no, and nothing more.
            (PickerKey::Accept | PickerKey::AcceptOther | PickerKey::Dismiss, _) if doomed.is_some() => {}
            (PickerKey::Inspect | PickerKey::Dismiss, Some(_)) => self.inspecting = None,
            (PickerKey::Inspect, None) => {
                self.results.forget_runs();
                self.inspecting = Some(0);
            }
            (PickerKey::Accept, _) => return self.choose(self.settings.enter_runs),
            (PickerKey::AcceptOther, _) => return self.choose(!self.settings.enter_runs),
            (PickerKey::Dismiss, None) => return Picked::Dismissed,
        }
        self.search();
        Picked::Open
    }

    /// Only the reply to the last request that this gave is wanted.
    pub fn next_request(&mut self) -> Option<HistoryRequest> {
        self.results.next_request(&self.wants())
    }

    pub fn reply(&mut self, reply: Result<HistoryReply, String>, now_unix_ms: i64) {
        self.results.reply(reply, now_unix_ms);
    }

    /// The history has changed. If entries were `deleted`, the inspector may hold copies of them.
    pub fn refresh(&mut self, deleted: bool) {
        self.results.refresh();
        if deleted {
            self.results.forget_runs();
            self.doomed = None;
        }
    }

    /// Whether the list is that of the query, so that a key which acts on it does what the user expects.
    pub fn is_settled(&self) -> bool {
        self.results.is_settled(&self.wants())
    }

    /// What the delete key would remove if it were pressed again.
    pub(super) fn doomed_runs(&self) -> Option<&Runs> {
        self.results.runs(self.doomed.as_ref()?).filter(|runs| runs.count > 0)
    }

    pub(super) fn inspected_runs(&self) -> Option<&Runs> {
        self.results.runs(&self.inspected()?)
    }

    /// Failed runs are of interest here, even while the list leaves them out.
    fn inspected(&self) -> Option<Vec<Filter>> {
        let line = self.inspecting.and_then(|_| self.selected_filter())?;
        Some([self.scopes.filters(), &[line]].concat())
    }

    fn wants(&self) -> Wants {
        Wants { ahead: self.page, runs: self.doomed.clone().or_else(|| self.inspected()) }
    }

    fn search(&mut self) {
        let query = self.query[..floor_boundary(&self.query, QUERY_BYTES)].trim();
        self.results.search(self.filters_with((!query.is_empty()).then(|| Filter::Query(query.to_owned()))));
    }

    fn filters_with(&self, filter: Option<Filter>) -> Vec<Filter> {
        let successes = self.settings.only_successes.then_some(Filter::NotFailed);
        self.scopes.filters().iter().cloned().chain(successes).chain(filter).collect()
    }

    fn selected_filter(&self) -> Option<Filter> {
        self.results.selection().map(|found| Filter::Exact(found.entry.text.clone()))
    }

    fn select(&mut self, index: usize) {
        self.results.select(index);
        self.inspecting = self.inspecting.and(Some(0));
    }

    fn choose(&self, run: bool) -> Picked {
        match self.results.selection().map(|found| found.entry.text.clone()) {
            Some(text) => Picked::Chosen(if run { Choice::Run(text) } else { Choice::Edit(text) }),
            None if self.query.is_empty() => Picked::Dismissed,
            None => Picked::Chosen(Choice::Query(self.query.clone())),
        }
    }
}
