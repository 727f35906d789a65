//! Records one line, and later how its command ended. Both run on the daemon's loop.

use std::sync::Arc;

use editd_protocol::history::{HistoryChange, HistoryName, HistoryReply, NewEntry, SkipReason};

use crate::config::Config;
use crate::history_cache::Load;
use crate::index::Block;
use crate::notice::{Answer, Refusal};
use crate::privacy;
use crate::queue::{Change, Task};
use crate::record::{Place, Record, now_ms};
use crate::shared::Shared;

/// An entry whose time is this recent was entered just now.
const JUST_NOW_MS: i64 = 60_000;

pub fn add(
    shared: &Shared,
    config: &Config,
    history: &HistoryName,
    entry: &NewEntry,
    token: Option<u64>,
    answer: Answer,
) {
    let earlier = token.and_then(|token| shared.state().tokens.get(token).map(|(_, place)| place.id));
    if let Some(id) = earlier {
        return shared.queue.push(Task::new(Change::Barrier, answer.once_saved(HistoryReply::Added { id })));
    }
    if let Err(refusal) = Record::of(entry, Place::FIRST, 0).check_size() {
        return answer.send(Err(refusal));
    }
    if let Some(reason) = privacy::reason_to_skip(&entry.text, config) {
        return answer.send(Ok(HistoryReply::Skipped(reason)));
    }
    let full = shared.queue.is_full();
    let mut state = shared.state();
    if full {
        let cause = state.trouble.as_deref().unwrap_or("the disk is slow");
        let message = format!("the line was not recorded, because too much history waits to be saved: {cause}");
        drop(state);
        return answer.send(Err(Refusal::failed(message)));
    }
    if config.skip_duplicates && state.cache(history).timeline.newest().is_some_and(|line| line.text() == entry.text) {
        drop(state);
        return answer.send(Ok(HistoryReply::Skipped(SkipReason::Duplicate)));
    }
    let now = now_ms();
    let place = Place::new(position(entry.time_ms, now, state.newest_position), state.take_ids(1));
    let record = Record { tag: state.tags.tag(place.id), ..Record::of(entry, place, now) };
    state.newest_position = state.newest_position.max(place.position);
    let cache = state.cache(history);
    cache.timeline.insert(record);
    cache.note_added(place);
    if let Some(token) = token {
        state.tokens.insert(token, history.clone(), place);
    }
    shared.announce(HistoryChange::Added(record.to_entry(history)));
    let change = Change::Add { history: history.clone(), block: Block::of(record), token };
    shared.queue.push(Task::new(change, answer.once_saved(HistoryReply::Added { id: place.id })));
    // Only now may a restore raise the ids and be queued, or this id could land among those of its backup.
    drop(state);
}

/// A line entered now goes last even if the clock was set back, and a time in the future does not stay last for ever.
fn position(time_ms: Option<i64>, now: i64, newest: i64) -> i64 {
    let time = time_ms.unwrap_or(now).min(now);
    if newest > now && time > now - JUST_NOW_MS { newest } else { time }
}

/// If the entry is not in memory yet, gives a job that waits for it.
pub fn finish(
    shared: &Arc<Shared>,
    token: u64,
    exit: Option<i32>,
    duration_ms: Option<u64>,
    answer: Answer,
) -> Option<impl FnOnce(&Arc<Shared>) + Send + use<>> {
    let mut state = shared.state();
    let Some((history, place)) = state.tokens.get(token).cloned() else {
        drop(state);
        answer.send(Ok(HistoryReply::Done));
        return None;
    };
    let cache = state.cache(&history);
    let at_hand = cache.load == Load::Whole || cache.timeline.get(place).is_some();
    drop(state);
    let job = move |shared: &Arc<Shared>| {
        if !at_hand {
            shared.await_whole(Some(&history));
        }
        let finished = shared.edit(&history, place, |record| {
            let (exit, duration_ms) = (exit.or(record.exit), duration_ms.or(record.duration_ms));
            Some(Block::of(Record { exit, duration_ms, ..record }))
        });
        let Some(block) = finished else { return answer.send(Ok(HistoryReply::Done)) };
        shared.announce(HistoryChange::Finished(block.line(0).record().to_entry(&history)));
        let change = Change::Update { history, block };
        shared.queue.push(Task::new(change, answer.once_saved(HistoryReply::Done)));
    };
    if !at_hand {
        return Some(job);
    }
    job(shared);
    None
}

#[cfg(test)]
mod tests {
    use super::position;

    #[test]
    fn a_wrong_clock_does_not_disturb_the_order() {
        let now = 1_000_000;
        assert_eq!(position(None, now, now - 5), now);
        assert_eq!(position(Some(7), now, now - 5), 7);
        assert_eq!(position(Some(now * 2), now, now - 5), now);
        assert_eq!(position(None, now, now * 2), now * 2);
        assert_eq!(position(Some(now - 3), now, now * 2), now * 2);
        assert_eq!(position(Some(7), now, now * 2), 7);
    }
}
