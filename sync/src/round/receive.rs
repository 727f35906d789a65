//! Applies many segments, in an order that keeps the order of their entries.

use editd_protocol::HistoryName;
use editd_protocol::sync::{Batch, Uid};

use super::SMALL_ITEMS;
use super::exchange::Exchange;
use crate::error::Result;
use crate::segment::Segment;
use crate::status::{Progress, Step};

/// So much is kept from the first look at the segments. The rest is fetched again.
const KEPT_BYTES: usize = 32 << 20;

/// Entries of one time, such as all of a file that has no times, stand in the order in which they arrive. A sender goes
/// through each history from its oldest entry, and ends with a small segment that may since have been merged.
fn rank(batch: &Batch) -> (bool, bool, Option<(HistoryName, Uid)>) {
    let first = batch.entries.first().map(|entry| (entry.history.clone(), entry.uid));
    (batch.tombstones.is_empty(), batch.len() < SMALL_ITEMS, first)
}

pub fn receive(exchange: &mut Exchange, names: &[String], progress: &mut dyn FnMut(Progress)) -> Result<()> {
    let (mut ranked, mut kept, mut total) = (Vec::new(), 0, 0);
    for (done, name) in (0..).zip(names) {
        progress(Progress { step: Step::Fetching, done, total: names.len() as u64 });
        let Some(Segment { sealed, batch, .. }) = exchange.fetch(name)? else { continue };
        kept += sealed.len();
        total += batch.len() as u64;
        ranked.push((rank(&batch), name, (kept <= KEPT_BYTES).then_some(sealed)));
    }
    ranked.sort();
    let mut done = 0;
    for (_, name, sealed) in ranked {
        progress(Progress { step: Step::Receiving, done, total });
        let segment = match sealed {
            Some(sealed) => Segment::open(&exchange.key, name.clone(), sealed).ok(),
            None => exchange.fetch(name)?,
        };
        let Some(segment) = segment else { continue };
        done += segment.batch.len() as u64;
        exchange.apply(segment)?;
    }
    Ok(())
}
