//! `history stats` and `history names`.

use std::io::{self, IsTerminal};

use editd::History;
use editd::history::Stats;
use editd_text::harmless;
use jiff::Zoned;
use jiff::tz::TimeZone;
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::output::{Output, Paint};
use super::search::point_to_other_histories;
use super::selection::{Conditions, Scope, open};
use super::time::show_time;
use super::wording::{bar, columns, entries, place};
use crate::failure::Failure;

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const LABEL_COLUMNS: usize = 24;
const BAR_COLUMNS: usize = 40;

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
        let stats = open(self.scope.to_read()).stats(&self.conditions.filters(), self.top, now.offset().seconds())?;
        let mut output = Output::new();
        match self.format {
            Layout::Json => output.json(&as_json(&stats))?,
            Layout::Plain => draw(&stats, &place(self.scope.to_read().as_ref()), now.time_zone(), &mut output)?,
        }
        output.flush()?;
        if stats.entries == 0 {
            point_to_other_histories(&self.scope);
        }
        Ok(())
    }
}

fn as_json(stats: &Stats) -> serde_json::Value {
    let top = stats.top_commands.iter().map(|(command, count)| json!({"command": command, "count": count}));
    json!({
        "entries": stats.entries,
        "distinct": stats.distinct,
        "failed": stats.failed,
        "oldest": stats.oldest_ms.map(seconds),
        "newest": stats.newest_ms.map(seconds),
        "top_commands": top.collect::<Vec<_>>(),
        "by_hour": stats.by_hour,
        "by_weekday": stats.by_weekday,
    })
}

fn seconds(time_ms: i64) -> i64 {
    time_ms.div_euclid(1000)
}

fn draw(stats: &Stats, place: &str, zone: &TimeZone, output: &mut Output) -> io::Result<()> {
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
    chart("Top commands", stats.top_commands.iter().map(|(command, count)| (label(command), *count)), output)?;
    chart("By day", WEEKDAYS.map(String::from).into_iter().zip(stats.by_weekday.iter().copied()), output)?;
    chart("By hour", (0..).map(|hour| format!("{hour:02}")).zip(stats.by_hour.iter().copied()), output)
}

fn label(command: &str) -> String {
    let mut label: String = harmless(command).chars().take(LABEL_COLUMNS + 1).collect();
    if label.width() > LABEL_COLUMNS {
        while label.width() >= LABEL_COLUMNS {
            label.pop();
        }
        label.push('…');
    }
    label
}

fn chart(title: &str, rows: impl Iterator<Item = (String, u64)>, output: &mut Output) -> io::Result<()> {
    let rows: Vec<_> = rows.collect();
    let Some(most) = rows.iter().map(|&(_, count)| count).max().filter(|&most| most > 0) else { return Ok(()) };
    let (labels, digits) = (widest(rows.iter().map(|(label, _)| label.as_str())), most.to_string().len());
    let room = columns(io::stdout()).saturating_sub(labels + digits + 7);
    output.line(&format!("\n{}", output.paint(Paint::HEADING, title)))?;
    for (label, count) in &rows {
        let mut line = format!("  {}  {count:digits$}", padded(label, labels));
        if *count > 0 {
            line += &format!("  {}", output.paint(Paint::BAR, &bar(*count, most, room.clamp(1, BAR_COLUMNS))));
        }
        output.line(&line)?;
    }
    Ok(())
}

fn widest<'a>(texts: impl Iterator<Item = &'a str>) -> usize {
    texts.map(str::width).max().unwrap_or(0)
}

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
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
