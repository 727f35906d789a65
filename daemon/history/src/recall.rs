//! What a prompt asks between two keys: Up and Down, incremental search, and suggestions.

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
                    if line.place().id <= walk.as_of && Group::by_terminal(line, own) == group {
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

    /// The newest entry that starts with `prefix` and is longer. While a long history is being indexed, only its
    /// newest entries are considered.
    pub fn suggest(&mut self, history: &HistoryName, prefix: &str) -> Option<String> {
        let longer = |text: &[u8]| text.len() > prefix.len() && text.starts_with(prefix.as_bytes());
        let owned = |line: Line<'_>| line.text().to_owned();
        self.look_up(history, longer, |index| index.newest_longer(prefix).map(owned), owned).0
    }

    /// Whether some entry is exactly this text. None while that is not known.
    pub fn contains(&mut self, history: &HistoryName, text: &str) -> Option<bool> {
        let indexed = |index: &PrefixIndex| index.contains(text).then_some(());
        let (found, complete) = self.look_up(history, |other| other == text.as_bytes(), indexed, |_| ());
        (found.is_some() || complete).then_some(found.is_some())
    }

    /// Scans the entries that the prefix index lacks, then asks the index. Also tells whether that covered everything.
    fn look_up<T>(
        &self,
        history: &HistoryName,
        wanted: impl Fn(&[u8]) -> bool,
        indexed: impl FnOnce(&PrefixIndex) -> Option<T>,
        scanned: impl FnOnce(Line<'_>) -> T,
    ) -> (Option<T>, bool) {
        let Some((timeline, load)) = self.snapshot(history) else { return (None, false) };
        let index = self.shared.state().caches.get(history).and_then(|cache| cache.indexed.clone());
        let lacks_from = index.as_ref().map_or(Place::FIRST, |index| index.lacks_from);
        let unindexed = timeline.lines().rev().take_while(|line| line.place() >= lacks_from);
        let mut rows = 0;
        let newest = unindexed.take(SCANNED_ROWS).inspect(|_| rows += 1).find(|line| wanted(line.bytes()));
        if rows > UNINDEXED_ROWS {
            self.shared.start_indexing(history);
        }
        let found = newest.map(scanned).or_else(|| indexed(&index?.value));
        (found, load == Load::Whole && rows < SCANNED_ROWS)
    }

    /// None while even the newest entries are unknown.
    fn snapshot(&self, history: &HistoryName) -> Option<(Timeline, Load)> {
        // A load only goes forward, so the snapshot has at least what this says.
        let load = self.shared.start_loading(history).filter(|load| load.has_newest() && self.early.is_empty())?;
        Some((self.shared.state().caches.get(history).map(|cache| cache.timeline.clone()).unwrap_or_default(), load))
    }
}
