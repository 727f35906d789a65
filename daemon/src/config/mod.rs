//! The user's settings, from `config.toml`. Each part of the daemon is handed its own.

mod file;
mod parse;
#[cfg(test)]
mod tests;

use editd_engine::Preferences;
pub use file::{ConfigFile, check_config};

#[derive(Clone, Debug, Default)]
pub struct Config {
    pub editor: Preferences,
    /// Clients ask for it, since they read the start-up file that goes with it.
    pub keys: Option<editd_protocol::Keys>,
    pub history: editd_history::Config,
    /// Each names the file, and the line if there is one.
    pub mistakes: Vec<String>,
}
