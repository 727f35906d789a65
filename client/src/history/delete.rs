//! `history delete` and `history clear`.

use std::io::{self, IsTerminal};

use editd::history::{Entry, Filter, Order, SearchOption};
use editd::{Editor, History, ReadOptions};
use editd_protocol::history::check_deletion;
use editd_protocol::limits::LIST_ITEMS;
use editd_text::harmless;

use super::output::{Layout, Listing, Output};
use super::search::print;
use super::selection::{Conditions, Scope, open};
use crate::failure::{Failure, NOTHING};
use crate::question::confirm;
use crate::readline::pass_on_interrupt;
use crate::wording::{entries, note, place};
use crate::words;

/// How many entries are shown before the question, and how much of each.
const PREVIEW_ENTRIES: usize = 10;
const PREVIEW_CHARACTERS: usize = 200;

#[derive(clap::Args)]
#[command(mut_arg("history", |arg| arg.help("The history to delete from [default: all with an id or a text, else `default`]")))]
pub struct Delete {
    /// The ids of entries, as `list --long` shows them
    #[arg(value_name = "ID", value_delimiter = ',')]
    ids: Vec<u64>,
    /// The same as an ID argument
    #[arg(long, value_name = "ID", value_delimiter = ',', hide = true)]
    id: Vec<u64>,
    /// Entries that hold this text, with the same case
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, group = "text", value_parser = words::text())]
    containing: Option<String>,
    /// Entries that are this text, whole
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, group = "text", value_parser = words::text())]
    exact: Option<String>,
    /// As --containing, but ask for the text with no echo, or read it from a pipe
    #[arg(long, group = "text")]
    secret: bool,
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    caution: Caution,
    #[command(flatten)]
    conditions: Conditions,
}

impl Delete {
    pub fn run(self) -> Result<(), Failure> {
        let ids = [&self.ids[..], &self.id].concat();
        let mut filters = Vec::from_iter((!ids.is_empty()).then_some(Filter::Ids(ids)));
        filters.extend(self.text_filter()?);
        // A secret must go from wherever it is, and an id names one entry among all histories.
        let name = self.scope.name().filter(|_| self.scope.was_given() || filters.is_empty());
        // What `list` shows for the same options, however the directory was spelled.
        filters.extend(self.conditions.filters()?);
        if filters.is_empty() {
            return Err(Failure::usage(
                "say what to delete: an id, --containing TEXT or --older-than AGE; `history clear` removes everything",
            ));
        }
        check_deletion(&filters)
            .map_err(|_| Failure::usage("a filter is blank; `history clear` removes everything"))?;
        match self.caution.remove(open(name), &filters, !self.secret)? {
            0 => Err(Failure::silent(NOTHING)),
            _ => Ok(()),
        }
    }

    fn text_filter(&self) -> Result<Option<Filter>, Failure> {
        let text = match self.containing.as_ref().or(self.exact.as_ref()) {
            Some(text) => text.clone(),
            None if self.secret => {
                let mut editor = Editor::builder().no_history().build()?;
                pass_on_interrupt(editor.readline(ReadOptions::new("Text to delete: ").secret(true)), &editor)?
            }
            None => return Ok(None),
        };
        // An unset shell variable must not wipe the history.
        if text.trim().is_empty() {
            return Err(Failure::usage("the text to delete is blank; `history clear` removes everything"));
        }
        Ok(Some(if self.exact.is_some() { Filter::Exact(text) } else { Filter::Containing(text) }))
    }
}

#[derive(clap::Args)]
#[command(mut_arg("history", |arg| arg.help("The history to clear [default: default]; shells use `shell`")))]
pub struct Clear {
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    caution: Caution,
}

impl Clear {
    pub fn run(self) -> Result<(), Failure> {
        self.caution.remove(self.scope.open(), &[Filter::Since(i64::MIN)], false).map(drop)
    }
}

#[derive(clap::Args)]
struct Caution {
    /// Do not ask first
    #[arg(short, long)]
    yes: bool,
    /// Say what would be deleted, and delete nothing
    #[arg(long)]
    dry_run: bool,
}

impl Caution {
    /// Says how many entries matched. Their texts are printed only if they may be `shown`.
    fn remove(&self, mut history: History, filters: &[Filter], shown: bool) -> Result<u64, Failure> {
        let place = place(history.name());
        crate::sync::pull();
        if self.dry_run {
            if shown {
                let listing = Listing::new(Layout::Long, history.name().is_none());
                print(history.matches(filters, &[SearchOption::Order(Order::Oldest)]), listing, false)?;
            }
            return report("Would delete", history.count(filters)?, &place);
        }
        let count = if self.yes { history.delete(filters)? } else { ask_and_delete(&mut history, filters, shown)? };
        report("Deleted", count, &place)?;
        if count > 0 {
            crate::sync::push_deletion();
        }
        Ok(count)
    }
}

/// Deletes the entries that the question was about, and none that has come to match since.
fn ask_and_delete(history: &mut History, filters: &[Filter], shown: bool) -> Result<u64, Failure> {
    let (mut ids, shown) = (Vec::new(), shown && io::stderr().is_terminal());
    for found in history.matches(filters, &[]) {
        let entry = found?.entry;
        if shown && ids.len() < PREVIEW_ENTRIES {
            preview(&entry);
        }
        ids.push(entry.id);
    }
    if ids.is_empty() {
        return Ok(0);
    }
    if shown && ids.len() > PREVIEW_ENTRIES {
        note(&format!("and {} more; --dry-run lists all", ids.len() - PREVIEW_ENTRIES));
    }
    let everywhere = crate::sync::Machine::find().is_ok_and(|machine| machine.is_on());
    let (place, reach) = (place(history.name()), if everywhere { ", on every machine," } else { "" });
    if !confirm(&format!("Delete {} from {place}{reach} for good?", entries(ids.len() as u64)))? {
        note("Nothing was deleted.");
        return Err(Failure::silent(NOTHING));
    }
    // The filters go along, since an id may name another entry after a restore.
    let narrowed = ids.chunks(LIST_ITEMS).map(|ids| [filters, &[Filter::Ids(ids.to_vec())]].concat());
    Ok(narrowed.map(|filters| history.delete(&filters)).sum::<editd::Result<u64>>()?)
}

fn preview(entry: &Entry) {
    let start: String = entry.text.chars().take(PREVIEW_CHARACTERS).collect();
    let more = if start.len() < entry.text.len() { "..." } else { "" };
    note(&format!("{:>7}  {}  {}{more}", entry.id, entry.history, harmless(&start)));
}

fn report(verb: &str, count: u64, place: &str) -> Result<u64, Failure> {
    let mut output = Output::new();
    output.line(&format!("{verb} {} from {place}.", entries(count)))?;
    output.flush()?;
    Ok(count)
}
