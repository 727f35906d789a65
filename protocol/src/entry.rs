//! An entry of a history, and a history's name. Times are milliseconds since the Unix epoch.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The longest text that is recorded.
pub const ENTRY_BYTES: usize = 1 << 20;
const NAME_BYTES: usize = 128;

/// The name of a history: letters, digits and `. _ - + @ :`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct HistoryName(String);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{0:?} is not a history name: use 1 to {NAME_BYTES} letters, digits or `. _ - + @ :`, not starting with `.` or `-`"
)]
pub struct BadHistoryName(String);

impl HistoryName {
    /// The history named after a program, whatever its path or name holds.
    pub fn for_program(program: &str) -> Self {
        let base = program.rsplit('/').next().unwrap_or(program).trim_start_matches(['.', '-']);
        let name = base.chars().map(|character| if allowed(character) { character } else { '_' });
        Self::try_from(name.take(NAME_BYTES / 4).collect::<String>()).unwrap_or_default()
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

fn allowed(character: char) -> bool {
    character.is_alphanumeric() || "._-+@:".contains(character)
}

impl Default for HistoryName {
    fn default() -> Self {
        Self("default".to_owned())
    }
}

impl TryFrom<String> for HistoryName {
    type Error = BadHistoryName;

    fn try_from(name: String) -> Result<Self, BadHistoryName> {
        let valid =
            (1..=NAME_BYTES).contains(&name.len()) && !name.starts_with(['.', '-']) && name.chars().all(allowed);
        if valid { Ok(Self(name)) } else { Err(BadHistoryName(name.chars().take(NAME_BYTES + 1).collect())) }
    }
}

impl FromStr for HistoryName {
    type Err = BadHistoryName;

    fn from_str(name: &str) -> Result<Self, BadHistoryName> {
        name.to_owned().try_into()
    }
}

impl fmt::Display for HistoryName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

/// A line to record, and what is known about it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct NewEntry {
    pub text: String,
    /// For `Add`, now by default.
    pub time_ms: Option<i64>,
    pub cwd: Option<String>,
    /// For `Add`, the client's by default.
    pub host: Option<String>,
    /// For `Add`, the daemon's name for the client's terminal session by default.
    pub terminal: Option<String>,
    pub exit: Option<i32>,
    pub duration_ms: Option<u64>,
}

/// A recorded line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// Never reused.
    pub id: u64,
    pub history: HistoryName,
    pub text: String,
    pub time_ms: i64,
    pub cwd: Option<String>,
    pub host: Option<String>,
    pub terminal: Option<String>,
    pub exit: Option<i32>,
    pub duration_ms: Option<u64>,
}
