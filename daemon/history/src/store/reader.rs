//! A connection that only reads, beside the writer's.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use editd_protocol::HistoryName;
use rusqlite::{Connection, OpenFlags, params};

use super::database::connect;
use super::{StoreError, meta, rows};
use crate::index::{Block, Packer};
use crate::record::Place;

pub struct Reader(pub(super) Connection);

impl Reader {
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let connection = connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        connection.busy_timeout(Duration::from_secs(2))?;
        connection.execute_batch("PRAGMA cache_size = 32;")?;
        Ok(Self(connection))
    }

    /// The range that ends before `end` and holds so many entries, or all that there are.
    pub fn range_before(&self, history: &HistoryName, end: Place, count: usize) -> Result<Range<Place>, StoreError> {
        let mut select = self.0.prepare_cached(
            "SELECT position, id FROM entries WHERE history = ? AND (position, id) < (?, ?) \
             ORDER BY position DESC, id DESC LIMIT 1 OFFSET ?",
        )?;
        let mut found = select.query(params![history.as_str(), end.position, end.id as i64, count as i64 - 1])?;
        let Some(row) = found.next()? else { return Ok(Place::FIRST..end) };
        let start = rows::place(|column| row.get_ref_unwrap(column)).filter(|&start| start < end);
        Ok(start.ok_or_else(rows::unreadable)?..end)
    }

    /// Oldest first.
    pub fn read(&self, history: &HistoryName, range: &Range<Place>) -> Result<Vec<Arc<Block>>, StoreError> {
        let first_tags = meta::first_tags(&self.0)?;
        let mut select = self.0.prepare_cached(&format!(
            "SELECT {} FROM entries WHERE history = ? AND (position, id) >= (?, ?) ORDER BY position, id",
            rows::RECORD
        ))?;
        // An end in the statement would be compared with each row, at a higher cost than here.
        let mut found = select.query(params![history.as_str(), range.start.position, range.start.id as i64])?;
        let (mut packer, mut last) = (Packer::default(), None);
        while let Some(row) = found.next()? {
            let record = rows::read(row, first_tags)?;
            if record.place < range.start || last.replace(record.place) >= Some(record.place) {
                return Err(rows::unreadable());
            }
            if record.place >= range.end {
                break;
            }
            packer.push(record);
        }
        Ok(packer.finish())
    }

    pub fn check(&self) -> Result<(), StoreError> {
        check(&self.0)
    }
}

pub fn check(connection: &Connection) -> Result<(), StoreError> {
    let verdict: String = connection.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
    let finding = verdict.lines().last().unwrap_or_default().to_owned();
    if verdict == "ok" { Ok(()) } else { Err(StoreError::Damaged(finding)) }
}
