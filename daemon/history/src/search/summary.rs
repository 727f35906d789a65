//! Counts: of each history's entries, and of commands and activity.

use std::hash::BuildHasher;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use editd_protocol::history::{HistoryReply, NameSummary, Stats, Summary, Topic};
use editd_sys::process::trim_memory;
use foldhash::{HashMap, HashMapExt, HashSet};

use super::commands::command_of;
use super::counts::commonest;
use super::runs::runs;
use super::{Asked, Query};
use crate::index::Direction;
use crate::notice::Refusal;
use crate::shared::Shared;

/// What fits in a reply, with room to spare.
const DIRECTORY_BYTES: usize = 4 << 20;
/// A longer first word is cut.
const COMMAND_CHARACTERS: usize = 256;
/// The epoch was a Thursday.
const EPOCH_WEEKDAY: i64 = 3;

pub fn names(shared: &Arc<Shared>) -> HistoryReply {
    shared.await_whole(None);
    let summaries = shared.snapshots(None).into_iter().filter_map(|(name, timeline)| {
        Some(NameSummary { name, entries: timeline.len() as u64, newest_ms: timeline.newest()?.record().time_ms })
    });
    HistoryReply::Names(summaries.collect())
}

pub fn stats(
    shared: &Arc<Shared>,
    asked: Asked,
    top: u32,
    utc_offset_seconds: i32,
    cancelled: &AtomicBool,
) -> Result<HistoryReply, Refusal> {
    let query = Query::new(&asked, cancelled)?;
    shared.await_whole(query.history());
    let snapshots = shared.snapshots(query.history());
    let mut stats = Stats { by_hour: vec![0; 24], by_weekday: vec![0; 7], ..Stats::default() };
    let (hasher, mut hashes) = (foldhash::quality::RandomState::default(), Vec::new());
    let mut commands = HashMap::<&str, u64>::new();
    for line in snapshots.iter().flat_map(|(_, timeline)| query.matches(timeline, None, Direction::Newer)) {
        let record = line.record();
        hashes.push(hasher.hash_one(record.text));
        stats.failed += u64::from(record.failed());
        stats.oldest_ms = Some(stats.oldest_ms.map_or(record.time_ms, |oldest| oldest.min(record.time_ms)));
        stats.newest_ms = stats.newest_ms.max(Some(record.time_ms));
        if let Some(command) = record.text.split_whitespace().next() {
            *commands.entry(command).or_default() += 1;
        }
        // An estimated time says nothing of when the user works.
        if !record.undated {
            let hours = (record.time_ms.div_euclid(1000) + i64::from(utc_offset_seconds)).div_euclid(3600);
            stats.by_hour[hours.rem_euclid(24) as usize] += 1;
            stats.by_weekday[(hours.div_euclid(24) + EPOCH_WEEKDAY).rem_euclid(7) as usize] += 1;
        }
    }
    hashes.sort_unstable();
    (stats.entries, stats.distinct) = (hashes.len() as u64, hashes.chunk_by(u64::eq).count() as u64);
    drop(hashes);
    stats.top_commands = commonest(commands, top as usize).map(|(command, count)| (cut(command), count)).collect();
    trim_memory();
    query.check_cancelled().map(|()| HistoryReply::Stats(stats))
}

pub fn summarize(
    shared: &Arc<Shared>,
    asked: Asked,
    topic: Topic,
    cancelled: &AtomicBool,
) -> Result<HistoryReply, Refusal> {
    let query = Query::new(&asked, cancelled)?;
    shared.await_whole(query.history());
    let snapshots = shared.snapshots(query.history());
    let lines = snapshots.iter().flat_map(|(_, timeline)| query.matches(timeline, None, Direction::Older));
    let summary = match topic {
        Topic::Commands(top) => {
            let mut counts = HashMap::new();
            lines
                .filter_map(|line| command_of(line.text()))
                .for_each(|command| *counts.entry(command).or_default() += 1);
            let name = |(program, subcommand)| match subcommand {
                Some(subcommand) => cut(&format!("{program} {subcommand}")),
                None => cut(program),
            };
            Summary::Commands(commonest(counts, top as usize).map(|(command, count)| (name(command), count)).collect())
        }
        Topic::Directories => {
            let (mut seen, mut bytes) = (HashSet::default(), 0);
            let fresh = lines.filter_map(|line| line.record().cwd).filter(|&directory| seen.insert(directory));
            let fitting = fresh.take_while(|directory| {
                bytes += directory.len() + size_of::<String>();
                bytes <= DIRECTORY_BYTES
            });
            Summary::Directories(fitting.map(str::to_owned).collect())
        }
        Topic::Runs => Summary::Runs(runs(&query, &snapshots)),
    };
    query.check_cancelled().map(|()| HistoryReply::Summary(summary))
}

fn cut(command: &str) -> String {
    command.chars().take(COMMAND_CHARACTERS).collect()
}
