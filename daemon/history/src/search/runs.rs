//! What the picker's inspector shows of a command: how its runs went, and what was typed around the newest.

use editd_protocol::history::{Entry, HistoryName, Runs};
use editd_text::floor_boundary;
use foldhash::HashMap;

use super::Query;
use super::counts::commonest;
use crate::index::{Direction, Line, Timeline};
use crate::record::Record;

const MOST_PLACES: usize = 8;
const NEIGHBOURS: usize = 3;
/// A neighbour gets one row.
const NEIGHBOUR_BYTES: usize = 1024;

pub fn runs(query: &Query<'_>, snapshots: &[(HistoryName, Timeline)]) -> Runs {
    let (mut runs, mut durations) = (Runs::default(), Vec::new());
    let (mut directories, mut hosts) = (HashMap::<_, u64>::default(), HashMap::<_, u64>::default());
    let mut newest: Option<(Record<'_>, &(HistoryName, Timeline))> = None;
    for snapshot in snapshots {
        for record in query.matches(&snapshot.1, None, Direction::Newer).map(Line::record) {
            runs.count += 1;
            runs.failed += u64::from(record.failed());
            runs.last_id = runs.last_id.max(record.place.id);
            runs.oldest_ms = Some(runs.oldest_ms.map_or(record.time_ms, |oldest| oldest.min(record.time_ms)));
            durations.extend(record.duration_ms);
            record.cwd.into_iter().for_each(|directory| *directories.entry(directory).or_default() += 1);
            record.host.into_iter().for_each(|host| *hosts.entry(host).or_default() += 1);
            newest = newest.filter(|(other, _)| other.place > record.place).or(Some((record, snapshot)));
        }
    }
    durations.sort_unstable();
    runs.durations_ms = durations.last().map(|&longest| (durations[0], durations[durations.len() / 2], longest));
    let named = |counts| commonest(counts, MOST_PLACES).map(|(name, count)| (str::to_owned(name), count)).collect();
    (runs.directories, runs.hosts) = (named(directories), named(hosts));
    if let Some((record, snapshot)) = newest {
        runs.before = neighbours(record, snapshot, Direction::Older);
        runs.before.reverse();
        runs.after = neighbours(record, snapshot, Direction::Newer);
    }
    runs
}

/// Nearest first.
fn neighbours(of: Record<'_>, (history, timeline): &(HistoryName, Timeline), direction: Direction) -> Vec<Entry> {
    let stretches = timeline.stretches(Some(of.place), direction);
    let stretches = stretches.filter(|(block, _)| of.terminal.is_none_or(|terminal| block.has_label(terminal)));
    let records = stretches.flat_map(|(block, rows)| direction.order(block.lines(rows))).map(Line::record);
    let nearest = records.filter(|record| record.terminal == of.terminal).take(NEIGHBOURS);
    let start = |record: Record<'_>| {
        Record { text: &record.text[..floor_boundary(record.text, NEIGHBOUR_BYTES)], ..record }.to_entry(history)
    };
    nearest.map(start).collect()
}
