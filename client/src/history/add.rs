//! `history add`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use editd::history::{Added, NewEntry, SkipReason, working_directory};
use editd::{History, HistoryName};
use editd_protocol::history::ENTRY_BYTES;
use editd_text::{Charset, detect};

use super::selection::directory_name;
use crate::failure::{Failure, warn};
use crate::time::{parse_duration, parse_time};
use crate::words;

/// Room for the longest entry in any encoding.
const INPUT_BYTES: usize = 4 * ENTRY_BYTES;

#[derive(clap::Args)]
pub struct Add {
    /// The history to add to
    #[arg(short = 'H', long, value_name = "NAME", default_value = "default")]
    history: HistoryName,
    /// The directory that it ran in [default: the current one]
    #[arg(long, value_name = "DIR")]
    cwd: Option<PathBuf>,
    /// Its exit status
    #[arg(long, value_name = "STATUS", allow_negative_numbers = true)]
    exit: Option<i32>,
    /// How long it ran: 250ms, 1.5s, '2m 10s'; a bare number is seconds
    #[arg(long, value_name = "LENGTH", value_parser = parse_duration)]
    duration: Option<u64>,
    /// When it started: 2h, '2025-03-01 14:30', @1700000000 [default: now]
    #[arg(long, value_parser = parse_time)]
    time: Option<i64>,
    /// Say nothing when a privacy rule leaves the entry out
    #[arg(short, long)]
    quiet: bool,
    /// The entry; without it, all of stdin is one entry
    #[arg(value_parser = words::text())]
    text: Vec<String>,
}

impl Add {
    pub fn run(self) -> Result<(), Failure> {
        let entry = NewEntry {
            text: if self.text.is_empty() { read_stdin()? } else { self.text.join(" ") },
            time_ms: self.time,
            cwd: self.cwd.as_deref().map(directory_name).or_else(working_directory),
            exit: self.exit,
            duration_ms: self.duration,
            ..NewEntry::default()
        };
        match History::named(self.history).add_entry(entry)? {
            Added::Skipped(reason) if !self.quiet => warn(format!("not recorded: {}", cause(reason))),
            _ => {}
        }
        Ok(())
    }
}

fn cause(reason: SkipReason) -> &'static str {
    match reason {
        SkipReason::Blank => "it is blank",
        SkipReason::LeadingSpace => "it starts with a space",
        SkipReason::Ignored => "it matches an ignore pattern in config.toml",
        SkipReason::Secret => "it seems to hold a secret",
        SkipReason::Duplicate => "it is a duplicate",
    }
}

fn read_stdin() -> Result<String, Failure> {
    if io::stdin().is_terminal() {
        return Err(Failure::usage("give the entry as an argument, or pipe it in"));
    }
    let too_long = || Failure::new("the entry is longer than the limit of 1 MiB; it was not recorded");
    let bytes = words::read_stdin(INPUT_BYTES)?.ok_or_else(too_long)?;
    // A mark or UTF-16 overrules the locale.
    let (encoding, body) = detect(&bytes);
    let unmarked = body.len() == bytes.len() && (encoding.is_ascii_compatible() || bytes.len() % 2 == 1);
    let charset = Charset::from_env();
    let mut text = if unmarked { charset.decode(body).replace("\r\n", "\n") } else { charset.decode_file(&bytes) };
    text.truncate(text.trim_end_matches('\n').len());
    Ok(text)
}
