//! Prints entries: verbatim into a pipe, and harmlessly on a terminal.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};

use editd_formats::JsonEntry;
use editd_protocol::history::Entry;
use editd_protocol::terminal_type::is_dumb;
use editd_sys::paths::variable;
use editd_text::{Charset, harmless};
use jiff::tz::TimeZone;
use serde::Serialize;

use crate::time::{show_duration, show_time};
use crate::words::write_out;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// The text and a newline
    Plain,
    /// A table with id, time, duration, exit status and text
    Long,
    /// The text and a zero byte
    Nul,
    /// An object a line
    Json,
}

#[derive(clap::Args)]
pub struct Appearance {
    /// How to print each entry
    #[arg(long, value_enum, default_value_t = Layout::Plain)]
    format: Layout,
    /// Short for --format long
    #[arg(short, long, conflicts_with_all = ["format", "null"])]
    long: bool,
    /// Short for --format nul
    #[arg(short = '0', long, conflicts_with = "format")]
    null: bool,
}

impl Appearance {
    pub fn layout(&self) -> Layout {
        match (self.long, self.null) {
            (true, _) => Layout::Long,
            (_, true) => Layout::Nul,
            _ => self.format,
        }
    }
}

/// The parameters of an SGR sequence.
#[derive(Clone, Copy)]
pub struct Paint(&'static str);

impl Paint {
    pub const FAINT: Self = Self("2");
    pub const HEADING: Self = Self("1");
    pub const BAR: Self = Self("36");
    const FAILED: Self = Self("31");
    const MATCHED: Self = Self("1;33");
}

/// Stdout, with errors that say what was being written.
pub struct Stdout;

impl Stdout {
    pub fn buffered() -> BufWriter<Self> {
        BufWriter::with_capacity(64 << 10, Self)
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write_out(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Output {
    stdout: BufWriter<Stdout>,
    charset: Charset,
    on_terminal: bool,
    color: bool,
}

impl Output {
    pub fn new() -> Self {
        let on_terminal = io::stdout().is_terminal();
        let color =
            on_terminal && variable("NO_COLOR").is_none() && variable("TERM").is_some_and(|term| !is_dumb(term));
        Self { stdout: Stdout::buffered(), charset: Charset::from_env(), on_terminal, color }
    }

    pub fn paint(&self, paint: Paint, text: &str) -> String {
        if self.color { format!("\x1b[{}m{text}\x1b[m", paint.0) } else { text.to_owned() }
    }

    /// Writes our own words, in which any text of the user's is already harmless.
    pub fn line(&mut self, line: &str) -> io::Result<()> {
        self.stdout.write_all(&self.charset.encode(line))?;
        self.stdout.write_all(b"\n")
    }

    pub fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        if self.on_terminal {
            self.stdout.write_all(harmless_json(&serde_json::to_string(value)?).as_bytes())?;
        } else {
            serde_json::to_writer(&mut self.stdout, value)?;
        }
        self.stdout.write_all(b"\n")
    }

    /// Writes an entry's text and `end`. On a terminal the `matched` bytes stand out and later lines are indented.
    pub fn text(&mut self, text: &str, matched: &[(u32, u32)], indent: usize, end: u8) -> io::Result<()> {
        let mut shown = Cow::Borrowed(text);
        if self.on_terminal {
            let (mut painted, mut done) = (String::new(), 0);
            for (start, end) in matched.iter().map(|&(start, end)| (start as usize, end as usize)) {
                if let (Some(before), Some(stretch)) = (text.get(done..start), text.get(start..end)) {
                    painted += &harmless_lines(before);
                    painted += &self.paint(Paint::MATCHED, &harmless_lines(stretch));
                    done = end;
                }
            }
            painted += &harmless_lines(&text[done..]);
            shown = painted.replace('\n', &format!("\n{:indent$}", "")).into();
        }
        self.stdout.write_all(&self.charset.encode(&shown))?;
        self.stdout.write_all(&[end])
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}

/// Prints entries in one layout.
pub struct Listing {
    pub output: Output,
    layout: Layout,
    /// Whether the table has a column for the history's name.
    with_names: bool,
    zone: Option<TimeZone>,
}

#[derive(Serialize)]
struct Counted<'a> {
    #[serde(flatten)]
    entry: JsonEntry<'a>,
    count: u32,
}

impl Listing {
    pub fn new(layout: Layout, with_names: bool) -> Self {
        Self { output: Output::new(), layout, with_names, zone: None }
    }

    /// `count` is how many equal lines the entry stands for, when they were folded.
    pub fn print(&mut self, entry: &Entry, matched: &[(u32, u32)], count: Option<u32>) -> io::Result<()> {
        match (self.layout, count) {
            (Layout::Plain, _) => self.output.text(&entry.text, matched, 2, b'\n'),
            (Layout::Nul, _) => self.output.text(&entry.text, &[], 0, 0),
            (Layout::Json, None) => self.output.json(&JsonEntry::from(entry)),
            (Layout::Json, Some(count)) => self.output.json(&Counted { entry: entry.into(), count }),
            (Layout::Long, _) => {
                let time = show_time(entry.time_ms, self.zone.get_or_insert_with(TimeZone::system));
                let duration = entry.duration_ms.map_or_else(|| "-".to_owned(), show_duration);
                let exit = entry.exit.map_or_else(|| "-".to_owned(), |exit| exit.to_string());
                let name = if self.with_names { format!("  {:<10}", entry.history) } else { String::new() };
                let (start, exit) = (format!("{:>7}{name}  {time} {duration:>6}", entry.id), format!(" {exit:>3}  "));
                let status = if entry.exit.is_some_and(|exit| exit != 0) { Paint::FAILED } else { Paint::FAINT };
                let columns = self.output.paint(Paint::FAINT, &start) + &self.output.paint(status, &exit);
                self.output.stdout.write_all(&self.output.charset.encode(&columns))?;
                self.output.text(&entry.text, matched, start.chars().count() + exit.len(), b'\n')
            }
        }
    }
}

/// Text that a terminal will only show, with its newlines and tabs kept.
pub fn harmless_lines(text: &str) -> String {
    let mut shown = String::new();
    for piece in text.split_inclusive(['\n', '\t']) {
        let body = piece.trim_end_matches(['\n', '\t']);
        shown.extend([&*harmless(body), &piece[body.len()..]]);
    }
    shown
}

/// The same JSON value, with the controls escaped that JSON allows bare.
fn harmless_json(json: &str) -> String {
    let spell = |piece: &str| match piece.chars().next() {
        Some(character) if harmless(piece) != piece => format!("\\u{:04x}", u32::from(character)),
        _ => piece.to_owned(),
    };
    json.split_inclusive(|_| true).map(spell).collect()
}
