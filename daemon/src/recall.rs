//! The history that the engine sees: the shared entries, and below them the client's own list.

use std::time::{Duration, Instant};

use editd_engine::{Busy, Direction, History, Pattern, Place, Recalled};
use editd_history::{Caller, Histories, Rest, Walk};
use editd_protocol::HistoryName;

use crate::unrecorded::Unrecorded;

/// Set in the place of every shared entry. The place of one of the client's own is its index.
const SHARED: u128 = 1 << 127;
const SLICE: Duration = Duration::from_millis(1);
const REMEMBERED: usize = 4;

/// Why the engine was told `Busy`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    NextTurn,
    Index,
}

#[derive(PartialEq)]
struct Query {
    from: Option<Place>,
    direction: Direction,
    pattern: (u8, String),
    count: usize,
}

/// A search that can be carried on in a later turn of the loop.
#[derive(Default)]
struct Search {
    at: Option<u128>,
    furthest: Option<Recalled>,
    matches: usize,
    done: bool,
}

/// What lasts from one key to the next.
#[derive(Default)]
pub struct Walker {
    as_of: Option<u64>,
    /// The search for the oldest entry that editrc's `history size` lets a walk reach.
    floor: Search,
    searches: Vec<(Query, Search)>,
    pub waiting: Option<Wait>,
    /// The engine is trying the same key again.
    retrying: bool,
    /// The history's latest id, and a text that no entry then started with. Typing on needs no further look.
    pub unsuggested: Option<(u64, String)>,
}

impl Walker {
    /// Call it before each run of the engine.
    pub fn prepare(&mut self) {
        self.retrying = self.waiting.take().is_some();
        if !self.retrying {
            self.searches.clear();
        }
    }

    /// What was found so far may have been deleted.
    pub fn forget(&mut self) {
        self.searches.clear();
    }
}

pub struct Recall<'a> {
    pub histories: &'a mut Histories,
    pub name: Option<&'a HistoryName>,
    pub terminal: Option<&'a str>,
    pub host: Option<&'a str>,
    pub directory: Option<&'a str>,
    pub local: &'a [String],
    pub unrecorded: &'a Unrecorded,
    pub size: Option<u64>,
    pub walker: &'a mut Walker,
}

impl History for Recall<'_> {
    fn begin_walk(&mut self) {
        if !self.walker.retrying {
            (self.walker.as_of, self.walker.floor) = (Some(self.histories.latest_id()), Search::default());
            self.walker.searches.clear();
        }
    }

    fn find(
        &mut self,
        from: Option<Place>,
        direction: Direction,
        pattern: Pattern<'_>,
        count: usize,
    ) -> Result<Option<(Recalled, usize)>, Busy> {
        self.unrecorded.find(self.name, (from, direction), pattern, count, |from, direction, count| {
            self.find_entry(from, direction, pattern, count)
        })
    }

    fn suggest(&mut self, prefix: &str) -> Option<String> {
        let (name, latest) = (self.name?, self.histories.latest_id());
        if self.walker.unsuggested.as_ref().is_some_and(|(id, start)| *id == latest && prefix.starts_with(start)) {
            return None;
        }
        let suggestion = self.histories.suggest(name, prefix, self.directory);
        self.walker.unsuggested = suggestion.is_none().then(|| (latest, prefix.to_owned()));
        suggestion
    }
}

/// The place of an entry that the caller would add now, but for its id.
pub fn present_place(histories: &Histories, caller: &Caller) -> Place {
    Place(histories.present_place(caller.terminal.is_some()) | SHARED)
}

impl Recall<'_> {
    fn find_entry(
        &mut self,
        from: Option<Place>,
        direction: Direction,
        pattern: Pattern<'_>,
        count: usize,
    ) -> Result<Option<(Recalled, usize)>, Busy> {
        let query = Query { from, direction, pattern: describe(pattern), count };
        let known = self.walker.searches.iter().position(|(asked, _)| *asked == query);
        let fresh = || Search { at: from.map(|place| place.0), ..Search::default() };
        let mut search = known.map_or_else(fresh, |index| self.walker.searches.remove(index).1);
        let advanced = self.floor().and_then(|floor| self.advance(&mut search, direction, pattern, count, floor));
        let found = search.furthest.clone().map(|furthest| (furthest, search.matches));
        if self.walker.searches.len() == REMEMBERED {
            self.walker.searches.remove(0);
        }
        self.walker.searches.push((query, search));
        self.walker.waiting = advanced.err();
        advanced.map(|()| found).map_err(|_| Busy)
    }

    /// The lowest shared place that may be recalled.
    fn floor(&mut self) -> Result<u128, Wait> {
        let Some(size) = self.size.map(|size| usize::try_from(size).unwrap_or(usize::MAX)) else { return Ok(SHARED) };
        let mut floor = std::mem::take(&mut self.walker.floor);
        let advanced =
            if floor.done || size == 0 { Ok(()) } else { self.in_shared(&mut floor, true, Pattern::Any, size, SHARED) };
        floor.done = advanced.is_ok();
        let place = floor.furthest.as_ref().map_or(u128::MAX, |oldest| oldest.place.0);
        self.walker.floor = floor;
        advanced.map(|()| place)
    }

    fn advance(
        &mut self,
        search: &mut Search,
        direction: Direction,
        pattern: Pattern<'_>,
        count: usize,
        floor: u128,
    ) -> Result<(), Wait> {
        if search.done {
            return Ok(());
        }
        let among_shared = search.at.map(|at| at >= SHARED);
        if direction == Direction::Older {
            if among_shared != Some(false) {
                self.in_shared(search, true, pattern, count, floor)?;
                search.at = Some(self.local.len() as u128);
            }
            self.in_local(search, true, pattern, count)?;
        } else {
            if among_shared != Some(true) {
                self.in_local(search, false, pattern, count)?;
                search.at = (floor > SHARED).then(|| floor - 1);
            }
            self.in_shared(search, false, pattern, count, floor)?;
        }
        search.done = true;
        Ok(())
    }

    fn in_shared(
        &mut self,
        search: &mut Search,
        older: bool,
        pattern: Pattern<'_>,
        count: usize,
        floor: u128,
    ) -> Result<(), Wait> {
        let Some(history) = self.name else { return Ok(()) };
        let walk =
            Walk { history, terminal: self.terminal, host: self.host, as_of: self.walker.as_of.unwrap_or(u64::MAX) };
        let started = Instant::now();
        while search.matches < count {
            // A floor can lie between two matches, so with one they are taken singly.
            let step = if floor > SHARED { 1 } else { count - search.matches };
            let found = self.histories.find(&walk, search.at.map(|at| at & !SHARED), older, convert(pattern), step);
            if let Some((place, text)) = found.furthest {
                if place | SHARED < floor {
                    break;
                }
                (search.at, search.matches) = (Some(place | SHARED), search.matches + found.matches);
                search.furthest = Some(Recalled { place: Place(place | SHARED), text });
            }
            match found.rest {
                Rest::Done if found.matches < step => break,
                Rest::Done => {}
                Rest::Resume(place) => search.at = Some(place | SHARED),
                Rest::Loading => return Err(Wait::Index),
            }
            if search.matches < count && started.elapsed() > SLICE {
                return Err(Wait::NextTurn);
            }
        }
        Ok(())
    }

    fn in_local(&mut self, search: &mut Search, older: bool, pattern: Pattern<'_>, count: usize) -> Result<(), Wait> {
        let started = Instant::now();
        while search.matches < count {
            let index = match search.at {
                Some(at) if older => (at as usize).min(self.local.len()).checked_sub(1),
                Some(at) => Some(at as usize + 1),
                None => Some(0),
            };
            let Some((index, text)) = index.and_then(|index| Some((index as u128, self.local.get(index)?))) else {
                break;
            };
            let mut is_shared = || self.name.map_or(Some(false), |name| self.histories.contains(name, text));
            if pattern.matches(text) && !is_shared().ok_or(Wait::Index)? {
                search.matches += 1;
                search.furthest = Some(Recalled { place: Place(index), text: text.clone() });
            }
            search.at = Some(index);
            if search.matches < count && started.elapsed() > SLICE {
                return Err(Wait::NextTurn);
            }
        }
        Ok(())
    }
}

fn describe(pattern: Pattern<'_>) -> (u8, String) {
    match pattern {
        Pattern::Any => (0, String::new()),
        Pattern::Prefix(text) => (1, text.into()),
        Pattern::Contains(text) => (2, text.into()),
        Pattern::Regex(regex) => (3, regex.as_str().into()),
    }
}

fn convert(pattern: Pattern<'_>) -> editd_history::Pattern<'_> {
    match pattern {
        Pattern::Any => editd_history::Pattern::Any,
        Pattern::Prefix(text) => editd_history::Pattern::Prefix(text),
        Pattern::Contains(text) => editd_history::Pattern::Contains(text),
        Pattern::Regex(regex) => editd_history::Pattern::Regex(regex),
    }
}
