//! A run of neighbouring entries, with their texts end to end so that one `memmem` searches them all.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Letters;
use super::column::Column;
use super::vocabulary::vocabulary;
use crate::record::{Place, Record, Tags};

const TEXT_BYTES: usize = 64 << 10;
/// How far back a row looks for tags to share.
const RECENT_TAGS: usize = 16;
const UNDATED: u8 = 1 << 7;

/// Oldest first.
#[derive(Clone, Default)]
pub struct Block {
    positions: Column,
    /// Each less its row's number, since they mostly count up.
    ids: Column,
    text: String,
    /// A full block takes no more rows, so each starts within 64 KiB, wherever it ends.
    text_starts: Vec<u16>,
    letters: Vec<Letters>,
    vocabulary: OnceLock<Option<Box<str>>>,
    /// For each row, a byte that says which details it has, then those as variable-length numbers.
    details: Vec<u8>,
    /// Likewise less the row's number.
    details_starts: Column,
    /// The directories, hosts and terminals that the details refer to.
    labels: Vec<Box<str>>,
    /// Neighbours mostly share theirs, so a tag takes no room in most rows.
    tags: Vec<Tags>,
}

impl Block {
    /// Tiny in unit tests, so that a few entries exercise every boundary.
    pub const ROWS: usize = if cfg!(test) { 4 } else { 1024 };

    /// Packs records, which are in order, into as many blocks as they need.
    pub fn pack<'a>(records: impl IntoIterator<Item = Record<'a>>) -> Vec<Arc<Self>> {
        let mut packer = Packer::default();
        records.into_iter().for_each(|record| packer.push(record));
        packer.finish()
    }

    pub fn of(record: Record<'_>) -> Arc<Self> {
        let mut block = Self::default();
        block.push(record);
        Arc::new(block)
    }

    /// The block must not be full.
    pub fn push(&mut self, record: Record<'_>) {
        let row = self.len() as i64;
        self.text_starts.push(self.text.len().try_into().expect("the block has room"));
        self.details_starts.push(self.details.len() as i64 - row);
        self.positions.push(record.place.position);
        self.ids.push((record.place.id as i64).wrapping_sub(row));
        self.vocabulary.take();
        let numbers = [
            record.cwd.map(|label| self.intern(label)),
            record.host.map(|label| self.intern(label)),
            record.terminal.map(|label| self.intern(label)),
            record.exit.map(|status| u64::from(status as u32)),
            record.duration_ms,
            (record.time_ms != record.place.position).then_some(record.time_ms as u64),
            Some(self.intern_tags(Tags::of(&record))).filter(|&index| index > 0),
        ];
        let present = numbers.iter().rev().fold(0, |bits, number| bits << 1 | u8::from(number.is_some()));
        self.details.push(present | if record.undated { UNDATED } else { 0 });
        for mut number in numbers.into_iter().flatten() {
            while number >= 0x80 {
                self.details.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.details.push(number as u8);
        }
        self.text.push_str(record.text);
        self.letters.push(Letters::of(record.text));
    }

    fn intern(&mut self, label: &str) -> u64 {
        let known = self.labels.iter().rposition(|known| **known == *label);
        known.unwrap_or_else(|| {
            self.labels.push(label.into());
            self.labels.len() - 1
        }) as u64
    }

    fn intern_tags(&mut self, tags: Tags) -> u64 {
        let known = self.tags.iter().rev().take(RECENT_TAGS).position(|&known| known == tags);
        if known.is_none() {
            self.tags.push(tags);
        }
        (self.tags.len() - 1 - known.unwrap_or(0)) as u64
    }

    fn clear(&mut self) {
        (self.positions, self.ids, self.details_starts) = Default::default();
        self.text_starts.clear();
        self.text.clear();
        self.letters.clear();
        self.details.clear();
        self.labels.clear();
        self.tags.clear();
    }

    pub fn len(&self) -> usize {
        self.text_starts.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() >= Self::ROWS || self.text.len() >= TEXT_BYTES
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let labels: usize = self.labels.iter().map(|label| label.len()).sum();
        size_of::<Self>() + self.len() * size_of::<Place>() + self.text.len() + self.details.len() + labels
    }

    pub fn first(&self) -> Place {
        if self.text_starts.is_empty() { Place::LAST } else { self.place(0) }
    }

    pub fn last(&self) -> Place {
        self.len().checked_sub(1).map_or(Place::FIRST, |row| self.place(row))
    }

    fn place(&self, row: usize) -> Place {
        Place { position: self.positions.get(row), id: self.ids.get(row).wrapping_add(row as i64) as u64 }
    }

    /// Whether some entry has this as its directory, host or terminal.
    pub fn has_label(&self, label: &str) -> bool {
        self.labels.iter().any(|known| **known == *label)
    }

    /// The directories, hosts and terminals of its entries, each once.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.labels.iter().map(|label| &**label)
    }

    /// One for each row.
    pub fn letters(&self) -> &[Letters] {
        &self.letters
    }

    /// None if it would save too little. It is made at first need.
    pub fn vocabulary(&self) -> Option<&str> {
        self.vocabulary.get_or_init(|| vocabulary(self.lines(0..self.len()).map(Line::text))).as_deref()
    }

    /// How many rows come before the first whose place fails the test.
    pub fn partition(&self, test: impl Fn(Place) -> bool) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if test(self.place(middle)) { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    /// Those of the rows whose texts may have all these letters.
    pub fn with_letters(&self, rows: Range<usize>, wanted: Letters) -> Vec<usize> {
        // Written without a branch, since which rows pass cannot be predicted.
        let (mut passed, mut count) = (vec![0; rows.len()], 0);
        for (row, letters) in rows.clone().zip(&self.letters[rows]) {
            passed[count] = row;
            count += usize::from(letters.include(wanted));
        }
        passed.truncate(count);
        passed
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where a row's text starts, which is where the one before it ends.
    pub fn offset(&self, row: usize) -> usize {
        self.text_starts.get(row).map_or(self.text.len(), |&start| start.into())
    }

    pub fn line(&self, row: usize) -> Line<'_> {
        Line { block: self, row }
    }

    pub fn lines(&self, rows: Range<usize>) -> impl DoubleEndedIterator<Item = Line<'_>> {
        rows.map(|row| self.line(row))
    }

    pub fn records(&self) -> impl DoubleEndedIterator<Item = Record<'_>> {
        self.lines(0..self.len()).map(Line::record)
    }
}

/// Packs records that come one by one.
#[derive(Default)]
pub struct Packer {
    blocks: Vec<Arc<Block>>,
    scratch: Block,
}

impl Packer {
    pub fn push(&mut self, record: Record<'_>) {
        self.scratch.push(record);
        if self.scratch.is_full() {
            self.end_block();
        }
    }

    pub fn finish(mut self) -> Vec<Arc<Block>> {
        if self.scratch.len() > 0 {
            self.end_block();
        }
        self.blocks
    }

    fn end_block(&mut self) {
        // A clone has no spare capacity.
        self.blocks.push(Arc::new(self.scratch.clone()));
        self.scratch.clear();
    }
}

/// One row of a block.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    block: &'a Block,
    row: usize,
}

impl<'a> Line<'a> {
    pub fn place(self) -> Place {
        self.block.place(self.row)
    }

    pub fn text(self) -> &'a str {
        &self.block.text[self.span()]
    }

    /// Quicker than `text`, which checks character boundaries.
    pub fn bytes(self) -> &'a [u8] {
        &self.block.text.as_bytes()[self.span()]
    }

    fn span(self) -> Range<usize> {
        self.block.offset(self.row)..self.block.offset(self.row + 1)
    }

    pub fn record(self) -> Record<'a> {
        let Block { details, details_starts, labels, tags, .. } = self.block;
        let start = details_starts.get(self.row) as usize + self.row;
        let (present, mut rest) = (details[start], details[start + 1..].iter());
        let mut number = |bit: u8| (present >> bit & 1 == 1).then(|| read_number(&mut rest));
        let label = |index: u64| &*labels[index as usize];
        Record {
            place: self.place(),
            text: self.text(),
            undated: present & UNDATED != 0,
            cwd: number(0).map(label),
            host: number(1).map(label),
            terminal: number(2).map(label),
            exit: number(3).map(|status| status as i32),
            duration_ms: number(4),
            time_ms: number(5).map_or(self.place().position, |time| time as i64),
            tag: tags[number(6).unwrap_or(0) as usize].tag(self.place().id),
        }
    }
}

fn read_number(bytes: &mut std::slice::Iter<'_, u8>) -> u64 {
    let mut number = 0;
    for (index, &byte) in bytes.enumerate() {
        number |= u64::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            break;
        }
    }
    number
}
