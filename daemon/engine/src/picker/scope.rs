//! Which entries the picker searches.

use editd_protocol::HistoryName;
use editd_protocol::history::Filter;

#[derive(Debug)]
struct Scope {
    label: &'static str,
    filters: Vec<Filter>,
}

/// The scopes that make sense at this prompt, one of which is current.
#[derive(Debug)]
pub struct Scopes {
    all: Vec<Scope>,
    current: usize,
}

impl Scopes {
    pub fn new(history: Option<HistoryName>, directory: Option<String>) -> Self {
        let history = history.map(Filter::History);
        let within = |label, filter| Scope { label, filters: history.iter().cloned().chain(filter).collect() };
        let everything = || Scope { label: "all histories", filters: Vec::new() };
        let mut all = vec![if history.is_some() { within("this history", None) } else { everything() }];
        all.push(within("this terminal", Some(Filter::ThisTerminal)));
        all.extend(directory.map(|directory| within("this directory", Some(Filter::Directory(directory)))));
        all.extend(history.is_some().then(everything));
        Self { all, current: 0 }
    }

    pub fn advance(&mut self) {
        self.current = (self.current + 1) % self.all.len();
    }

    pub fn label(&self) -> &'static str {
        self.all[self.current].label
    }

    pub fn spans_histories(&self) -> bool {
        !matches!(self.all[self.current].filters.first(), Some(Filter::History(_)))
    }

    pub fn filters_with(&self, filter: Option<Filter>) -> Vec<Filter> {
        self.all[self.current].filters.iter().cloned().chain(filter).collect()
    }
}
