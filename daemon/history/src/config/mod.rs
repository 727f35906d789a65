//! The user's settings, from `config.toml`.

mod file;
mod parse;

pub use file::{ConfigFile, check_config};
use regex::Regex;

/// The settings that the editor acts on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct EditorConfig {
    /// Up gives only lines that start with the typed text.
    pub prefix_up: bool,
    pub no_suggestions: bool,
    /// A grapheme is as wide as its characters together.
    pub char_widths: bool,
    pub vi_cursor_shape: bool,
    pub vi_indicator: bool,
}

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
    pub editor: EditorConfig,
    pub retention: Retention,
    pub own_first: bool,
    pub skip_duplicates: bool,
    pub ignore_space: bool,
    pub ignore_secrets: bool,
    pub ignore: Vec<Regex>,
    /// Each names the file, and the line if there is one.
    pub mistakes: Vec<String>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            editor: EditorConfig::default(),
            retention: Retention::default(),
            own_first: false,
            skip_duplicates: false,
            ignore_space: true,
            ignore_secrets: true,
            ignore: Vec::new(),
            mistakes: Vec::new(),
        }
    }
}
