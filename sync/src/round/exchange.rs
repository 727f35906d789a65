//! Moves single segments between the store and the database.

use std::collections::{BTreeMap, HashSet};

use editd::ErrorKind;
use editd_protocol::sync::{Batch, KnownSegment};

use crate::database::Database;
use crate::error::{Error, Result};
use crate::key::Key;
use crate::segment::{self, Segment, Unreadable};
use crate::status::Summary;
use crate::store::{Object, Store};

pub struct Exchange {
    pub key: Key,
    pub store: Box<dyn Store>,
    pub database: Box<dyn Database>,
    pub summary: Summary,
    /// Each segment in the last listing, with its conflict copies.
    pub listed: BTreeMap<String, Vec<Object>>,
    /// The segments that are skipped, with the objects that were tried.
    unreadable: BTreeMap<String, (Unreadable, Vec<Object>)>,
}

impl Exchange {
    pub fn new(key: Key, store: Box<dyn Store>, database: Box<dyn Database>) -> Self {
        Self { key, store, database, summary: Summary::default(), listed: BTreeMap::new(), unreadable: BTreeMap::new() }
    }

    pub fn list(&mut self) -> Result<()> {
        let objects = self.store.list()?;
        self.listed.clear();
        for object in objects {
            if let Some(name) = segment::name_in(&object.name) {
                self.listed.entry(name.to_owned()).or_default().push(object);
            }
        }
        self.unreadable.retain(|name, _| self.listed.contains_key(name));
        Ok(())
    }

    /// Whether the store has this segment, as far as is known.
    pub fn holds(&self, name: &str) -> bool {
        self.listed.contains_key(name) && !self.unreadable.contains_key(name)
    }

    /// Whether a listed segment is new, or not what it was when it was last read.
    pub fn is_worth_reading(&self, name: &str, known: Option<&KnownSegment>) -> bool {
        let copies = &self.listed[name];
        match (self.unreadable.get(name), known) {
            (Some((_, tried)), _) => tried != copies || copies.iter().any(|copy| copy.bytes.is_none()),
            (None, Some(known)) => {
                known.reread || copies.iter().all(|copy| copy.bytes.is_some_and(|n| n != known.bytes))
            }
            (None, None) => true,
        }
    }

    fn objects_of(&self, name: &str) -> Vec<String> {
        let copies = self.listed.get(name).into_iter().flatten().map(|copy| &copy.name[..]);
        [name].into_iter().chain(copies.filter(|&copy| copy != name)).map(str::to_owned).collect()
    }

    /// Reads the first copy that opens. None if the segment has gone or is unreadable, which is then noted.
    pub fn fetch(&mut self, name: &str) -> Result<Option<Segment>> {
        let mut fault = None;
        for object in self.objects_of(name) {
            let Some(sealed) = self.store.get(&object)? else { continue };
            match Segment::open(&self.key, name.to_owned(), sealed) {
                Ok(segment) => {
                    self.unreadable.remove(name);
                    return Ok(Some(segment));
                }
                Err(cause) => fault = fault.or(Some(cause)),
            }
        }
        match fault {
            Some(cause) => self.skip(name, cause),
            None => drop(self.listed.remove(name)),
        }
        Ok(None)
    }

    fn skip(&mut self, name: &str, cause: Unreadable) {
        self.unreadable.insert(name.to_owned(), (cause, self.listed.get(name).cloned().unwrap_or_default()));
    }

    pub fn apply(&mut self, Segment { name, sealed, batch }: Segment) -> Result<()> {
        match self.database.apply(name.clone(), sealed.len() as u64, batch) {
            Ok((added, removed)) => {
                self.summary.added += added;
                self.summary.removed += removed;
                self.unreadable.remove(&name);
                self.listed.entry(name).or_default();
            }
            Err(Error::Daemon(editd::Error::Refused { kind: ErrorKind::TooLarge, .. })) => {
                self.skip(&name, Unreadable::Oversized);
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Puts a batch in the store, and only then notes its carriers. Gives their names. Tombstones get segments of their
    /// own, so that a receiver can apply them first.
    pub fn publish(&mut self, Batch { entries, tombstones }: Batch) -> Result<HashSet<String>> {
        let mut names = HashSet::new();
        for batch in [Batch { tombstones, ..Batch::default() }, Batch { entries, ..Batch::default() }] {
            for segment in segment::pack(&self.key, batch) {
                self.store.put(&segment.name, &segment.sealed)?;
                names.insert(segment.name.clone());
                self.apply(segment)?;
            }
        }
        Ok(names)
    }

    /// Deletes a segment with all its copies.
    pub fn delete(&mut self, name: &str) -> Result<()> {
        self.objects_of(name).iter().try_for_each(|object| self.store.delete(object))?;
        self.listed.remove(name);
        self.unreadable.remove(name);
        Ok(())
    }

    /// Those that a newer release may read are left.
    pub fn delete_damaged(&mut self) -> Result<()> {
        let damaged = self.unreadable.iter().filter(|(_, (cause, _))| !matches!(cause, Unreadable::Newer(_)));
        damaged.map(|(name, _)| name.clone()).collect::<Vec<_>>().iter().try_for_each(|name| self.delete(name))
    }

    pub fn describe_skipped(&self) -> Option<String> {
        let (name, (cause, _)) = self.unreadable.first_key_value()?;
        let others = self.unreadable.len() - 1;
        let others = if others == 0 { String::new() } else { format!(" (and {others} more)") };
        let remedy =
            if matches!(cause, Unreadable::Newer(_)) { "" } else { "; if that lasts, run `edclient sync repair`" };
        Some(format!("the segment {}/{name}{others} is skipped, because {cause}{remedy}", self.key.store()))
    }
}
