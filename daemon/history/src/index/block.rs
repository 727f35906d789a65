//! A run of neighbouring entries, with their texts end to end so that one `memmem` searches them all.

use std::ops::Range;
use std::sync::Arc;

use super::Letters;
use crate::record::{Place, Record, Tags};

const TEXT_BYTES: usize = 64 << 10;
/// How far back a row looks for tags to share.
const RECENT_TAGS: usize = 16;
const UNDATED: u8 = 1 << 7;

#[derive(Clone, Copy)]
struct Row {
    place: Place,
    text_end: u32,
    details_end: u32,
}

/// Oldest first.
#[derive(Clone, Default)]
pub struct Block {
    rows: Vec<Row>,
    text: String,
    letters: Vec<Letters>,
    /// For each row, a byte that says which details it has, then those as variable-length numbers.
    details: Vec<u8>,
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
        let mut records = records.into_iter().peekable();
        let mut blocks = Vec::new();
        let mut scratch = Self::default();
        while let Some(record) = records.next() {
            scratch.push(record);
            if scratch.is_full() || records.peek().is_none() {
                // A clone has no spare capacity.
                blocks.push(Arc::new(scratch.clone()));
                scratch.clear();
            }
        }
        blocks
    }

    pub fn of(record: Record<'_>) -> Arc<Self> {
        let mut block = Self::default();
        block.push(record);
        Arc::new(block)
    }

    pub fn push(&mut self, record: Record<'_>) {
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
        let (text_end, details_end) = (self.text.len() as u32, self.details.len() as u32);
        self.rows.push(Row { place: record.place, text_end, details_end });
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

    pub fn clear(&mut self) {
        self.rows.clear();
        self.text.clear();
        self.letters.clear();
        self.details.clear();
        self.labels.clear();
        self.tags.clear();
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_full(&self) -> bool {
        self.rows.len() >= Self::ROWS || self.text.len() >= TEXT_BYTES
    }

    pub fn bytes(&self) -> usize {
        let labels: usize = self.labels.iter().map(|label| label.len()).sum();
        size_of::<Self>() + size_of_val(&self.rows[..]) + self.text.len() + self.details.len() + labels
    }

    pub fn first(&self) -> Place {
        self.rows.first().map_or(Place::LAST, |row| row.place)
    }

    pub fn last(&self) -> Place {
        self.rows.last().map_or(Place::FIRST, |row| row.place)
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

    /// How many rows come before the first whose place fails the test.
    pub fn partition(&self, test: impl Fn(Place) -> bool) -> usize {
        self.rows.partition_point(|row| test(row.place))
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
        row.checked_sub(1).map_or(0, |before| self.rows[before].text_end as usize)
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

/// One row of a block.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    block: &'a Block,
    row: usize,
}

impl<'a> Line<'a> {
    pub fn place(self) -> Place {
        self.block.rows[self.row].place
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
        let Block { rows, details, labels, tags, .. } = self.block;
        let start = self.row.checked_sub(1).map_or(0, |before| rows[before].details_end as usize);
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
