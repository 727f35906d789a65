//! The order in which matches are gone through: by place, with a preferred group ahead of the rest.

use editd_protocol::HistoryName;

use super::Query;
use crate::index::{Direction, Line, Timeline};
use crate::record::Place;

const PREFERRED_BIT: u128 = 1 << 126;

/// Every preferred entry counts as newer than all the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Rest,
    Preferred,
}

impl Group {
    pub fn by_terminal(line: Line<'_>, own: Option<&str>) -> Self {
        if own.is_some() && line.record().terminal == own { Self::Preferred } else { Self::Rest }
    }

    pub fn of_key(key: u128) -> Self {
        if key < PREFERRED_BIT { Self::Rest } else { Self::Preferred }
    }

    /// A number that orders entries by group, then by place.
    pub fn key(self, place: Place) -> u128 {
        place.to_bits() | if self == Self::Preferred { PREFERRED_BIT } else { 0 }
    }

    /// The groups that lie beyond the key `from`, each with the place to go on from.
    pub fn sequence(
        has_preferred: bool,
        from: Option<u128>,
        direction: Direction,
    ) -> impl Iterator<Item = (Self, Option<Place>)> {
        let groups = [Self::Rest, Self::Preferred].into_iter().take(1 + usize::from(has_preferred));
        direction.order(groups).filter_map(move |group| match from {
            Some(from) if Self::of_key(from) == group => Some((group, Some(Place::from_bits(from)))),
            Some(from) if (group < Self::of_key(from)) != (direction == Direction::Older) => None,
            _ => Some((group, None)),
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preference<'a> {
    None,
    Terminal(&'a str),
    /// Lines that hold each word of a fuzzy query in one piece.
    Unbroken,
}

#[derive(Clone, Copy)]
pub struct Hit<'a> {
    pub key: u128,
    pub history: &'a HistoryName,
    pub line: Line<'a>,
    /// How many matches have its text, once they have been counted.
    pub count: u32,
}

/// The matches of a query in some histories.
pub struct Sequence<'a> {
    pub query: &'a Query<'a>,
    pub snapshots: &'a [(HistoryName, Timeline)],
    pub preference: Preference<'a>,
    pub direction: Direction,
    /// Counts may be too low.
    pub rough_counts: bool,
}

impl<'a> Sequence<'a> {
    /// Those strictly beyond the key `from`.
    pub fn hits(&self, from: Option<u128>) -> impl Iterator<Item = Hit<'a>> {
        let groups = Group::sequence(self.preference != Preference::None, from, self.direction);
        groups.flat_map(move |(group, start)| {
            let each = self.snapshots.iter().map(|snapshot| self.hits_in(snapshot, group, start).peekable());
            let mut each: Vec<_> = each.collect();
            std::iter::from_fn(move || {
                let heads = each.iter_mut().filter_map(|hits| Some((hits.peek()?.key, hits)));
                let older = self.direction == Direction::Older;
                heads.max_by_key(|&(key, _)| if older { key } else { !key })?.1.next()
            })
        })
    }

    fn hits_in(
        &self,
        (history, timeline): &'a (HistoryName, Timeline),
        group: Group,
        start: Option<Place>,
    ) -> impl Iterator<Item = Hit<'a>> {
        let own = self.own_terminal();
        let unbroken = (self.preference == Preference::Unbroken).then_some(group == Group::Preferred);
        let lines = self.query.scan(timeline, start, self.direction, move |block, rows| {
            let skipped = group == Group::Preferred && own.is_some_and(|terminal| !block.has_label(terminal));
            if skipped { Vec::new() } else { self.query.select(block, rows, unbroken) }
        });
        let lines = lines.filter(move |&line| own.is_none() || Group::by_terminal(line, own) == group);
        lines.map(move |line| Hit { key: group.key(line.place()), history, line, count: 1 })
    }

    pub fn own_terminal(&self) -> Option<&'a str> {
        if let Preference::Terminal(terminal) = self.preference { Some(terminal) } else { None }
    }
}
