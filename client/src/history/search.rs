//! `history list` and `history search`.

use std::io::{self, IsTerminal};

use editd::history::{Filter, Match, Order, SearchOption};

use super::output::{Appearance, Listing};
use super::selection::{Conditions, Scope, open};
use super::wording::note;
use crate::failure::{Failure, NOTHING};
use crate::words;

#[derive(clap::Args)]
struct Paging {
    /// Print at most this many
    #[arg(short = 'n', long, value_name = "N")]
    limit: Option<u32>,
    /// Skip this many first
    #[arg(long, value_name = "N")]
    offset: Option<u64>,
}

impl Paging {
    fn options(&self, order: Order, fold: bool) -> Vec<SearchOption> {
        let (limit, offset) = (self.limit.map(SearchOption::Limit), self.offset.map(SearchOption::Offset));
        [Some(SearchOption::Order(order)), fold.then_some(SearchOption::Fold), limit, offset]
            .into_iter()
            .flatten()
            .collect()
    }
}

#[derive(clap::Args)]
pub struct List {
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    appearance: Appearance,
    /// Print only the newest N, still oldest first
    #[arg(long, value_name = "N", conflicts_with_all = ["limit", "offset", "reverse"])]
    last: Option<u32>,
    /// Print the newest first
    #[arg(short, long)]
    reverse: bool,
    /// Print equal lines once, as the newest of them
    #[arg(long)]
    fold: bool,
    #[command(flatten)]
    paging: Paging,
    #[command(flatten)]
    conditions: Conditions,
}

impl List {
    pub fn run(self) -> Result<(), Failure> {
        let order = if self.reverse || self.last.is_some() { Order::Newest } else { Order::Oldest };
        let options = Paging { limit: self.last.or(self.paging.limit), ..self.paging }.options(order, self.fold);
        let mut history = open(self.scope.to_read());
        let listing = Listing::new(self.appearance.layout(), history.name().is_none());
        let matches = history.matches(&self.conditions.filters(), &options);
        let count = match self.last {
            Some(_) => print(matches.collect::<Vec<_>>().into_iter().rev(), listing, self.fold)?,
            None => print(matches, listing, self.fold)?,
        };
        if count == 0 {
            point_to_other_histories(&self.scope);
        }
        Ok(())
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sort {
    Newest,
    Oldest,
    /// Best first, by match, recency and frequency
    Rank,
}

#[derive(clap::Args)]
pub struct Search {
    /// The text to look for; case matters only if it has a capital letter
    #[arg(value_parser = words::text())]
    query: Vec<String>,
    #[command(flatten)]
    scope: Scope,
    /// Match only at the start of an entry
    #[arg(short, long)]
    prefix: bool,
    /// Match the query's letters in order, with gaps allowed
    #[arg(short, long, conflicts_with = "prefix")]
    fuzzy: bool,
    /// The order of the results [default: newest; rank with --fuzzy]
    #[arg(long, value_enum)]
    order: Option<Sort>,
    /// Short for --order rank
    #[arg(long, conflicts_with = "order")]
    rank: bool,
    /// Print every run of a line, not only the newest
    #[arg(long)]
    no_fold: bool,
    #[command(flatten)]
    appearance: Appearance,
    #[command(flatten)]
    paging: Paging,
    #[command(flatten)]
    conditions: Conditions,
}

impl Search {
    pub fn run(self) -> Result<(), Failure> {
        let mut filters = self.conditions.filters();
        filters.extend(match self.query.join(" ") {
            query if query.is_empty() => None,
            query if self.fuzzy => Some(Filter::Fuzzy(query)),
            query if self.prefix => Some(Filter::Prefix(query)),
            query => Some(Filter::Substring(query)),
        });
        let order = match self.order.or((self.rank || self.fuzzy).then_some(Sort::Rank)) {
            None | Some(Sort::Newest) => Order::Newest,
            Some(Sort::Oldest) => Order::Oldest,
            Some(Sort::Rank) => Order::Rank,
        };
        let mut history = open(self.scope.to_read());
        let listing = Listing::new(self.appearance.layout(), history.name().is_none());
        if print(history.matches(&filters, &self.paging.options(order, !self.no_fold)), listing, !self.no_fold)? == 0 {
            point_to_other_histories(&self.scope);
            return Err(Failure::silent(NOTHING));
        }
        Ok(())
    }
}

/// Prints the matches, and says how many there were.
pub fn print(
    matches: impl Iterator<Item = editd::Result<Match>>,
    mut listing: Listing,
    folded: bool,
) -> Result<u64, Failure> {
    let mut count = 0;
    for found in matches {
        let found = found?;
        listing.print(&found.entry, &found.matched, folded.then_some(found.count))?;
        count += 1;
    }
    listing.output.flush()?;
    Ok(count)
}

/// Someone who finds nothing may be looking for their shell's lines, which are under another name.
pub fn point_to_other_histories(scope: &Scope) {
    if scope.was_given() || !io::stdout().is_terminal() {
        return;
    }
    let names = open(scope.to_read()).names().unwrap_or_default();
    if let Some(other) =
        names.iter().filter(|other| Some(&other.name) != scope.to_read().as_ref()).max_by_key(|other| other.entries)
    {
        note(&format!("Nothing in the history `default`. Try -H {}, or --all.", other.name));
    }
}
