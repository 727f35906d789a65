//! The blocks of one history, in order.

use std::ops::Range;
use std::sync::Arc;

use super::{Block, Line};
use crate::record::{Place, Record};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Older,
    Newer,
}

impl Direction {
    /// Goes through items, which are oldest first, in this direction.
    pub fn order<I: DoubleEndedIterator>(self, mut items: I) -> impl Iterator<Item = I::Item> {
        std::iter::from_fn(move || if self == Self::Older { items.next_back() } else { items.next() })
    }
}

/// A clone is a cheap snapshot. No block is empty.
#[derive(Clone, Default)]
pub struct Timeline {
    blocks: Arc<Vec<Arc<Block>>>,
    len: usize,
}

/// A change to one block, worked out on a snapshot with no lock held.
pub struct Splice {
    at: usize,
    /// None if the timeline was empty.
    old: Option<Arc<Block>>,
    new: Vec<Arc<Block>>,
}

impl Timeline {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn blocks(&self) -> &[Arc<Block>] {
        &self.blocks
    }

    /// Oldest first.
    pub fn lines(&self) -> impl DoubleEndedIterator<Item = Line<'_>> {
        self.blocks.iter().flat_map(|block| block.lines(0..block.len()))
    }

    pub fn newest(&self) -> Option<Line<'_>> {
        self.lines().next_back()
    }

    /// The rows strictly beyond `from`, a block at a time. No range is empty.
    pub fn stretches(&self, from: Option<Place>, direction: Direction) -> impl Iterator<Item = (&Block, Range<usize>)> {
        let blocks = match (from, direction) {
            (None, _) => &self.blocks[..],
            (Some(from), Direction::Older) => &self.blocks[..self.blocks.partition_point(|block| block.first() < from)],
            (Some(from), Direction::Newer) => &self.blocks[self.blocks.partition_point(|block| block.last() <= from)..],
        };
        direction.order(blocks.iter()).enumerate().map(move |(index, block)| {
            let rows = match (from.filter(|_| index == 0), direction) {
                (None, _) => 0..block.len(),
                (Some(from), Direction::Older) => 0..block.partition(|place| place < from),
                (Some(from), Direction::Newer) => block.partition(|place| place <= from)..block.len(),
            };
            (&**block, rows)
        })
    }

    pub fn get(&self, place: Place) -> Option<Line<'_>> {
        let block = self.blocks.get(self.home_of(place))?;
        let row = block.partition(|other| other < place);
        (row < block.len()).then(|| block.line(row)).filter(|line| line.place() == place)
    }

    /// The block in which an entry with this place belongs.
    fn home_of(&self, place: Place) -> usize {
        self.blocks.partition_point(|block| block.first() <= place).saturating_sub(1)
    }

    pub fn insert(&mut self, record: Record<'_>) {
        if self.blocks.last().is_some_and(|block| !block.is_full() && block.last() < record.place) {
            if let Some(block) = Arc::make_mut(&mut self.blocks).last_mut() {
                Arc::make_mut(block).push(record);
                self.len += 1;
            }
        } else {
            for block in Block::pack([record]) {
                let (splice, _) = self.plan_merge(&block, 0);
                self.apply(&splice);
            }
        }
    }

    /// Plans to take in `incoming`'s rows from `start` on, as far as they belong in one block. Gives the next start.
    /// An entry that is here already stays as it is.
    pub fn plan_merge(&self, incoming: &Arc<Block>, start: usize) -> (Splice, usize) {
        let at = self.home_of(incoming.line(start).place());
        let end =
            self.blocks.get(at + 1).map_or(incoming.len(), |next| incoming.partition(|place| place < next.first()));
        let arriving = || incoming.lines(start..end).map(Line::record);
        let alone = || if end - start == incoming.len() { vec![incoming.clone()] } else { Block::pack(arriving()) };
        let old = self.blocks.get(at).cloned();
        let new = match &old {
            None => alone(),
            Some(old) if old.is_full() && old.last() < incoming.line(start).place() => {
                [vec![old.clone()], alone()].concat()
            }
            Some(old) if incoming.is_full() && incoming.last() < old.first() => [alone(), vec![old.clone()]].concat(),
            Some(old) => {
                let mut records: Vec<_> = old.records().chain(arriving()).collect();
                records.sort_by_key(|record| record.place);
                records.dedup_by_key(|record| record.place);
                // Even parts leave room, so that entries inserted one by one do not split a block each.
                let parts = records.len().div_ceil(Block::ROWS);
                records
                    .chunks(records.len().div_ceil(parts))
                    .flat_map(|part| Block::pack(part.iter().copied()))
                    .collect()
            }
        };
        (Splice { at, old, new }, end)
    }

    /// Plans to pass each record of the block that holds `place` through `edit`, which may drop it.
    pub fn plan_edit<'a>(&'a self, place: Place, edit: impl FnMut(Record<'a>) -> Option<Record<'a>>) -> Splice {
        let at = self.home_of(place);
        let old = self.blocks.get(at);
        let new = Block::pack(old.into_iter().flat_map(|block| block.records()).filter_map(edit));
        Splice { at, old: old.cloned(), new }
    }

    /// Does nothing and returns false if the block has changed since the plan was made.
    pub fn apply(&mut self, splice: &Splice) -> bool {
        let Splice { at, old, new } = splice;
        let replaced = at + usize::from(old.is_some());
        let unchanged = self.blocks.get(*at).map(Arc::as_ptr) == old.as_ref().map(Arc::as_ptr);
        let after = |next: &Arc<Block>| new.last().is_none_or(|block| block.last() < next.first());
        if !unchanged || !self.blocks.get(replaced).is_none_or(after) {
            return false;
        }
        self.len += new.iter().map(|block| block.len()).sum::<usize>();
        self.len -= old.as_ref().map_or(0, |block| block.len());
        Arc::make_mut(&mut self.blocks).splice(*at..replaced, new.iter().cloned());
        true
    }
}
