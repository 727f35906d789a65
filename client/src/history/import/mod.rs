//! `history import`.

mod assignments;
mod transfer;
mod usual;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use editd::HistoryName;
use editd_formats::{Encoding, Format, Guess, Options, Reader};
use editd_text::{encoding_named, harmless};

use self::transfer::{Tally, Targets, transfer};
use super::export::format_parser;
use super::output::Output;
use super::selection::usual_history;
use crate::failure::{Failure, NOTHING};
use crate::question::confirm;
use crate::wording::{file_name, note, place};

#[derive(clap::Args)]
pub struct Import {
    /// The files to read, or - for stdin; with none, the usual files of shells, atuin, psql, Python and others are offered
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The history to add to [default: `default`; at a hooked shell and for the usual files, `shell` or the program's]
    #[arg(short = 'H', long, value_name = "NAME")]
    history: Option<HistoryName>,
    /// Put each entry of a JSON export back into the history that it came from
    #[arg(short, long)]
    all: bool,
    /// The files' format [default: detected]
    #[arg(long, requires = "files", value_parser = format_parser(|_| true))]
    format: Option<Format>,
    /// The files' encoding, such as windows-1251, gbk or shift_jis [default: UTF-8, or else a guess]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// Import the usual files without asking
    #[arg(short, long)]
    yes: bool,
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    encoding_named(name).ok_or("give an encoding such as utf-8, utf-16le, windows-1252, koi8-r, gbk or shift_jis")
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
        let (mut misplaced, usual) = (false, usual_history());
        let is_at_shell = usual != HistoryName::default();
        for path in &self.files {
            let reader = self.open(path)?;
            misplaced |= matches!(reader.format(), Format::Bash | Format::Zsh | Format::Fish | Format::Atuin);
            // Statements of SQL or Python are of no use at a shell's prompt.
            let of_program = usual::program_of(path).filter(|_| is_at_shell).map(HistoryName::for_program);
            self.import(path, reader, self.history.as_ref().or(of_program.as_ref()).unwrap_or(&usual))?;
        }
        if misplaced && !is_at_shell && self.history.is_none() && io::stderr().is_terminal() {
            note("Shells use the history `shell`: to have these lines there, import with -H shell.");
        }
        Ok(())
    }

    fn offer_usual_files(&self) -> Result<(), Failure> {
        let mut files = usual::find();
        if let Some(name) = &self.history {
            // One history does not get the lines of several programs.
            let program = files.iter().find(|file| file.history() == *name).and_then(|file| file.program);
            files.retain(|file| file.program == program);
        }
        if files.is_empty() {
            note("No history of a shell, atuin or another program is in its usual place. Name a file, or - for stdin.");
            return Err(Failure::silent(NOTHING));
        }
        let may_import = self.yes || io::stdin().is_terminal();
        let mut outcome = Ok(());
        for file in &files {
            let (path, name) = (&file.path, self.history.clone().unwrap_or_else(|| file.history()));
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
                say(&format!("Found {file} for {}", place(Some(&name))))?;
            } else if self.yes || confirm(&format!("Import {file} into {}?", place(Some(&name))))? {
                outcome = outcome.and(self.import(path, reader, &name));
            }
        }
        if !may_import {
            note("Nothing was imported. Add --yes to import these.");
        }
        outcome
    }

    fn open(&self, path: &Path) -> Result<Reader<'static>, Failure> {
        let options = Options { format: self.format, encoding: self.encoding };
        let reader = if is_stdin(path) { Reader::new(io::stdin(), options) } else { Reader::open_with(path, options) };
        reader.map_err(|error| unreadable(path, &error))
    }

    fn import(&self, path: &Path, reader: Reader<'static>, name: &HistoryName) -> Result<(), Failure> {
        let format = reader.format();
        let mut targets = Targets::new(name.clone(), self.all);
        let tally = transfer(path, reader, &mut targets)?;
        let source = format!("{} ({format})", source_name(path));
        say(&format!("{source} -> {}: {}", targets.names().join(", "), summary(&tally)))?;
        if let Some(Guess { encoding, example }) = &tally.guess {
            let (file, example) = (source_name(path), harmless(example));
            note(&format!(
                "{file} has text that is not UTF-8. It was read as {encoding}, which gives \"{example}\". \
                 If that guess is wrong, delete those entries and import again with --encoding NAME."
            ));
        }
        if tally.stored.added + tally.stored.already_there == 0 && tally.skipped.damaged > 0 {
            let advice = tally.skipped.first_cause.unwrap_or("check the file, or its --format");
            return Err(Failure::new(format!("{source} has no readable entry: {advice}")));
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
fn summary(Tally { stored, skipped, .. }: &Tally) -> String {
    let place = skipped.first_damaged_line.map(|line| format!(", first at line {line}")).unwrap_or_default();
    let cause = skipped.first_cause.map(|cause| format!(", where {cause}")).unwrap_or_default();
    let damaged = format!("damaged{place}{cause}");
    let causes = [
        (stored.secret, "with a secret"),
        (stored.ignored, "ignored by your patterns"),
        (skipped.by_agents, "run by a coding agent"),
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
