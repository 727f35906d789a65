//! The user's choices about history. The daemon reads them from `config.toml`.

use editd_protocol::HistoryName;
use regex::Regex;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Retention {
    /// For each history.
    pub max_entries: Option<usize>,
    pub max_age_ms: Option<i64>,
}

impl Retention {
    pub fn is_set(self) -> bool {
        self != Self::default()
    }
}

#[derive(Clone, Debug)]
pub struct Config {
    pub retention: Retention,
    pub own_first: bool,
    /// Recalling gives only lines that start with the typed text.
    pub prefix_recall: bool,
    pub skip_duplicates: bool,
    pub ignore_space: bool,
    pub ignore_secrets: bool,
    pub ignore: Vec<Regex>,
    /// Recalling skips the lines that were entered on other hosts.
    pub this_host_only: bool,
    /// The histories that are neither sent to other machines nor taken from them.
    pub sync_skip: Vec<HistoryName>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            retention: Retention::default(),
            own_first: false,
            prefix_recall: false,
            skip_duplicates: false,
            ignore_space: true,
            ignore_secrets: true,
            ignore: Vec::new(),
            this_host_only: false,
            sync_skip: Vec::new(),
        }
    }
}
