//! `history import`.

mod progress;
mod transfer;
mod usual;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use editd::HistoryName;
use editd_formats::{Format, Reader};

use self::transfer::{Tally, Targets, transfer};
use super::export::format_parser;
use super::output::Output;
use super::question::confirm;
use super::wording::{file_name, note, place};
use crate::failure::{Failure, NOTHING};

#[derive(clap::Args)]
pub struct Import {
    /// The files to read, or - for stdin; with none, the usual files of bash, zsh, fish and atuin are offered
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The history to add to [default: `default`; `shell` for the usual files]
    #[arg(short = 'H', long, value_name = "NAME")]
    history: Option<HistoryName>,
    /// Put each entry of a JSON export back into the history that it came from
    #[arg(short, long)]
    all: bool,
    /// The files' format [default: detected]
    #[arg(long, requires = "files", value_parser = format_parser(|_| true))]
    format: Option<Format>,
    /// Import the usual files without asking
    #[arg(short, long)]
    yes: bool,
}

impl Import {
    pub fn run(self) -> Result<(), Failure> {
        if self.files.is_empty() {
            return self.offer_usual_files();
        }
        // A mistyped name is reported before anything has changed.
        for path in self.files.iter().filter(|path| !is_stdin(path)) {
            path.metadata().map_err(|error| unreadable(path, &error.into()))?;
        }
        let (mut from_shell, name) = (false, self.history.clone().unwrap_or_default());
        for path in &self.files {
            let reader = self.open(path)?;
            from_shell |= matches!(reader.format(), Format::Bash | Format::Zsh | Format::Fish | Format::Atuin);
            self.import(path, reader, &name)?;
        }
        if from_shell && self.history.is_none() && io::stderr().is_terminal() {
            note("Shells use the history `shell`: to have these lines there, import with -H shell.");
        }
        Ok(())
    }

    fn offer_usual_files(&self) -> Result<(), Failure> {
        let files = usual::find();
        if files.is_empty() {
            note("No history of bash, zsh, fish or atuin is in its usual place. Name a file, or - for stdin.");
            return Err(Failure::silent(NOTHING));
        }
        let name = self.history.clone().unwrap_or_else(|| HistoryName::for_program("shell"));
        let may_import = self.yes || io::stdin().is_terminal();
        let mut outcome = Ok(());
        for path in &files {
            // One bad file does not keep the others out.
            let reader = match self.open(path) {
                Ok(reader) => reader,
                Err(failure) => {
                    outcome = outcome.and(Err(failure));
                    continue;
                }
            };
            let file = format!("{} ({})", file_name(path), reader.format());
            if !may_import {
                say(&format!("Found {file}"))?;
            } else if self.yes || confirm(&format!("Import {file} into {}?", place(Some(&name))))? {
                outcome = outcome.and(self.import(path, reader, &name));
            }
        }
        if !may_import {
            note(&format!("Nothing was imported. Add --yes to import these into {}.", place(Some(&name))));
        }
        outcome
    }

    fn open(&self, path: &Path) -> Result<Reader<'static>, Failure> {
        let reader =
            if is_stdin(path) { Reader::new(io::stdin(), self.format) } else { Reader::open(path, self.format) };
        reader.map_err(|error| unreadable(path, &error))
    }

    fn import(&self, path: &Path, reader: Reader<'static>, name: &HistoryName) -> Result<(), Failure> {
        let format = reader.format();
        let mut targets = Targets::new(name.clone(), self.all);
        let tally = transfer(path, reader, &mut targets)?;
        let source = format!("{} ({format})", source_name(path));
        say(&format!("{source} -> {}: {}", targets.names().join(", "), summary(&tally)))?;
        if tally.stored.added + tally.stored.already_there == 0 && tally.skipped.damaged > 0 {
            return Err(Failure::new(format!("{source} has no readable entry; check the file, or its --format")));
        }
        Ok(())
    }
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn source_name(path: &Path) -> String {
    if is_stdin(path) { "stdin".to_owned() } else { file_name(path) }
}

fn unreadable(path: &Path, error: &editd_formats::Error) -> Failure {
    Failure::new(format!("cannot import {}: {error}", source_name(path)))
}

fn say(line: &str) -> io::Result<()> {
    let mut output = Output::new();
    output.line(line)?;
    output.flush()
}

/// `7 added, 2 already there, 3 skipped (1 with a secret; 2 damaged, first at line 9)`.
fn summary(Tally { stored, skipped }: &Tally) -> String {
    let damaged = skipped
        .first_damaged_line
        .map_or_else(|| "damaged".to_owned(), |line| format!("damaged, first at line {line}"));
    let causes = [
        (stored.secret, "with a secret"),
        (stored.ignored, "ignored by your patterns"),
        // The reader has already left out blank lines.
        (stored.unusable + skipped.too_large, "over 1 MiB"),
        (skipped.damaged, damaged.as_str()),
    ];
    let total: u64 = causes.iter().map(|(count, _)| count).sum();
    let named: Vec<_> =
        causes.iter().filter(|(count, _)| *count > 0).map(|(count, cause)| format!("{count} {cause}")).collect();
    let details = if total > 0 { format!(" ({})", named.join("; ")) } else { String::new() };
    format!("{} added, {} already there, {total} skipped{details}", stored.added, stored.already_there)
}
