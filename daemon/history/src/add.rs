//! Records one line, and later how its command ended. Both run on the daemon's loop.

use std::sync::Arc;

use editd_protocol::ErrorKind;
use editd_protocol::history::{ENTRY_BYTES, HistoryChange, HistoryName, HistoryReply, NewEntry, SkipReason};

use crate::config::Config;
use crate::history_cache::Load;
use crate::index::Block;
use crate::notice::{Answer, Refusal};
use crate::privacy;
use crate::record::{Place, Record, now_ms};
use crate::shared::Shared;
use crate::store::{Change, Task};

/// The longest directory, host or terminal name.
const LABEL_BYTES: usize = 16 << 10;
/// An entry whose time is this recent was entered just now.
const JUST_NOW_MS: i64 = 60_000;

pub fn check_size(entry: &NewEntry) -> Result<(), Refusal> {
    let length = |label: &Option<String>| label.as_ref().map_or(0, String::len);
    let parts = [
        ("entry", entry.text.len(), ENTRY_BYTES),
        ("entry's directory", length(&entry.cwd), LABEL_BYTES),
        ("entry's host", length(&entry.host), LABEL_BYTES),
        ("entry's terminal", length(&entry.terminal), LABEL_BYTES),
    ];
    parts.into_iter().find(|(_, size, limit)| size > limit).map_or(Ok(()), |(part, size, limit)| {
        let named = if limit >= 1 << 20 { format!("{} MiB", limit >> 20) } else { format!("{} KiB", limit >> 10) };
        let message = format!("the history {part} is {size} bytes, over the limit of {limit} ({named}): not recorded");
        Err(Refusal::new(ErrorKind::TooLarge, message))
    })
}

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
    if let Err(refusal) = check_size(entry) {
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
    let record = Record::of(entry, place, now);
    state.newest_position = state.newest_position.max(place.position);
    let cache = state.cache(history);
    cache.timeline.insert(record);
    cache.note_added(place);
    if let Some(token) = token {
        state.tokens.insert(token, history.clone(), place);
    }
    drop(state);
    shared.announce(HistoryChange::Added(record.to_entry(history)));
    let mut block = Block::default();
    block.push(record);
    let change = Change::Insert { history: history.clone(), block: Arc::new(block), token };
    shared.queue.push(Task::new(change, answer.once_saved(HistoryReply::Added { id: place.id })));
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
        let finished = shared.splice(&history, |timeline| {
            let mut finished = None;
            let splice = timeline.plan_edit(place, |mut record| {
                if record.place == place {
                    (record.exit, record.duration_ms) = (exit.or(record.exit), duration_ms.or(record.duration_ms));
                    finished = Some(record.to_entry(&history));
                }
                Some(record)
            });
            (splice, finished)
        });
        let Some(entry) = finished else { return answer.send(Ok(HistoryReply::Done)) };
        let change = Change::Finish { history, place, exit: entry.exit, duration_ms: entry.duration_ms };
        shared.announce(HistoryChange::Finished(entry));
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
