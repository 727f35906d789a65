//! Replaces segments with others made from their contents. Any machine may, with no lock, since it puts before it
//! deletes, and what is lost all the same is sent again.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use editd_protocol::sync::{BATCH_BYTES, BATCH_ITEMS, Batch, SyncEntry};

use super::exchange::Exchange;
use crate::error::Result;
use crate::segment::Segment;

/// Takes the deleted entries out of a segment, if it has any.
pub fn rewrite(exchange: &mut Exchange, name: &str) -> Result<()> {
    let Some(Segment { mut batch, .. }) = exchange.fetch(name)? else { return Ok(()) };
    let uids = batch.entries.iter().map(|entry| entry.uid).collect();
    let deleted: HashSet<_> = exchange.database.screen(name.to_owned(), uids)?.into_iter().collect();
    if deleted.is_empty() {
        return Ok(());
    }
    batch.entries.retain(|entry| !deleted.contains(&entry.uid));
    exchange.publish(batch)?;
    exchange.delete(name)?;
    exchange.database.forget(vec![name.to_owned()])
}

/// Joins small segments, up to about a full one. That takes many trips to the store, and `between` runs after each.
pub fn merge(
    exchange: &mut Exchange,
    names: Vec<String>,
    mut between: impl FnMut(&mut Exchange) -> Result<()>,
) -> Result<()> {
    let (mut entries, mut tombstones) = (BTreeMap::new(), BTreeSet::new());
    let (mut sources, mut bytes) = (Vec::new(), 0);
    for name in names {
        // Another machine is at the same work.
        let Some(Segment { batch, .. }) = exchange.fetch(&name)? else { return Ok(()) };
        tombstones.extend(batch.tombstones);
        for mut entry in batch.entries {
            bytes += entry.text.len() + entry.cwd.as_ref().map_or(0, String::len);
            let place = (entry.history.clone(), entry.uid);
            if let Some(other) = entries.remove(&place) {
                entry = combine(entry, other);
            }
            entries.insert(place, entry);
        }
        sources.push(name);
        if entries.len() + tombstones.len() >= BATCH_ITEMS || bytes >= 4 * BATCH_BYTES {
            break;
        }
        between(exchange)?;
    }
    let merged = Batch { entries: entries.into_values().collect(), tombstones: tombstones.into_iter().collect() };
    let made = exchange.publish(merged)?;
    sources.retain(|name| !made.contains(name));
    for name in &sources {
        exchange.delete(name)?;
        between(exchange)?;
    }
    exchange.database.forget(sources)
}

/// All that two copies of an entry know, as the database would combine them.
fn combine(one: SyncEntry, other: SyncEntry) -> SyncEntry {
    SyncEntry {
        text: std::cmp::max_by(one.text, other.text, |one, other| (one.len(), one).cmp(&(other.len(), other))),
        occurrence: one.occurrence.max(other.occurrence),
        cwd: one.cwd.max(other.cwd),
        host: one.host.max(other.host),
        terminal: one.terminal.max(other.terminal),
        exit: one.exit.max(other.exit),
        duration_ms: one.duration_ms.max(other.duration_ms),
        ..one
    }
}
