//! Which entries the picker searches.

use editd_protocol::history::Filter;

use crate::ReadOptions;

/// In the order in which they come round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PickerScope {
    #[default]
    History,
    Terminal,
    Directory,
    Repository,
    Host,
    All,
}

/// The scopes that make sense at this prompt, one of which is current.
#[derive(Debug)]
pub struct Scopes {
    all: Vec<(PickerScope, Vec<Filter>)>,
    current: usize,
}

impl Scopes {
    /// Starts at the first if the one that is `wanted` makes no sense here.
    pub fn new(options: &ReadOptions, wanted: PickerScope) -> Self {
        let ReadOptions { history, directory, location, .. } = options;
        let spellings = if location.directory.is_empty() { directory.as_slice() } else { &location.directory };
        let paths = |paths: &[String]| Some(paths.to_vec()).filter(|paths| !paths.is_empty());
        let narrower = [
            (PickerScope::Terminal, Some(Filter::ThisTerminal)),
            (PickerScope::Directory, paths(spellings).map(Filter::Directories)),
            (PickerScope::Repository, paths(&location.repository).map(Filter::Below)),
            (PickerScope::Host, Some(Filter::ThisHost)),
        ];
        let history = Vec::from_iter(history.clone().map(Filter::History));
        let mut all = vec![(if history.is_empty() { PickerScope::All } else { PickerScope::History }, history.clone())];
        all.extend(
            narrower.into_iter().filter_map(|(scope, filter)| Some((scope, [&history[..], &[filter?]].concat()))),
        );
        all.extend((!history.is_empty()).then_some((PickerScope::All, Vec::new())));
        let current = all.iter().position(|(scope, _)| *scope == wanted).unwrap_or(0);
        Self { all, current }
    }

    pub fn advance(&mut self, forward: bool) {
        self.current = (self.current + if forward { 1 } else { self.all.len() - 1 }) % self.all.len();
    }

    pub fn label(&self) -> &'static str {
        match self.all[self.current].0 {
            PickerScope::History => "this history",
            PickerScope::Terminal => "this terminal",
            PickerScope::Directory => "this directory",
            PickerScope::Repository => "this repository",
            PickerScope::Host => "this host",
            PickerScope::All => "all histories",
        }
    }

    pub fn spans_histories(&self) -> bool {
        !matches!(self.filters().first(), Some(Filter::History(_)))
    }

    pub fn filters(&self) -> &[Filter] {
        &self.all[self.current].1
    }
}
