//! `history add`.

use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;

use editd::history::{Added, NewEntry, SkipReason, working_directory};
use editd::{History, HistoryName};
use editd_protocol::history::ENTRY_BYTES;
use editd_text::{Charset, detect};

use super::selection::directory_name;
use super::time::{parse_duration, parse_time};
use crate::failure::{Failure, warn};
use crate::words;

/// Room for the longest entry in any encoding. The rest of a longer input is only counted.
const INPUT_BYTES: u64 = 4 * ENTRY_BYTES as u64;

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
    let mut stdin = io::stdin().lock();
    if stdin.is_terminal() {
        return Err(Failure::usage("give the entry as an argument, or pipe it in"));
    }
    let mut bytes = Vec::new();
    stdin.by_ref().take(INPUT_BYTES).read_to_end(&mut bytes)?;
    let size = bytes.len() as u64 + io::copy(&mut stdin, &mut io::sink())?;
    if size > INPUT_BYTES {
        return Err(Failure::new(format!("the entry has {size} bytes, and the limit is 1 MiB; it was not recorded")));
    }
    // A mark or UTF-16 overrules the locale.
    let (encoding, body) = detect(&bytes);
    let unmarked = body.len() == bytes.len() && (encoding.is_ascii_compatible() || bytes.len() % 2 == 1);
    let charset = Charset::from_env();
    let mut text = if unmarked { charset.decode(body).replace("\r\n", "\n") } else { charset.decode_file(&bytes) };
    text.truncate(text.trim_end_matches('\n').len());
    Ok(text)
}
