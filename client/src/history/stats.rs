//! `history stats` and `history names`.

use std::io::{self, IsTerminal};

use editd::History;
use editd::history::Stats;
use editd_protocol::history::{self as protocol, Topic};
use editd_text::{harmless, width};
use jiff::Zoned;
use jiff::tz::TimeZone;
use serde_json::json;

use super::output::{Output, Paint};
use super::selection::{Conditions, Scope, summarize};
use crate::failure::Failure;
use crate::time::show_time;
use crate::wording::{bar, columns, entries, place};

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const LABEL_COLUMNS: usize = 24;
const BAR_COLUMNS: usize = 40;
const ACTIVITY_ROWS: u64 = 3;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Layout {
    Plain,
    Json,
}

#[derive(clap::Args)]
pub struct Summary {
    #[command(flatten)]
    scope: Scope,
    /// How many of the commonest commands to show
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    top: u32,
    /// Charts, or one JSON object
    #[arg(long, value_enum, default_value_t = Layout::Plain)]
    format: Layout,
    #[command(flatten)]
    conditions: Conditions,
}

impl Summary {
    pub fn run(self) -> Result<(), Failure> {
        let now = Zoned::now();
        let (mut history, filters) = (self.scope.to_read(), self.conditions.filters()?);
        let stats = history.stats(&filters, self.top, now.offset().seconds())?;
        let commands = match summarize(&mut history, &filters, Topic::Commands(self.top))? {
            Some(protocol::Summary::Commands(commands)) => commands,
            _ => stats.top_commands.clone(),
        };
        let mut output = Output::new();
        match self.format {
            Layout::Json => output.json(&as_json(&stats, &commands))?,
            Layout::Plain => draw(&stats, &commands, &place(history.name()), now.time_zone(), &mut output)?,
        }
        output.flush()?;
        if stats.entries == 0 {
            self.scope.explain_nothing(&mut history, &filters);
        }
        Ok(())
    }
}

fn as_json(stats: &Stats, commands: &[(String, u64)]) -> serde_json::Value {
    let objects = |counts: &[(String, u64)]| -> Vec<_> {
        counts.iter().map(|(command, count)| json!({"command": command, "count": count})).collect()
    };
    json!({
        "entries": stats.entries,
        "distinct": stats.distinct,
        "failed": stats.failed,
        "oldest": stats.oldest_ms.map(seconds),
        "newest": stats.newest_ms.map(seconds),
        "top_commands": objects(&stats.top_commands),
        "top_subcommands": objects(commands),
        "by_hour": stats.by_hour,
        "by_weekday": stats.by_weekday,
    })
}

fn seconds(time_ms: i64) -> i64 {
    time_ms.div_euclid(1000)
}

fn draw(
    stats: &Stats,
    commands: &[(String, u64)],
    place: &str,
    zone: &TimeZone,
    output: &mut Output,
) -> io::Result<()> {
    let Some((oldest, newest)) = stats.oldest_ms.zip(stats.newest_ms) else {
        return output.line(&format!("{} in {place}", entries(stats.entries)));
    };
    output.line(&format!(
        "{} in {place}: {} distinct, {} failed",
        entries(stats.entries),
        stats.distinct,
        stats.failed
    ))?;
    output.line(&format!("From {} to {}", show_time(oldest, zone), show_time(newest, zone)))?;
    top_commands(commands, output)?;
    activity(stats, output)
}

/// Column charts of the hours and the days, side by side.
fn activity(stats: &Stats, output: &mut Output) -> io::Result<()> {
    if stats.by_hour.iter().all(|&count| count == 0) {
        return Ok(());
    }
    let (hour, day) = match columns(io::stdout()) {
        76.. => (2, 3),
        44.. => (1, 2),
        _ => (1, 1),
    };
    let hours = 24 * hour + 2;
    output.line(&format!("\n{}", output.paint(Paint::HEADING, &format!("{:hours$}  By day", "By hour"))))?;
    for row in (0..ACTIVITY_ROWS).rev() {
        let bars = format!("{:hours$}{}", slice(&stats.by_hour, row, hour), slice(&stats.by_weekday, row, day));
        output.line(&format!("  {}", output.paint(Paint::BAR, bars.trim_end())))?;
    }
    let marks: String = (0..24).step_by(3).map(|mark| format!("{mark:<0$}", 3 * hour)).collect();
    let days = WEEKDAYS.map(|name| format!("{name:day$.0$}", (day - 1).max(1))).concat();
    output.line(format!("  {marks:hours$}{days}").trim_end())
}

/// One row of a column chart, counted from the bottom. Only zero gives no column.
fn slice(counts: &[u64], row: u64, width: usize) -> String {
    let most = counts.iter().copied().max().unwrap_or(0).max(1);
    let cell = |count: &u64| {
        let eighths = (count * ACTIVITY_ROWS * 8).div_ceil(most).saturating_sub(row * 8).min(8);
        let block = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"][eighths as usize];
        format!("{:width$}", block.repeat(width.min(2)))
    };
    counts.iter().map(cell).collect()
}

fn label(command: &str) -> String {
    let mut label: String = harmless(command).chars().take(LABEL_COLUMNS + 1).collect();
    if width(&label) > LABEL_COLUMNS {
        while width(&label) >= LABEL_COLUMNS {
            label.pop();
        }
        label.push('…');
    }
    label
}

fn top_commands(commands: &[(String, u64)], output: &mut Output) -> io::Result<()> {
    let rows: Vec<_> = commands.iter().map(|(command, count)| (label(command), *count)).collect();
    let Some(most) = rows.iter().map(|&(_, count)| count).max().filter(|&most| most > 0) else { return Ok(()) };
    let (labels, digits) = (widest(rows.iter().map(|(label, _)| label.as_str())), most.to_string().len());
    let room = columns(io::stdout()).saturating_sub(labels + digits + 7);
    output.line(&format!("\n{}", output.paint(Paint::HEADING, "Top commands")))?;
    for (label, count) in &rows {
        let bar = output.paint(Paint::BAR, &bar(*count, most, room.clamp(1, BAR_COLUMNS)));
        output.line(&format!("  {}  {count:digits$}  {bar}", padded(label, labels)))?;
    }
    Ok(())
}

fn widest<'a>(texts: impl Iterator<Item = &'a str>) -> usize {
    texts.map(width).max().unwrap_or(0)
}

fn padded(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(text))))
}

#[derive(clap::Args)]
pub struct Names {
    /// Names, or a JSON object a line
    #[arg(long, value_enum, default_value_t = Layout::Plain)]
    format: Layout,
    /// Add each history's size and newest time, as is done on a terminal
    #[arg(short, long, conflicts_with = "format")]
    long: bool,
}

impl Names {
    pub fn run(self) -> Result<(), Failure> {
        let names = History::all().names()?;
        let mut output = Output::new();
        let zone = (self.long || io::stdout().is_terminal()).then(TimeZone::system);
        let width = widest(names.iter().map(|summary| summary.name.as_str()));
        for summary in &names {
            let (name, newest) = (summary.name.as_str(), summary.newest_ms);
            match (self.format, &zone) {
                (Layout::Json, _) => {
                    output.json(&json!({"name": name, "entries": summary.entries, "newest": seconds(newest)}))?
                }
                (Layout::Plain, None) => output.line(name)?,
                (Layout::Plain, Some(zone)) => {
                    let (name, size) = (padded(name, width), entries(summary.entries));
                    output.line(&format!("{name}  {size:>16}  {}", show_time(newest, zone)))?;
                }
            }
        }
        Ok(output.flush()?)
    }
}
