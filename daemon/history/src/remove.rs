//! Removes entries: those that the user deletes, and those that retention lets go.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use editd_protocol::ErrorKind;
use editd_protocol::history::{Filter, HistoryChange, HistoryName, HistoryReply};
use editd_sys::process::trim_memory;

use crate::config::Retention;
use crate::index::{Direction, Line, Timeline};
use crate::notice::{Answer, Refusal};
use crate::record::{Place, now_ms};
use crate::search::{Asked, Query};
use crate::shared::Shared;
use crate::store::{Change, Task, erase_from_quarantine, quarantined_files};

/// The most ids in one `Deleted` event.
const IDS_PER_EVENT: usize = 16 << 10;

pub fn delete(shared: &Arc<Shared>, asked: Asked, dry_run: bool, mut answer: Answer) {
    let (count, blanked) = match delete_matches(shared, asked, dry_run) {
        Ok(outcome) if !dry_run => outcome,
        outcome => return answer.send(outcome.map(|(count, _)| HistoryReply::Deleted { count })),
    };
    if let Some(copy) = blanked.first() {
        answer.warn(&format!(
            "the deleted text was also blanked in {}, but pieces may stay there: remove it if you no longer need it",
            copy.display()
        ));
    }
    let (reply, database) = (answer.once_saved(HistoryReply::Deleted { count }), shared.database.clone());
    shared.queue.push(Task::new(Change::Scrubbed, move |outcome| {
        // Rewriting the database reads all of it, and so may be what finds it damaged.
        let fresh = database.iter().flat_map(|path| quarantined_files(path)).find(|copy| !blanked.contains(copy));
        reply(outcome.and(fresh.map_or(Ok(()), |copy| Err(still_in(&copy, "it was set aside as damaged meanwhile")))));
    }));
}

fn still_in(copy: &Path, cause: impl Display) -> String {
    format!("the entries are deleted, but not from {} ({cause}): remove that file", copy.display())
}

/// Gives the count, and the set-aside copies that it dealt with.
fn delete_matches(shared: &Arc<Shared>, asked: Asked, dry_run: bool) -> Result<(u64, Vec<PathBuf>), Refusal> {
    // An empty variable in a script must not wipe a history.
    if asked.filters.is_empty() || asked.filters.iter().filter_map(text_of).any(|text| text.trim().is_empty()) {
        return Err(Refusal::new(
            ErrorKind::Invalid,
            "say what to delete: a blank text or no filter would match anything",
        ));
    }
    if asked.filters.iter().any(|filter| matches!(filter, Filter::Query(_) | Filter::Words(_))) {
        return Err(Refusal::new(ErrorKind::Invalid, "a query matches too loosely to delete by: use ids or a text"));
    }
    let never = AtomicBool::new(false);
    let query = Query::new(&asked, &never)?;
    let whole = shared.require_whole(query.history());
    let snapshots = shared.snapshots(query.history());
    let matches = |timeline| query.matches(timeline, None, Direction::Newer);
    let mut count = 0;
    for (history, timeline) in &snapshots {
        let places: Vec<_> = matches(timeline).map(Line::place).collect();
        count += places.len() as u64;
        if !dry_run {
            remove(shared, history, whole.is_ok().then_some(timeline), &places, asked.as_of, true);
        }
    }
    let copies = shared.database.as_deref().map(quarantined_files).unwrap_or_default();
    if let Some(copy) = copies.first().filter(|_| !dry_run && whole.is_ok()) {
        let deleted = snapshots.iter().flat_map(|(_, timeline)| matches(timeline)).map(Line::text);
        // The text that was asked for may also be in entries that could not be recovered.
        erase_from_quarantine(&copies, deleted.chain(asked.filters.iter().filter_map(text_of)))
            .map_err(|error| Refusal::failed(still_in(copy, error)))?;
    }
    drop(snapshots);
    trim_memory();
    whole.map(|()| (count, copies))
}

fn text_of(filter: &Filter) -> Option<&str> {
    match filter {
        Filter::Substring(text) | Filter::Containing(text) | Filter::Prefix(text) => Some(text),
        Filter::Fuzzy(text) | Filter::Exact(text) => Some(text),
        _ => None,
    }
}

/// Applies retention to one history, or to all.
pub fn expire(shared: &Arc<Shared>, retention: Retention, history: Option<&HistoryName>) {
    if shared.require_whole(history).is_err() {
        return;
    }
    let as_of = shared.state().last_id;
    let oldest_kept = retention.max_age_ms.map(|age| now_ms().saturating_sub(age));
    for (history, timeline) in shared.snapshots(history) {
        let excess = retention.max_entries.map_or(0, |limit| timeline.len().saturating_sub(limit));
        let too_old = |line: Line<'_>| oldest_kept.is_some_and(|oldest| line.place().position < oldest);
        let expired = timeline.lines().enumerate().take_while(|&(index, line)| index < excess || too_old(line));
        let places: Vec<_> = expired.map(|(_, line)| line.place()).filter(|place| place.id <= as_of).collect();
        remove(shared, &history, Some(&timeline), &places, as_of, false);
    }
}

/// `places` are in order, and `whole`, if known, has every entry of the history up to the id `as_of`.
fn remove(
    shared: &Arc<Shared>,
    history: &HistoryName,
    whole: Option<&Timeline>,
    places: &[Place],
    as_of: u64,
    scrub: bool,
) {
    if places.is_empty() {
        return;
    }
    let old_index = shared.state().cache(history).note_removal();
    let mut rest = places;
    while let Some(&first) = rest.first() {
        let removed = shared.splice(history, |timeline| {
            let mut removed = 0;
            let splice = timeline.plan_edit(first, |record| {
                let doomed = rest.get(removed) == Some(&record.place);
                removed += usize::from(doomed);
                (!doomed).then_some(record)
            });
            (splice, removed)
        });
        rest = &rest[removed.max(1)..];
    }
    // A prompt may have had the half-emptied history indexed.
    let newer_index = shared.state().cache(history).note_removal();
    let singly = || places.iter().map(|&place| (place, place)).collect();
    let runs = whole.map_or_else(singly, |timeline| runs(timeline, places));
    shared.queue.push(Change::Delete { history: history.clone(), runs, as_of, scrub });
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
