//! Makes an entry longer where it stands. The new text holds the old one, so nothing has to be erased.

use std::sync::Arc;

use editd_protocol::ErrorKind;
use editd_protocol::history::{HistoryChange, HistoryName, HistoryReply};

use crate::config::Config;
use crate::index::{Block, Line};
use crate::notice::{Answer, Refusal};
use crate::queue::{Change, Removal, Task};
use crate::record::{Place, Record};
use crate::shared::Shared;
use crate::{privacy, remove};

/// How many of the newest entries the daemon's loop looks through itself.
const NEAR_ROWS: usize = 4 * Block::ROWS;

/// If that takes more than a moment, gives a job that does it.
pub fn amend(
    shared: &Arc<Shared>,
    config: Arc<Config>,
    history: HistoryName,
    id: u64,
    text: String,
    answer: Answer,
) -> Option<impl FnOnce(&Arc<Shared>) + Send + use<>> {
    let skip = privacy::reason_to_skip(&text, &config);
    if let Some(place) = find(shared, &history, id, NEAR_ROWS).filter(|_| skip.is_none()) {
        lengthen(shared, history, place, &text, answer);
        return None;
    }
    Some(move |shared: &Arc<Shared>| {
        let as_of = shared.as_of();
        shared.await_whole(Some(&history));
        match (find(shared, &history, id, usize::MAX), skip) {
            (None, _) => answer.send(Ok(HistoryReply::Done)),
            (Some(place), None) => lengthen(shared, history, place, &text, answer),
            (Some(place), Some(reason)) => {
                let timeline = shared.state().cache(&history).timeline.clone();
                if !timeline.get(place).is_some_and(|line| text.starts_with(line.text())) {
                    return answer.send(Err(not_longer()));
                }
                remove::remove(shared, &history, None, &[place], as_of, Removal::Deleted);
                shared.queue.push(Task::new(Change::Barrier, answer.once_saved(HistoryReply::Skipped(reason))));
            }
        }
    })
}

fn find(shared: &Shared, history: &HistoryName, id: u64, rows: usize) -> Option<Place> {
    let timeline = shared.state().caches.get(history)?.timeline.clone();
    timeline.lines().rev().take(rows).map(Line::place).find(|place| place.id == id)
}

fn not_longer() -> Refusal {
    Refusal::new(ErrorKind::Invalid, "an entry can only be amended to a text that starts with its own")
}

fn lengthen(shared: &Shared, history: HistoryName, place: Place, text: &str, answer: Answer) {
    let mut refusal = None;
    let amended = shared.edit(&history, place, |record| {
        let longer = Record { text, ..record };
        refusal = if text.starts_with(record.text) { longer.check_size().err() } else { Some(not_longer()) };
        refusal.is_none().then(|| Block::of(longer))
    });
    let Some(block) = amended else { return answer.send(refusal.map_or(Ok(HistoryReply::Done), Err)) };
    shared.state().cache(&history).note_added(place);
    shared.announce(HistoryChange::Deleted { history: history.clone(), ids: vec![place.id] });
    shared.announce(HistoryChange::Added(block.line(0).record().to_entry(&history)));
    let saved = answer.once_saved(HistoryReply::Added { id: place.id });
    shared.queue.push(Task::new(Change::Update { history, block }, saved));
}
