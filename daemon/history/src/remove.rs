//! Removes entries: those that the user deletes, and those that retention lets go.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use editd_protocol::ErrorKind;
use editd_protocol::history::{Filter, HistoryChange, HistoryName, HistoryReply, check_deletion};
use editd_protocol::sync::Uid;
use editd_sys::process::trim_memory;

use crate::config::Retention;
use crate::index::{Direction, Line, Timeline};
use crate::notice::{Answer, Refusal};
use crate::queue::{AsOf, Change, Removal, Task};
use crate::record::{Place, Record, now_ms};
use crate::search::{Asked, Query};
use crate::shared::Shared;
use crate::store::{erase_from_quarantine, erase_from_replaced, quarantined_files, replaced_files};

/// The most ids in one `Deleted` event.
const IDS_PER_EVENT: usize = 16 << 10;

pub fn delete(shared: &Arc<Shared>, asked: Asked, dry_run: bool, mut answer: Answer) {
    let as_of = AsOf { epoch: shared.state().epoch, id: asked.as_of };
    let (count, copies) = match delete_matches(shared, &asked, as_of, dry_run) {
        Ok(outcome) if !dry_run => outcome,
        outcome => return answer.send(outcome.map(|(count, _)| HistoryReply::Deleted { count })),
    };
    if let Some(copy) = copies.damaged.first() {
        answer.warn(&format!(
            "the deleted text was also blanked in {}, but pieces may stay there: remove it if you no longer need it",
            copy.display()
        ));
    }
    if let Some(copy) = copies.replaced.first() {
        answer.warn(&format!(
            "the entries also left {}, which may hold others like them: remove it if you no longer need it",
            copy.display()
        ));
    }
    let (reply, seen_by) = (answer.once_saved(HistoryReply::Deleted { count }), shared.clone());
    shared.queue.push(Task::new(Change::Scrubbed, move |outcome| {
        // Rewriting the database reads all of it, and so may be what finds it damaged.
        let fresh = Copies::of(&seen_by).damaged.into_iter().find(|copy| !copies.damaged.contains(copy));
        reply(match fresh {
            _ if seen_by.state().epoch != as_of.epoch => Err("the database was replaced meanwhile: try again".into()),
            Some(copy) => outcome.and(Err(still_in(&copy, "it was set aside as damaged meanwhile"))),
            None => outcome,
        });
    }));
}

fn still_in(copy: &Path, cause: impl Display) -> String {
    format!("the entries are deleted, but not from {} ({cause}): remove that file", copy.display())
}

/// The databases that were set aside, which a deletion must reach too.
pub struct Copies {
    damaged: Vec<PathBuf>,
    replaced: Vec<PathBuf>,
}

impl Copies {
    pub fn of(shared: &Shared) -> Self {
        let files = |list: fn(&Path) -> Vec<PathBuf>| shared.database.as_deref().map(list).unwrap_or_default();
        Self { damaged: files(quarantined_files), replaced: files(replaced_files) }
    }

    /// Takes out the deleted entries. The text that `filters` ask for may also be in entries that only a copy has.
    pub fn erase<'a, Deleted: Iterator<Item = Record<'a>>>(
        &self,
        deleted: impl Fn() -> Deleted,
        filters: &'a [Filter],
    ) -> Result<(), String> {
        if let Some(copy) = self.damaged.first() {
            let texts = deleted().map(|record| record.text).chain(filters.iter().filter_map(text_of));
            erase_from_quarantine(&self.damaged, texts).map_err(|error| still_in(copy, error))?;
        }
        for copy in &self.replaced {
            let uids: HashSet<Uid> = deleted().map(Record::uid).collect();
            let doomed = |history: &str, record: Record<'_>| {
                uids.contains(&record.uid()) || is_named_by_text(filters, history, record.text)
            };
            erase_from_replaced(copy, doomed).map_err(|error| still_in(copy, error))?;
        }
        Ok(())
    }
}

/// Ids are passed over: they only narrow a deletion to what was shown, and mean nothing in another database.
fn is_named_by_text(filters: &[Filter], history: &str, text: &str) -> bool {
    let passes = |filter: &Filter| match filter {
        Filter::History(name) => name.as_str() == history,
        Filter::Containing(part) => text.contains(part),
        Filter::Exact(whole) => text == whole,
        other => matches!(other, Filter::Ids(_)),
    };
    filters.iter().any(|filter| text_of(filter).is_some()) && filters.iter().all(passes)
}

/// Gives the count, and the set-aside copies that it dealt with.
fn delete_matches(shared: &Arc<Shared>, asked: &Asked, as_of: AsOf, dry_run: bool) -> Result<(u64, Copies), Refusal> {
    check_deletion(&asked.filters).map_err(|message| Refusal::new(ErrorKind::Invalid, message))?;
    if asked.filters.iter().any(|filter| matches!(filter, Filter::Query(_) | Filter::Words(_))) {
        return Err(Refusal::new(ErrorKind::Invalid, "a query matches too loosely to delete by: use ids or a text"));
    }
    let never = AtomicBool::new(false);
    let query = Query::new(asked, &never)?;
    let whole = shared.require_whole(query.history());
    let snapshots = shared.snapshots(query.history());
    let matches = |timeline| query.matches(timeline, None, Direction::Newer);
    let mut count = 0;
    for (history, timeline) in &snapshots {
        let places: Vec<_> = matches(timeline).map(Line::place).collect();
        count += places.len() as u64;
        if !dry_run {
            remove(shared, history, whole.is_ok().then_some(timeline), &places, as_of, Removal::Deleted);
        }
    }
    whole?;
    let copies = Copies::of(shared);
    if !dry_run {
        let deleted = || snapshots.iter().flat_map(|(_, timeline)| matches(timeline)).map(Line::record);
        copies.erase(deleted, &asked.filters).map_err(Refusal::failed)?;
    }
    drop(snapshots);
    trim_memory();
    Ok((count, copies))
}

fn text_of(filter: &Filter) -> Option<&str> {
    match filter {
        Filter::Substring(text) | Filter::Containing(text) | Filter::Prefix(text) => Some(text),
        Filter::Fuzzy(text) | Filter::Exact(text) => Some(text),
        _ => None,
    }
}

/// A history may grow a thousandth past its limit, since each removal costs a new prefix index.
pub fn is_over_limit(shared: &Shared, retention: Retention, history: &HistoryName) -> bool {
    let length = || shared.state().caches.get(history).map_or(0, |cache| cache.timeline.len());
    retention.max_entries.is_some_and(|limit| length() > limit.saturating_add(limit / 1000))
}

/// Applies retention to one history, or to all.
pub fn expire(shared: &Arc<Shared>, retention: Retention, history: Option<&HistoryName>) {
    if shared.require_whole(history).is_err() {
        return;
    }
    let as_of = shared.as_of();
    let oldest_kept = retention.max_age_ms.map(|age| now_ms().saturating_sub(age));
    for (history, timeline) in shared.snapshots(history) {
        let excess = retention.max_entries.map_or(0, |limit| timeline.len().saturating_sub(limit));
        let too_old = |line: Line<'_>| oldest_kept.is_some_and(|oldest| line.place().position < oldest);
        let expired = timeline.lines().enumerate().take_while(|&(index, line)| index < excess || too_old(line));
        let places: Vec<_> = expired.map(|(_, line)| line.place()).filter(|place| place.id <= as_of.id).collect();
        remove(shared, &history, Some(&timeline), &places, as_of, Removal::Expired);
    }
}

/// `places` are in order, and `whole`, if known, has every entry of the history up to `as_of`.
pub fn remove(
    shared: &Arc<Shared>,
    history: &HistoryName,
    whole: Option<&Timeline>,
    places: &[Place],
    as_of: AsOf,
    reason: Removal,
) {
    if places.is_empty() {
        return;
    }
    forget(shared, history, places);
    let singly = || places.iter().map(|&place| (place, place)).collect();
    let runs = whole.map_or_else(singly, |timeline| runs(timeline, places));
    shared.queue.push(Change::Remove { history: history.clone(), runs, count: places.len(), as_of, reason });
}

/// Takes those of the places, which are in order, that are in memory out of it.
pub fn forget(shared: &Arc<Shared>, history: &HistoryName, places: &[Place]) {
    let old_index = shared.state().cache(history).note_removal();
    let mut rest = places;
    while let Some(&first) = rest.first() {
        let passed = shared.splice(history, |timeline| {
            let mut passed = 0;
            let splice = timeline.plan_edit(first, |record| {
                passed += rest[passed..].iter().take_while(|&&place| place <= record.place).count();
                (rest[..passed].last() != Some(&record.place)).then_some(record)
            });
            (splice, passed)
        });
        rest = &rest[passed.max(1)..];
    }
    // A prompt may have had the half-emptied history indexed.
    let newer_index = shared.state().cache(history).note_removal();
    for places in places.chunks(IDS_PER_EVENT) {
        let ids = places.iter().map(|place| place.id).collect();
        shared.announce(HistoryChange::Deleted { history: history.clone(), ids });
    }
    drop((old_index, newer_index));
    shared.start_indexing(history);
}

/// The first and last of each stretch of places with no other entry between them.
fn runs(snapshot: &Timeline, places: &[Place]) -> Vec<(Place, Place)> {
    let mut runs: Vec<(Place, Place)> = Vec::new();
    let (mut rest, mut in_run) = (places, false);
    for place in snapshot.lines().map(Line::place) {
        let Some((&next, after)) = rest.split_first() else { break };
        match runs.last_mut() {
            _ if place != next => {}
            Some((_, last)) if in_run => *last = place,
            _ => runs.push((place, place)),
        }
        in_run = place == next;
        rest = if in_run { after } else { rest };
    }
    runs
}
