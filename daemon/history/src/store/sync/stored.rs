//! An entry's row, with what sync knows of it.

use std::sync::LazyLock;

use editd_protocol::sync::SyncEntry;
use rusqlite::{CachedStatement, Connection, Row, params};

use crate::record::{Place, Record, Tags};
use crate::store::StoreError;
use crate::store::rows::{self, RECORD, RECORD_COLUMNS};

pub struct Stored {
    pub place: Place,
    pub entry: SyncEntry,
    pub carrier: Option<i64>,
}

impl Stored {
    /// A query for rows that [`Self::read`] takes. `clauses` follow the name of the table.
    pub fn select(clauses: &str) -> String {
        format!("SELECT {RECORD}, history, occurrence, carrier FROM entries {clauses}")
    }

    pub fn read(row: &Row<'_>, first_tags: Tags) -> Result<Self, StoreError> {
        let record = rows::read(row, first_tags)?;
        let history = row.get_ref_unwrap(RECORD_COLUMNS).as_str().ok().and_then(|name| name.parse().ok());
        let number = |index| row.get_ref_unwrap(RECORD_COLUMNS + index).as_i64().ok();
        let entry = record.to_synced(&history.ok_or_else(rows::unreadable)?, number(1).map(|number| number as u32));
        Ok(Self { place: record.place, entry, carrier: number(2) })
    }

    pub fn record(&self) -> Record<'_> {
        Record::of_synced(&self.entry, self.place)
    }

    pub fn set_carrier(&self, connection: &Connection, carrier: i64) -> rusqlite::Result<()> {
        let sql = "UPDATE entries SET carrier = ? WHERE history = ? AND position = ? AND id = ?";
        let values = params![carrier, self.entry.history.as_str(), self.place.position, self.place.id as i64];
        connection.prepare_cached(sql)?.execute(values).map(drop)
    }
}

/// Finds entries by their tags.
pub struct Finder<'a>(CachedStatement<'a>);

impl<'a> Finder<'a> {
    pub fn new(connection: &'a Connection) -> rusqlite::Result<Self> {
        static SQL: LazyLock<String> =
            LazyLock::new(|| Stored::select("INDEXED BY tags WHERE tag = ? AND carrier IS NOT NULL"));
        connection.prepare_cached(&SQL).map(Self)
    }

    pub fn find(&mut self, tag: u64, is_wanted: impl Fn(&SyncEntry) -> bool) -> Result<Option<Stored>, StoreError> {
        let mut found = self.0.query([tag as i64])?;
        while let Some(row) = found.next()? {
            let stored = Stored::read(row, Tags::default())?;
            if is_wanted(&stored.entry) {
                return Ok(Some(stored));
            }
        }
        Ok(None)
    }
}
