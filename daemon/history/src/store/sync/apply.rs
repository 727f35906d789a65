//! Merges one segment into the database.

use editd_protocol::sync::{Batch, SyncEntry, Uid};
use foldhash::HashMap;
use rusqlite::Connection;

use super::stored::{Finder, Stored};
use super::twins::{Twins, are_twins};
use crate::config::Config;
use crate::queue::Arrivals;
use crate::record::{Place, Record, now_ms};
use crate::shared::Shared;
use crate::store::rows::{self, Common, Inserter};
use crate::store::schema::UNSENT;
use crate::store::{StoreError, meta, segments, tombstones};

pub fn apply(
    shared: &Shared,
    connection: &Connection,
    twins: &mut Twins,
    config: &Config,
    name: &str,
    bytes: u64,
    batch: &Batch,
) -> Result<Arrivals, StoreError> {
    let mut merge = Merge {
        shared,
        connection,
        config,
        twins,
        finder: Finder::new(connection)?,
        inserter: Inserter::new(connection)?,
        carrier: segments::register(connection, name, bytes, batch)?,
        floors: meta::by_history(connection, meta::FLOOR)?.into_iter().collect(),
        now: now_ms(),
        losers: Vec::new(),
        arrivals: Arrivals::default(),
    };
    merge.bury(&batch.tombstones)?;
    let uids = || batch.entries.iter().map(|entry| entry.uid);
    let Some((first, last)) = uids().min().zip(uids().max()) else { return Ok(merge.arrivals) };
    let may_hold_deleted = tombstones::has_between(connection, first, last)?;
    for entry in &batch.entries {
        if may_hold_deleted && tombstones::has(connection, entry.uid)? {
            segments::set_suspect(connection, name, true)?;
        } else if let Some(stored) = merge.finder.find(entry.uid.tag, |other| other.uid == entry.uid)? {
            merge.meet_again(stored, entry)?;
        } else if merge.is_wanted(entry) {
            merge.admit(entry)?;
        }
    }
    tombstones::add(connection, merge.losers, Some(UNSENT))?;
    if let Some((last, _)) = merge.arrivals.added.last() {
        meta::raise(connection, meta::LAST_ID, last.id as i64)?;
    }
    Ok(merge.arrivals)
}

struct Merge<'a> {
    shared: &'a Shared,
    connection: &'a Connection,
    config: &'a Config,
    twins: &'a mut Twins,
    finder: Finder<'a>,
    inserter: Inserter<'a>,
    /// The segment's id.
    carrier: i64,
    floors: HashMap<String, i64>,
    now: i64,
    /// The twins that have given way.
    losers: Vec<Uid>,
    arrivals: Arrivals,
}

impl Merge<'_> {
    fn bury(&mut self, uids: &[Uid]) -> Result<(), StoreError> {
        let new = tombstones::add(self.connection, uids.to_vec(), Some(self.carrier))?;
        for &uid in uids.iter().filter(|uid| new.binary_search(uid).is_err()) {
            tombstones::set_carrier(self.connection, uid, self.carrier)?;
        }
        for uid in new {
            if let Some(Stored { place, entry, .. }) = self.finder.find(uid.tag, |entry| entry.uid == uid)? {
                rows::delete(self.connection, entry.history.as_str(), place)?;
                self.arrivals.deleted.push((place, entry));
            }
        }
        if !self.arrivals.deleted.is_empty() {
            meta::set(self.connection, meta::SCRUB_DUE, Some(1))?;
        }
        Ok(())
    }

    fn meet_again(&mut self, stored: Stored, entry: &SyncEntry) -> rusqlite::Result<()> {
        let theirs = Record::of_synced(entry, stored.place);
        let joined = self.learn(&stored, theirs)?;
        if joined == theirs && (stored.carrier != Some(self.carrier) || joined != stored.record()) {
            stored.set_carrier(self.connection, self.carrier)?;
        }
        Ok(())
    }

    /// Gives a stored entry what another copy knows.
    fn learn<'r>(&mut self, stored: &'r Stored, other: Record<'r>) -> rusqlite::Result<Record<'r>> {
        let (joined, history) = (stored.record().joined(other), &stored.entry.history);
        if joined != stored.record() && joined.check_size().is_ok() {
            rows::update(self.connection, history.as_str(), joined)?;
            self.arrivals.changed.push((stored.place, joined.to_synced(history, stored.entry.occurrence)));
        }
        Ok(joined)
    }

    fn is_wanted(&self, entry: &SyncEntry) -> bool {
        let time = entry.uid.time_ms;
        !self.config.sync_skip.contains(&entry.history)
            && self.floors.get(entry.history.as_str()).is_none_or(|&floor| time > floor)
            && self.config.retention.max_age_ms.is_none_or(|age| time >= self.now.saturating_sub(age))
            && Record::of_synced(entry, Place::FIRST).check_size().is_ok()
    }

    fn admit(&mut self, entry: &SyncEntry) -> Result<(), StoreError> {
        let theirs = Record::of_synced(entry, Place::FIRST);
        let Some(occurrence) = entry.occurrence else { return self.insert(entry, theirs) };
        let second = self.twins.around(self.connection, entry)?;
        let hint = second.tag(&entry.text, occurrence);
        let twin = hint.map(|tag| self.finder.find(tag, |other| are_twins(entry, other))).transpose()?.flatten();
        let rank = |entry: &SyncEntry| (entry.uid.tag, entry.uid.time_ms);
        if let Some(twin) = twin.as_ref().filter(|twin| rank(&twin.entry) > rank(entry)) {
            self.losers.push(entry.uid);
            self.learn(twin, theirs)?;
            return Ok(());
        }
        second.insert(&entry.text, occurrence, entry.uid.tag);
        let Some(twin) = twin else { return self.insert(entry, theirs) };
        rows::delete(self.connection, entry.history.as_str(), twin.place)?;
        self.insert(entry, theirs.joined(twin.record()))?;
        self.losers.push(twin.entry.uid);
        self.arrivals.superseded.push((twin.place, twin.entry));
        Ok(())
    }

    /// `record` is the segment's entry, perhaps with more known of it.
    fn insert(&mut self, entry: &SyncEntry, record: Record<'_>) -> Result<(), StoreError> {
        let carrier = if record == Record::of_synced(entry, record.place) { self.carrier } else { UNSENT };
        let place = Place::new(record.time_ms.min(self.now), self.shared.state().take_ids(1));
        let (history, occurrence) = (entry.history.as_str(), entry.occurrence);
        self.inserter
            .insert(Common { history, token: None, occurrence, carrier: Some(carrier) }, Record { place, ..record })?;
        self.arrivals.added.push((place, record.to_synced(&entry.history, occurrence)));
        Ok(())
    }
}
