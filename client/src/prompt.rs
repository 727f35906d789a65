//! The options that the commands which prompt have in common.

use std::time::Duration;

use editd::{Builder, Editor, Error, ErrorKind, Keys, Mode, ReadOptions};

use crate::failure::Failure;
use crate::words;

#[derive(clap::Args)]
pub struct Manner {
    /// The name that editrc's `prog:` and inputrc's `$if` lines match [default: edclient]
    #[arg(long, value_name = "NAME", value_parser = words::text())]
    prog: Option<String>,
    /// Whose keys and start-up file apply [default: readline's if you have an inputrc and no editrc]
    #[arg(long, value_enum)]
    keys: Option<KeySet>,
    /// The mode to start in, before that file is read
    #[arg(long, value_enum)]
    mode: Option<KeyMode>,
    /// Give up after this long, with exit status 124
    #[arg(short, long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = seconds)]
    timeout: Option<Duration>,
    /// Edit on /dev/tty although stdin is redirected
    #[arg(long)]
    tty: bool,
    /// Carry the terminal's bytes through this process
    #[arg(long)]
    relay: bool,
}

impl Manner {
    pub fn builder(&self) -> Builder {
        let mut builder = Editor::builder().program(self.prog.as_deref().unwrap_or("edclient")).fallback(false);
        if let Some(keys) = self.keys {
            builder = builder.keys(keys.into());
        }
        if let Some(mode) = self.mode {
            builder = builder.mode(mode.into());
        }
        builder.tty(self.tty).relay(self.relay)
    }

    pub fn options(&self, prompt: &str) -> ReadOptions {
        self.timeout.into_iter().fold(ReadOptions::new(prompt), ReadOptions::timeout)
    }
}

/// A piped line that the validator refuses is no match, as there is nobody to correct it.
pub fn unless_invalid<T>(result: editd::Result<T>) -> Result<T, Failure> {
    result.map_err(|error| match error {
        Error::Refused { kind: ErrorKind::Invalid, message } => Failure::no_match(message),
        other => other.into(),
    })
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum KeySet {
    Libedit,
    Readline,
}

impl From<KeySet> for Keys {
    fn from(keys: KeySet) -> Self {
        match keys {
            KeySet::Libedit => Self::Libedit,
            KeySet::Readline => Self::Readline,
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum KeyMode {
    Emacs,
    Vi,
}

impl From<KeyMode> for Mode {
    fn from(mode: KeyMode) -> Self {
        match mode {
            KeyMode::Emacs => Self::Emacs,
            KeyMode::Vi => Self::Vi,
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, such as 10 or 0.5")
}
