//! Reads rows straight from the pages of a damaged database.
//!
//! SQLite reaches a row only through its header, schema and parent pages, so one bad page can hide everything. Here each
//! page stands alone. The layout is that of SQLite's documented file format, for tables `WITHOUT ROWID`.

use std::collections::HashMap;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use editd_protocol::history::ENTRY_BYTES;
use rusqlite::types::ValueRef;

use super::schema::PAGE_BYTES;
use super::{StoreError, beside};

const INTERIOR_PAGE: u8 = 2;
const LEAF_PAGE: u8 = 10;
/// The most and the least of a long row that stays on its page.
const MOST_LOCAL: usize = (PAGE_BYTES - 12) * 64 / 255 - 23;
const LEAST_LOCAL: usize = (PAGE_BYTES - 12) * 32 / 255 - 23;
const LOG_HEADER: u64 = 32;
const FRAME_HEADER: usize = 24;

type Page = [u8; PAGE_BYTES];

pub struct Pages {
    database: Option<File>,
    log: Option<File>,
    /// Where the log has a newer version of a page.
    logged: HashMap<u32, u64>,
    count: u32,
}

impl Pages {
    /// The pages of `database`, if any, and of the log that belongs to `path`.
    pub fn open(database: Option<File>, path: &Path) -> Result<Self, StoreError> {
        let bytes = database.as_ref().map_or(Ok(0), |file| file.metadata().map(|file| file.len()))?;
        let count = bytes.div_ceil(PAGE_BYTES as u64) as u32;
        let log = File::open(beside(path, "-wal")).ok();
        let logged = log.as_ref().and_then(committed_frames).unwrap_or_default();
        Ok(Self { database, log, logged, count })
    }

    /// Visits everything that looks like a row, of any table.
    pub fn for_each_row(
        &self,
        mut visit: impl FnMut(&[ValueRef<'_>]) -> Result<(), StoreError>,
    ) -> Result<(), StoreError> {
        let only_logged = self.logged.keys().copied().filter(|&number| number > self.count);
        for (page, length) in (1..=self.count).chain(only_logged).filter_map(|number| self.page(number)) {
            let (pointers, child_bytes) = match page[0] {
                LEAF_PAGE => (&page[8..], 0),
                INTERIOR_PAGE => (&page[12..], 4),
                _ => continue,
            };
            let cells = usize::from(u16::from_be_bytes([page[3], page[4]]));
            for pointer in pointers.as_chunks().0.iter().take(cells) {
                let cell = page[..length].get(usize::from(u16::from_be_bytes(*pointer)) + child_bytes..);
                if let Some(row) = cell.and_then(|cell| self.payload(cell)).as_deref().and_then(columns) {
                    visit(&row)?;
                }
            }
        }
        Ok(())
    }

    /// A page, and how much of it there is.
    fn page(&self, number: u32) -> Option<(Page, usize)> {
        let (file, offset) = match self.logged.get(&number) {
            Some(&offset) => (self.log.as_ref()?, offset),
            None => (self.database.as_ref()?, u64::from(number.checked_sub(1)?) * PAGE_BYTES as u64),
        };
        let mut page = [0; PAGE_BYTES];
        let length = file.read_at(&mut page, offset).ok()?;
        Some((page, length))
    }

    /// A cell's row, with the part of it that is on a chain of overflow pages.
    fn payload(&self, mut cell: &[u8]) -> Option<Vec<u8>> {
        let size = usize::try_from(varint(&mut cell)?).ok().filter(|&size| size <= 2 * ENTRY_BYTES)?;
        if size <= MOST_LOCAL {
            return cell.get(..size).map(<[u8]>::to_vec);
        }
        let fitting = LEAST_LOCAL + (size - LEAST_LOCAL) % (PAGE_BYTES - 4);
        let (local, rest) = cell.split_at_checked(if fitting <= MOST_LOCAL { fitting } else { LEAST_LOCAL })?;
        let (mut payload, mut next) = (local.to_vec(), number_at(rest, 0)?);
        while payload.len() < size {
            let (page, length) = self.page(next)?;
            let wanted = (size - payload.len()).min(PAGE_BYTES - 4);
            payload.extend_from_slice(page[..length].get(4..4 + wanted)?);
            next = number_at(&page, 0)?;
        }
        (next == 0).then_some(payload)
    }
}

/// The newest sound frame of each page, up to the last commit of the log's current run.
///
/// SQLite stops at the first frame whose checksum is wrong. Each frame holds the running sum, though, so the next ones
/// can still be checked, and only the bad one's page goes back to its earlier version.
fn committed_frames(log: &File) -> Option<HashMap<u32, u64>> {
    let mut header = [0; LOG_HEADER as usize];
    log.read_exact_at(&mut header, 0).ok()?;
    let sum_at = |bytes: &[u8], offset| Some((number_at(bytes, offset)?, number_at(bytes, offset + 4)?));
    let read_word = if header[3] & 1 == 1 { u32::from_be_bytes } else { u32::from_le_bytes };
    // Either the stored or the computed sum may be the one that the damage has spared.
    let mut sums = [sum_at(&header, 24)?, checksum((0, 0), &header[..24], read_word)];
    let (mut committed, mut open, mut salt) = (HashMap::new(), Vec::new(), None);
    let (mut frame, mut offset) = ([0; FRAME_HEADER + PAGE_BYTES], LOG_HEADER);
    while log.read_exact_at(&mut frame, offset).is_ok() {
        let stored = sum_at(&frame, 16)?;
        let computed =
            sums.map(|sum| checksum(checksum(sum, &frame[..8], read_word), &frame[FRAME_HEADER..], read_word));
        // The frames of an earlier run follow those of the current one, with another salt.
        let own_salt = sum_at(&frame, 8)?;
        let is_current = frame[8..16] == header[16..24] || offset == LOG_HEADER || salt == Some(own_salt);
        if is_current && computed.contains(&stored) {
            salt = Some(own_salt);
            open.push((number_at(&frame, 0)?, offset + FRAME_HEADER as u64));
            if number_at(&frame, 4)? != 0 {
                committed.extend(open.drain(..));
            }
        }
        sums = [stored, computed[0]];
        offset += frame.len() as u64;
    }
    Some(committed)
}

/// Whether some frame of the database's log has exactly this page.
pub fn log_has_page(database: &Path, number: u32, page: &[u8]) -> bool {
    let Ok(log) = File::open(beside(database, "-wal")) else { return false };
    let mut frame = [0; FRAME_HEADER + PAGE_BYTES];
    let mut matches = (LOG_HEADER..).step_by(frame.len()).map_while(|offset| {
        log.read_exact_at(&mut frame, offset).ok()?;
        Some(number_at(&frame, 0) == Some(number) && frame[FRAME_HEADER..] == *page)
    });
    matches.any(|matches| matches)
}

fn checksum(sum: (u32, u32), bytes: &[u8], read_word: fn([u8; 4]) -> u32) -> (u32, u32) {
    bytes.as_chunks().0.as_chunks().0.iter().fold(sum, |(first, second), &[left, right]| {
        let first = first.wrapping_add(read_word(left)).wrapping_add(second);
        (first, second.wrapping_add(read_word(right)).wrapping_add(first))
    })
}

fn columns(payload: &[u8]) -> Option<Vec<ValueRef<'_>>> {
    let mut rest = payload;
    let header_bytes = usize::try_from(varint(&mut rest)?).ok()?;
    let (mut kinds, mut body) = rest.split_at_checked(header_bytes.checked_sub(payload.len() - rest.len())?)?;
    let mut values = Vec::new();
    while !kinds.is_empty() {
        values.push(match usize::try_from(varint(&mut kinds)?).ok()? {
            0 => ValueRef::Null,
            kind @ 1..=6 => {
                let bytes = body.split_off(..[1, 2, 3, 4, 6, 8][kind - 1])?;
                let sign = i64::from(bytes[0] as i8) >> 8;
                ValueRef::Integer(bytes.iter().fold(sign, |number, &byte| number << 8 | i64::from(byte)))
            }
            kind @ (8 | 9) => ValueRef::Integer(kind as i64 - 8),
            kind @ 13.. if kind % 2 == 1 => ValueRef::Text(body.split_off(..(kind - 13) / 2)?),
            kind @ 12.. => ValueRef::Blob(body.split_off(..(kind - 12) / 2)?),
            _ => return None,
        });
    }
    body.is_empty().then_some(values)
}

/// No size or column type of ours needs more than four bytes.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(4).position(|&byte| byte < 0x80)? + 1;
    Some(bytes.split_off(..length)?.iter().fold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f)))
}

fn number_at(bytes: &[u8], offset: usize) -> Option<u32> {
    bytes.get(offset..)?.first_chunk().map(|number| u32::from_be_bytes(*number))
}
