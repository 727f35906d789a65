//! `history export`.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use editd::history::{Order, SearchOption};
use editd_formats::{Format, Writer};

use super::output::{Stdout, harmless_lines};
use super::selection::{Conditions, Scope};
use crate::failure::{Failure, warn};
use crate::wording::{entries, file_name};

#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    scope: Scope,
    /// The format to write; only json keeps all that is known of each entry
    #[arg(long, default_value = "json", value_parser = format_parser(Format::is_writable))]
    format: Format,
    /// Write to this new file, which only you can read, not to stdout
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    conditions: Conditions,
}

/// Accepts the names of the formats that are `offered`, and lists them in help and completions.
pub fn format_parser(offered: fn(Format) -> bool) -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.into_iter().filter(|&format| offered(format)).map(Format::name);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

impl Export {
    pub fn run(self) -> Result<(), Failure> {
        match &self.output {
            Some(path) => self.write_file(path),
            None if io::stdout().is_terminal() => self.write(Shown(Stdout)),
            None => self.write(Stdout::buffered()),
        }
    }

    /// Never replaces a file, which could be the only copy of a shell's history, and leaves no half of one.
    fn write_file(&self, path: &Path) -> Result<(), Failure> {
        let file = File::options().write(true).create_new(true).mode(0o600).open(path).map_err(|error| {
            Failure::new(format!("cannot create {}: {error}; name a new file in a folder you own", file_name(path)))
        })?;
        self.write(BufWriter::new(&file)).and_then(|()| Ok(file.sync_all()?)).inspect_err(|_| {
            let _ = std::fs::remove_file(path);
        })
    }

    fn write(&self, output: impl Write) -> Result<(), Failure> {
        let mut writer = Writer::new(output, self.format).map_err(|error| match error {
            editd_formats::Error::Io(error) => error.into(),
            error => Failure::usage(error.to_string()),
        })?;
        let (mut history, filters, mut is_empty) = (self.scope.to_read(), self.conditions.filters()?, true);
        for found in history.matches(&filters, &[SearchOption::Order(Order::Oldest)]) {
            writer.write(&found?.entry)?;
            is_empty = false;
        }
        if is_empty {
            self.scope.explain_nothing(&mut history, &filters);
        }
        let altered = writer.finish()?;
        if altered > 0 {
            let (format, count) = (self.format, entries(altered));
            warn(format!("the {format} format cannot hold {count} exactly; --format json keeps everything"));
        }
        Ok(())
    }
}

/// Makes each whole record that is written to it harmless.
struct Shown(Stdout);

impl Write for Shown {
    fn write(&mut self, record: &[u8]) -> io::Result<usize> {
        self.0.write_all(harmless_lines(&String::from_utf8_lossy(record)).as_bytes())?;
        Ok(record.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
