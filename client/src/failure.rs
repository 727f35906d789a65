//! Exit statuses, and the one line on stderr that says what went wrong.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::error::ErrorKind;
use editd_text::harmless;

pub const STATUS_HELP: &str = "Exit status: 0 success; 1 end of input, no match or an incomplete line; 2 usage; \
                               3 failure; 124 timeout; 130 Ctrl-C.";

/// End of input, no match or an incomplete line.
pub const NOTHING: u8 = 1;
const USAGE: u8 = 2;
const FAILED: u8 = 3;
const TIMEOUT: u8 = 124;
const SIGNALLED: u8 = 128;

/// What every subcommand returns.
pub type Outcome = Result<ExitCode, Failure>;

#[derive(Debug)]
pub struct Failure {
    status: u8,
    message: Option<String>,
}

impl Failure {
    /// The message names the cause and the remedy.
    pub fn new(message: impl Display) -> Self {
        Self { status: FAILED, message: Some(message.to_string()) }
    }

    pub fn usage(message: impl Display) -> Self {
        Self { status: USAGE, message: Some(message.to_string()) }
    }

    /// No match, or an answer that will not do.
    pub fn no_match(message: impl Display) -> Self {
        Self { status: NOTHING, message: Some(message.to_string()) }
    }

    pub fn cannot_run(program: &str, error: &io::Error) -> Self {
        Self::new(format!("cannot run {program:?}: {error}; check its name and PATH"))
    }

    pub fn silent(status: u8) -> Self {
        Self { status, message: None }
    }

    pub fn report(self) -> ExitCode {
        self.message.iter().for_each(warn);
        self.status.into()
    }
}

/// Writes one line on stderr.
pub fn warn(message: impl Display) {
    // With stderr closed there is nobody to tell.
    let _ = io::stderr().write_all(format!("edclient: {}\n", harmless(&message.to_string())).as_bytes());
}

impl From<editd::Error> for Failure {
    fn from(error: editd::Error) -> Self {
        use editd::Error::{Eof, HistoryName, Incomplete, Interrupted, Signal, Timeout};
        match error {
            Eof => Self::silent(NOTHING),
            Timeout => Self::silent(TIMEOUT),
            Interrupted => Self::silent(SIGNALLED + nix::sys::signal::SIGINT as u8),
            Signal(number) => Self::silent(SIGNALLED.wrapping_add(number as u8)),
            Incomplete => Self::no_match(error),
            HistoryName(_) => Self::usage(error),
            _ => Self::new(error),
        }
    }
}

/// For errors in writing the result. A reader that has seen enough, such as `head`, is no failure.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::silent(0) } else { Self::new(error) }
    }
}

impl From<clap::Error> for Failure {
    fn from(error: clap::Error) -> Self {
        let shows_help =
            [ErrorKind::DisplayHelp, ErrorKind::DisplayVersion, ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand];
        if shows_help.contains(&error.kind()) {
            let _ = error.print();
            return Self::silent(if error.use_stderr() { USAGE } else { 0 });
        }
        // clap's report runs over several paragraphs; its cause and its tips make one line.
        let report = error.to_string();
        let wanted = |paragraph: &&str| !["Usage:", "For more"].iter().any(|start| paragraph.starts_with(start));
        let joined = |paragraph: &str| paragraph.lines().map(str::trim).collect::<Vec<_>>().join(" ");
        let paragraphs: Vec<_> =
            report.trim_start_matches("error: ").split("\n\n").filter(wanted).map(joined).collect();
        Self::usage(format!("{}; see --help", paragraphs.join("; ")))
    }
}
