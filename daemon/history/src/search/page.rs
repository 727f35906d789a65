//! Cuts a search's matches into pages.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use editd_protocol::ErrorKind;
use editd_protocol::history::{Filter, HistoryName, HistoryReply, Match, Order, SearchOption};
use foldhash::HashSet;

use super::fold::Batch;
use super::sequence::{Hit, Preference, Sequence};
use super::shortlist::{Shortlist, misspelt};
use super::{Asked, Narrowing, Query};
use crate::config::Config;
use crate::history_cache::Load;
use crate::index::{Direction, Timeline};
use crate::notice::Refusal;
use crate::record::Place;
use crate::shared::Shared;

/// A page is kept small enough for the daemon's loop to send between two keys.
const PAGE_MATCHES: usize = 2048;
const PAGE_BYTES: usize = 1 << 20;
/// The most distinct texts that are folded at a time.
const MOST_FOLDED: usize = 1 << 16;

/// Where a page ends. Later pages leave out what was added after the first.
#[derive(Clone, Copy, Default)]
struct Cursor {
    as_of: u64,
    from: Option<u128>,
    /// How many matches beyond `from` to pass over.
    skip: u64,
}

impl Cursor {
    fn encode(self) -> Vec<u8> {
        let from = self.from.into_iter().flat_map(u128::to_le_bytes);
        [self.as_of, self.skip].into_iter().flat_map(u64::to_le_bytes).chain(from).collect()
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let (as_of, rest) = bytes.split_first_chunk()?;
        let (skip, from) = rest.split_first_chunk()?;
        let from = if from.is_empty() { None } else { Some(u128::from_le_bytes(from.try_into().ok()?)) };
        Some(Self { as_of: u64::from_le_bytes(*as_of), from, skip: u64::from_le_bytes(*skip) })
    }
}

#[derive(Default)]
struct Plan {
    order: Order,
    fold: bool,
    own_first: bool,
    rough_counts: bool,
    limit: usize,
    start: Cursor,
}

pub fn page(
    shared: &Arc<Shared>,
    config: &Config,
    narrowing: &Narrowing,
    mut asked: Asked,
    options: Vec<SearchOption>,
    cancelled: &AtomicBool,
) -> Result<HistoryReply, Refusal> {
    let plan = Plan::new(config, &mut asked, options)?;
    let mut query = Query::new(&asked, cancelled)?;
    query.check_cancelled()?;
    let own = asked.terminal.as_deref().filter(|_| plan.own_first);
    let is_plain = plan.order == Order::Newest && !plan.fold && own.is_none() && query.terms().is_empty();
    if let Some(history) = query.history().filter(|_| is_plain) {
        // The newest entries load first, and are often all that a shell's Up wants.
        shared.await_loaded(Some(history), Load::has_newest);
        if let Some(Load::From(loaded_from)) = shared.start_loading(history) {
            let (page, next) = plan.fill(&query, own, &shared.snapshots(Some(history)), narrowing);
            if next.and_then(|next| next.from).is_some_and(|last| Place::from_bits(last) >= loaded_from) {
                return Ok(page);
            }
        }
    }
    shared.await_whole(query.history());
    let snapshots = shared.snapshots(query.history());
    query.forgive(&misspelt(&query, &snapshots, narrowing));
    let (page, _) = plan.fill(&query, own, &snapshots, narrowing);
    query.check_cancelled().map(|()| page)
}

impl Plan {
    fn new(config: &Config, asked: &mut Asked, options: Vec<SearchOption>) -> Result<Self, Refusal> {
        let mut plan = Self { limit: PAGE_MATCHES, ..Self::default() };
        let (mut offset, mut after) = (0, None);
        for option in options {
            match option {
                SearchOption::Order(order) => plan.order = order,
                SearchOption::Fold => plan.fold = true,
                SearchOption::RoughCounts => plan.rough_counts = true,
                SearchOption::Limit(limit) => plan.limit = PAGE_MATCHES.min(limit as usize),
                SearchOption::Offset(count) => offset = count,
                SearchOption::After(bytes) => {
                    let invalid = || Refusal::new(ErrorKind::Invalid, "that is not the `next` of a page of history");
                    after = Some(Cursor::decode(&bytes).ok_or_else(invalid)?);
                }
                SearchOption::Recall(typed) => {
                    plan.own_first = config.own_first;
                    asked.filters.extend(config.prefix_recall.then_some(Filter::Prefix(typed)));
                    asked.filters.extend(config.this_host_only.then_some(Filter::ThisHost));
                }
            }
        }
        plan.start = after.unwrap_or(Cursor { as_of: asked.as_of, from: None, skip: offset });
        asked.as_of = plan.start.as_of;
        Ok(plan)
    }

    fn fill(
        &self,
        query: &Query<'_>,
        own: Option<&str>,
        snapshots: &[(HistoryName, Timeline)],
        narrowing: &Narrowing,
    ) -> (HistoryReply, Option<Cursor>) {
        let preference = match (self.order, own) {
            (Order::Rank, _) if query.is_fuzzy() => Preference::Unbroken,
            (Order::Rank, _) | (_, None) => Preference::None,
            (_, Some(terminal)) => Preference::Terminal(terminal),
        };
        let direction = if self.order == Order::Oldest { Direction::Newer } else { Direction::Older };
        let sequence = Sequence { query, snapshots, preference, direction, rough_counts: self.rough_counts };
        let (mut matches, mut bytes, mut next) = (Vec::new(), 0, None);
        for (hit, after) in self.hits(&sequence, narrowing).skip(self.start.skip as usize).take(self.limit) {
            let record = hit.line.record();
            let matched = query.highlights(record.text);
            let labels: usize = [record.cwd, record.host, record.terminal].into_iter().flatten().map(str::len).sum();
            bytes += record.text.len() + labels + size_of_val(&matched[..]);
            matches.push(Match {
                entry: record.to_entry(hit.history),
                count: if self.fold { hit.count } else { 1 },
                matched,
            });
            if matches.len() == self.limit || bytes >= PAGE_BYTES {
                next = Some(after);
                break;
            }
        }
        (HistoryReply::Page { matches, next: next.map(Cursor::encode) }, next)
    }

    /// Each match in the wanted order, with the cursor that comes after it.
    fn hits<'s>(
        &'s self,
        sequence: &'s Sequence<'s>,
        narrowing: &Narrowing,
    ) -> Box<dyn Iterator<Item = (Hit<'s>, Cursor)> + 's> {
        let as_of = self.start.as_of;
        let by_key = move |hit: Hit<'s>| (hit, Cursor { as_of, from: Some(hit.key), skip: 0 });
        match self.order {
            Order::Rank => {
                let has_shortlist = self.fold && sequence.query.has_only_terms();
                let Shortlist { hits, is_complete } =
                    if has_shortlist { sequence.shortlist(narrowing) } else { Shortlist::default() };
                // The shortlist counts as the start of the first pool, and the pools leave its lines out.
                let listed: HashSet<_> = hits.iter().map(|hit| hit.line.bytes()).collect();
                let pools = batches(self.start.from, |from| sequence.ranked(from, self.fold));
                let pools = pools.take(if is_complete { 0 } else { usize::MAX }).flat_map(move |(from, mut pool)| {
                    pool.retain(|hit| !listed.contains(hit.line.bytes()));
                    let first = if from.is_none() { listed.len() as u64 } else { 0 };
                    pool.into_iter().zip(first + 1..).map(move |(hit, skip)| (hit, Cursor { as_of, from, skip }))
                });
                let ahead = hits.into_iter().zip(1..).filter(|_| self.start.from.is_none());
                Box::new(ahead.map(move |(hit, skip)| (hit, Cursor { as_of, from: None, skip })).chain(pools))
            }
            _ if self.fold => {
                // Every batch costs a pass over the history, so they grow when one was not enough.
                let mut size = (self.start.skip as usize).saturating_add(self.limit).min(MOST_FOLDED);
                let folded = batches(self.start.from, move |from| {
                    let batch = sequence.folded(from, size * 2);
                    size = MOST_FOLDED.min(size * 8);
                    batch
                });
                Box::new(folded.flat_map(|(_, hits)| hits).map(by_key))
            }
            _ => Box::new(sequence.hits(self.start.from).map(by_key)),
        }
    }
}

/// One batch after another, each with the key beyond which it starts.
fn batches<'a>(
    from: Option<u128>,
    mut take: impl FnMut(Option<u128>) -> Batch<'a>,
) -> impl Iterator<Item = (Option<u128>, Vec<Hit<'a>>)> {
    let mut start = Some(from);
    std::iter::from_fn(move || {
        let from = start?;
        let Batch { hits, next } = take(from);
        start = next.map(Some);
        Some((from, hits))
    })
}
