//! What a prompt asks between two keys: Up and Down, incremental search, and suggestions.

use std::sync::Arc;
use std::time::{Duration, Instant};

use editd_protocol::HistoryName;

use crate::histories::Histories;
use crate::history_cache::Load;
use crate::index::{Block, Direction, Line, PrefixIndex, Timeline};
use crate::load::UNINDEXED_ROWS;
use crate::record::Place;
use crate::search::{Group, Needle};

/// How long one call of `find` may scan.
const SLICE: Duration = if cfg!(test) { Duration::ZERO } else { Duration::from_micros(700) };
/// The most entries that one lookup scans while the prefix index lacks them.
const SCANNED_ROWS: usize = 16 * Block::ROWS;

/// One prompt's way through a history.
#[derive(Clone, Copy, Debug)]
pub struct Walk<'a> {
    pub history: &'a HistoryName,
    /// Its lines come first, if the settings say so.
    pub terminal: Option<&'a str>,
    /// Other hosts' lines are left out, if the settings say so.
    pub host: Option<&'a str>,
    /// Entries with greater ids are hidden.
    pub as_of: u64,
}

/// Case always matters.
#[derive(Clone, Copy, Debug)]
pub enum Pattern<'a> {
    Any,
    Prefix(&'a str),
    Contains(&'a str),
    Regex(&'a regex::Regex),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// The place and text of the last match. A place never changes, is below `1 << 127`, and is greater when newer.
    pub furthest: Option<(u128, String)>,
    pub matches: usize,
    pub rest: Rest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest {
    /// The count was reached, or the end.
    Done,
    /// Call again at once, from this place.
    Resume(u128),
    /// Call again after [`Notice::Ready`](crate::Notice::Ready), from the last match or else from the same place.
    Loading,
}

/// A history's prefix index, and the newest entries, which it lacks.
struct Lookup {
    timeline: Timeline,
    index: Option<Arc<PrefixIndex>>,
    scanned: usize,
    /// Whether the two cover every entry.
    is_complete: bool,
}

impl Lookup {
    /// Newest first.
    fn unindexed(&self) -> impl Iterator<Item = Line<'_>> {
        self.timeline.lines().rev().take(self.scanned)
    }
}

impl Histories {
    /// A place in a walk that is after all of a terminal's entries so far, and before its next.
    pub fn present_place(&self, has_terminal: bool) -> u128 {
        let group = if has_terminal && self.config.own_first { Group::Preferred } else { Group::Rest };
        let position = crate::record::now_ms().max(self.shared.state().newest_position);
        group.key(Place::new(position, self.latest_id()))
    }

    /// Looks strictly beyond `from` for up to `count` matches, for about a millisecond at most.
    pub fn find(
        &mut self,
        walk: &Walk<'_>,
        from: Option<u128>,
        older: bool,
        pattern: Pattern<'_>,
        count: usize,
    ) -> Found {
        let found = |furthest: Option<(u128, Line<'_>)>, matches, rest| Found {
            furthest: furthest.map(|(place, line)| (place, line.text().to_owned())),
            matches,
            rest,
        };
        let Some((timeline, load)) = self.snapshot(walk.history) else { return found(None, 0, Rest::Loading) };
        let direction = if older { Direction::Older } else { Direction::Newer };
        let own = walk.terminal.filter(|_| self.config.own_first);
        let host = walk.host.filter(|_| self.config.this_host_only);
        let needle = match pattern {
            Pattern::Any => Needle::prefix(""),
            Pattern::Prefix(text) => Needle::prefix(text),
            Pattern::Contains(text) => Needle::containing(text),
            Pattern::Regex(regex) => Needle::Regex(regex),
        };
        let loaded_from = if let Load::From(place) = load { place } else { Place::FIRST };
        let (began, mut furthest, mut matches) = (Instant::now(), None, 0);
        for (group, start) in Group::sequence(own.is_some(), from, direction).filter(|_| count > 0) {
            if !older && start.unwrap_or(Place::FIRST) < loaded_from {
                return found(furthest, matches, Rest::Loading);
            }
            for (block, rows) in timeline.stretches(start, direction) {
                let end = block.line(if older { rows.start } else { rows.end - 1 }).place();
                let skipped = group == Group::Preferred && own.is_some_and(|terminal| !block.has_label(terminal));
                let selected = if skipped { Vec::new() } else { needle.select(block, rows) };
                for line in direction.order(selected.into_iter()).map(|row| block.line(row)) {
                    if line.place() < loaded_from {
                        return found(furthest, matches, Rest::Loading);
                    }
                    let is_local = host.is_none_or(|host| line.record().is_from(host));
                    if line.place().id <= walk.as_of && is_local && Group::by_terminal(line, own) == group {
                        (furthest, matches) = (Some((group.key(line.place()), line)), matches + 1);
                        if matches == count {
                            return found(furthest, matches, Rest::Done);
                        }
                    }
                }
                if began.elapsed() >= SLICE && end >= loaded_from {
                    return found(furthest, matches, Rest::Resume(group.key(end)));
                }
            }
            if older && load != Load::Whole {
                return found(furthest, matches, Rest::Loading);
            }
        }
        found(furthest, matches, Rest::Done)
    }

    /// The newest entry that starts with `prefix` and is longer: from this directory if there is one, and never a
    /// command that was not found. While a long history is being indexed, only its newest entries are considered.
    pub fn suggest(&mut self, history: &HistoryName, prefix: &str, directory: Option<&str>) -> Option<String> {
        let lookup = self.lookup(history)?;
        let indexed = |directory| lookup.index.as_ref()?.newest_longer(prefix, directory);
        let longer = |line: &Line<'_>| line.bytes().len() > prefix.len() && line.bytes().starts_with(prefix.as_bytes());
        let mut recent = lookup.unindexed().filter(longer).filter(|line| !line.record().was_not_found()).peekable();
        let newest = recent.peek().copied();
        let here = directory
            .and_then(|here| recent.find(|line| line.record().cwd == Some(here)).or_else(|| indexed(Some(here))));
        here.or(newest).or_else(|| indexed(None)).map(|line| line.text().to_owned())
    }

    /// Whether some entry is exactly this text. None while that is not known.
    pub fn contains(&mut self, history: &HistoryName, text: &str) -> Option<bool> {
        let lookup = self.lookup(history)?;
        let found = lookup.unindexed().any(|line| line.bytes() == text.as_bytes())
            || lookup.index.as_ref().is_some_and(|index| index.contains(text));
        (found || lookup.is_complete).then_some(found)
    }

    /// Has the prefix index built afresh if it lacks too much.
    fn lookup(&self, history: &HistoryName) -> Option<Lookup> {
        let (timeline, load) = self.snapshot(history)?;
        let index = self.shared.state().caches.get(history).and_then(|cache| cache.indexed.clone());
        let lacks_from = index.as_ref().map_or(Place::FIRST, |index| index.lacks_from);
        let blocks = timeline.blocks().iter().rev().take_while(|block| block.last() >= lacks_from);
        let mut lacking = 0;
        for block in blocks {
            lacking += block.len() - block.partition(|place| place < lacks_from);
            if lacking >= SCANNED_ROWS {
                break;
            }
        }
        if lacking > UNINDEXED_ROWS {
            self.shared.start_indexing(history);
        }
        let is_complete = load == Load::Whole && lacking < SCANNED_ROWS;
        Some(Lookup {
            timeline,
            index: index.map(|index| index.value),
            scanned: lacking.min(SCANNED_ROWS),
            is_complete,
        })
    }

    /// None while even the newest entries are unknown.
    fn snapshot(&self, history: &HistoryName) -> Option<(Timeline, Load)> {
        // A load only goes forward, so the snapshot has at least what this says.
        let load = self.shared.start_loading(history).filter(|load| load.has_newest() && self.early.is_empty())?;
        Some((self.shared.state().caches.get(history).map(|cache| cache.timeline.clone()).unwrap_or_default(), load))
    }
}
