//! `history list` and `history search`.

use editd::history::{Filter, Match, Order, SearchOption};

use super::output::{Appearance, Layout, Listing};
use super::selection::{Conditions, Scope, is_unsupported};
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
        let (mut history, filters) = (self.scope.to_read(), self.conditions.filters()?);
        let listing = Listing::new(self.appearance.layout(), history.name().is_none());
        let matches = history.matches(&filters, &options);
        let count = match self.last {
            Some(_) => print(matches.collect::<Vec<_>>().into_iter().rev(), listing, self.fold)?,
            None => print(matches, listing, self.fold)?,
        };
        if count == 0 {
            self.scope.explain_nothing(&mut history, &filters);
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
    /// A phrase, or words in any order, which take ^start, end$ and !not; case matters only with a capital letter
    #[arg(value_parser = words::text())]
    query: Vec<String>,
    #[command(flatten)]
    scope: Scope,
    /// Match only at the start of an entry
    #[arg(short, long)]
    prefix: bool,
    /// Match as the picker does, with gaps and a typo allowed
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
        let order = match self.order.or((self.rank || self.fuzzy).then_some(Sort::Rank)) {
            None | Some(Sort::Newest) => Order::Newest,
            Some(Sort::Oldest) => Order::Oldest,
            Some(Sort::Rank) => Order::Rank,
        };
        let (mut history, conditions) = (self.scope.to_read(), self.conditions.filters()?);
        let listing = Listing::new(self.appearance.layout(), history.name().is_none());
        let mut options = self.paging.options(order, !self.no_fold);
        let mut filters = [&conditions[..], &self.text_filters(true)].concat();
        // A daemon of an earlier release has only the strict filters. This costs a round trip and no search.
        let is_forgiving = filters.iter().any(|filter| matches!(filter, Filter::Query(_) | Filter::Words(_)));
        let probe = [Filter::Words(Vec::new())];
        if is_forgiving && history.page(&probe, &[SearchOption::Limit(0)]).is_err_and(|error| is_unsupported(&error)) {
            filters = [conditions, self.text_filters(false)].concat();
        } else if is_forgiving && self.appearance.layout() != Layout::Json {
            options.push(SearchOption::RoughCounts);
        }
        if print(history.matches(&filters, &options), listing, !self.no_fold)? == 0 {
            self.scope.explain_nothing(&mut history, &filters);
            return Err(Failure::silent(NOTHING));
        }
        Ok(())
    }

    fn text_filters(&self, forgiving: bool) -> Vec<Filter> {
        match self.query.join(" ") {
            query if query.is_empty() => Vec::new(),
            query if self.fuzzy => vec![if forgiving { Filter::Query(query) } else { Filter::Fuzzy(query) }],
            query if self.prefix => vec![Filter::Prefix(query)],
            _ if self.query.len() > 1 && forgiving => vec![Filter::Words(self.query.clone())],
            _ => self.query.iter().cloned().map(Filter::Substring).collect(),
        }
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
