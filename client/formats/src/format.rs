//! The names of the formats.

use std::fmt;
use std::str::FromStr;

use crate::syntax::{Syntax, bash, fish, json, libedit, plain, psql, python, zsh};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    /// One entry a line.
    Plain,
    /// With or without `#1700000000` lines.
    Bash,
    /// Plain or extended.
    Zsh,
    Fish,
    Libedit,
    /// atuin's SQLite database, which is only read.
    Atuin,
    /// An object a line, with all that is known of each entry.
    Json,
    /// psql's, in which a control character stands for a newline.
    Psql,
    /// Python's, in which from 3.13 on an entry may have several lines.
    Python,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a history format: use one of {names}", names = Format::ALL.map(Format::name).join(", "))]
pub struct UnknownFormat(String);

impl Format {
    pub const ALL: [Self; 9] = [
        Self::Plain,
        Self::Bash,
        Self::Zsh,
        Self::Fish,
        Self::Libedit,
        Self::Atuin,
        Self::Json,
        Self::Psql,
        Self::Python,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Bash => "bash",
            Self::Zsh => "zsh",
            Self::Fish => "fish",
            Self::Libedit => "libedit",
            Self::Atuin => "atuin",
            Self::Json => "json",
            Self::Psql => "psql",
            Self::Python => "python",
        }
    }

    pub fn is_writable(self) -> bool {
        self.syntax().is_some()
    }

    /// None for a format that is not text.
    pub(crate) fn syntax(self) -> Option<Box<dyn Syntax>> {
        Some(match self {
            Self::Plain => Box::new(plain::Plain),
            Self::Bash => Box::<bash::Bash>::default(),
            Self::Zsh => Box::<zsh::Zsh>::default(),
            Self::Fish => Box::<fish::Fish>::default(),
            Self::Libedit => Box::new(libedit::Libedit),
            Self::Json => Box::<json::Json>::default(),
            Self::Psql => Box::<psql::Psql>::default(),
            Self::Python => Box::<python::Python>::default(),
            Self::Atuin => return None,
        })
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        Self::ALL.into_iter().find(|format| format.name() == name).ok_or_else(|| UnknownFormat(name.to_owned()))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
