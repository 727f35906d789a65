//! A snapshot's distinct lines in byte order, to find the newest with a given start by binary search.

use std::collections::HashMap;
use std::ops::Range;

use super::{Block, Line, Timeline};

/// How many slots share one precomputed maximum.
const GROUP: usize = if cfg!(test) { 2 } else { 256 };
/// The bytes of text in a sort key. Its last byte says how much text is left.
const KEY_BYTES: usize = 7;

/// A row of the snapshot, and [`FOUND`]. A greater slot is a better suggestion.
type Slot = u32;
/// Set unless the shell said that there is no such command.
const FOUND: Slot = 1 << 31;

pub struct PrefixIndex {
    snapshot: Timeline,
    /// All the lines, and then those of each directory.
    sorted: Vec<Slot>,
    everywhere: Range<usize>,
    directories: HashMap<Box<str>, Range<usize>>,
    newest_in_group: Vec<Slot>,
}

/// Packed, because there is one for every entry while sorting.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Keyed {
    key: u64,
    slot: Slot,
}

impl PrefixIndex {
    pub fn build(snapshot: Timeline) -> Self {
        let mut all = Vec::with_capacity(snapshot.len());
        let mut by_directory = foldhash::HashMap::<&str, Vec<Slot>>::default();
        for (index, block) in snapshot.blocks().iter().enumerate() {
            for (row, record) in block.records().enumerate() {
                let slot = (index * Block::ROWS + row) as Slot | if record.was_not_found() { 0 } else { FOUND };
                all.push(Keyed { key: 0, slot });
                record.cwd.into_iter().for_each(|directory| by_directory.entry(directory).or_default().push(slot));
            }
        }
        let mut sorted = Vec::new();
        let mut append = |items| {
            let start = sorted.len();
            sorted.extend(sort_distinct(&snapshot, items));
            start..sorted.len()
        };
        let everywhere = append(all);
        let keyed = |slots: Vec<Slot>| slots.into_iter().map(|slot| Keyed { key: 0, slot }).collect();
        let directories = by_directory.into_iter().map(|(name, slots)| (name.into(), append(keyed(slots)))).collect();
        sorted.shrink_to_fit();
        let newest_in_group = sorted.chunks(GROUP).filter_map(|group| group.iter().max().copied()).collect();
        Self { snapshot, sorted, everywhere, directories, newest_in_group }
    }

    /// The newest line, in that directory or in any, that starts with `prefix`, goes on, and was found by its shell.
    pub fn newest_longer(&self, prefix: &str, directory: Option<&str>) -> Option<Line<'_>> {
        let within = directory.map_or(Some(&self.everywhere), |directory| self.directories.get(directory))?;
        let start =
            within.start + self.sorted[within.clone()].partition_point(|&slot| self.bytes(slot) <= prefix.as_bytes());
        let rest = &self.sorted[start..within.end];
        let length = rest.partition_point(|&slot| self.bytes(slot).starts_with(prefix.as_bytes()));
        self.newest(start..start + length).filter(|slot| slot & FOUND != 0).map(|slot| line(&self.snapshot, slot))
    }

    pub fn contains(&self, text: &str) -> bool {
        self.sorted[self.everywhere.clone()].binary_search_by(|&slot| self.bytes(slot).cmp(text.as_bytes())).is_ok()
    }

    fn newest(&self, range: Range<usize>) -> Option<Slot> {
        let groups = range.start.div_ceil(GROUP)..range.end / GROUP;
        if groups.is_empty() {
            return self.sorted[range].iter().copied().max();
        }
        let edges = [&self.sorted[range.start..groups.start * GROUP], &self.sorted[groups.end * GROUP..range.end]];
        edges.into_iter().chain([&self.newest_in_group[groups]]).filter_map(|slots| slots.iter().copied().max()).max()
    }

    fn bytes(&self, slot: Slot) -> &[u8] {
        line(&self.snapshot, slot).bytes()
    }
}

fn line(snapshot: &Timeline, slot: Slot) -> Line<'_> {
    let row = (slot & !FOUND) as usize;
    snapshot.blocks()[row / Block::ROWS].line(row % Block::ROWS)
}

/// Sorts a few bytes at a time, on keys that sit beside the slots: comparing the texts themselves would miss the cache
/// at every step. Of equal lines only the greatest slot is kept.
fn sort_distinct(snapshot: &Timeline, mut items: Vec<Keyed>) -> impl Iterator<Item = Slot> + use<> {
    const DROPPED: Slot = Slot::MAX;
    let mut unsorted = vec![(0..items.len(), 0)];
    while let Some((range, depth)) = unsorted.pop() {
        let mut start = range.start;
        let items = &mut items[range];
        for item in items.iter_mut() {
            item.key = key(&line(snapshot, item.slot).bytes()[depth..]);
        }
        items.sort_unstable_by_key(|item| item.key);
        for run in items.chunk_by_mut(|left, right| { left.key } == { right.key }) {
            if run.len() > 1 && usize::from(run[0].key as u8) > KEY_BYTES {
                unsorted.push((start..start + run.len(), depth + KEY_BYTES));
            } else {
                let newest = run.iter().map(|item| item.slot).max();
                run.iter_mut().filter(|item| Some(item.slot) != newest).for_each(|item| item.slot = DROPPED);
            }
            start += run.len();
        }
    }
    items.retain(|item| item.slot != DROPPED);
    items.into_iter().map(|item| item.slot)
}

fn key(text: &[u8]) -> u64 {
    let mut bytes = text.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 8];
        padded[..text.len()].copy_from_slice(text);
        padded
    });
    bytes[KEY_BYTES] = text.len().min(KEY_BYTES + 1) as u8;
    u64::from_be_bytes(bytes)
}
