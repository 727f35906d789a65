//! A connection that only reads, beside the writer's.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use editd_protocol::HistoryName;
use rusqlite::{Connection, OpenFlags, params};

use super::database::connect;
use super::{StoreError, meta, rows};
use crate::index::Block;
use crate::record::Place;

pub struct Reader(pub(super) Connection);

impl Reader {
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let connection = connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        connection.busy_timeout(Duration::from_secs(2))?;
        connection.execute_batch("PRAGMA cache_size = 32;")?;
        Ok(Self(connection))
    }

    /// Gives `take` the entries before `before`, the newest block first, until it returns false.
    pub fn read(
        &self,
        history: &HistoryName,
        mut before: Place,
        mut take: impl FnMut(Arc<Block>) -> bool,
    ) -> Result<(), StoreError> {
        let first_tags = meta::first_tags(&self.0)?;
        let mut select = self.0.prepare(&format!(
            "SELECT {} FROM entries WHERE history = ? AND (position, id) < (?, ?) ORDER BY position DESC, id DESC",
            rows::RECORD
        ))?;
        let mut found = select.query(params![history.as_str(), before.position, before.id as i64])?;
        let mut backwards = Block::default();
        loop {
            let row = found.next()?;
            if let Some(row) = row {
                let record = rows::read(row, first_tags)?;
                if record.place >= std::mem::replace(&mut before, record.place) {
                    return Err(rows::unreadable());
                }
                backwards.push(record);
            }
            if row.is_none() || backwards.is_full() {
                let wanted = Block::pack(backwards.records().rev()).into_iter().rev().all(&mut take);
                if row.is_none() || !wanted {
                    return Ok(());
                }
                backwards.clear();
            }
        }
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
