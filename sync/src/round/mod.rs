//! A round makes this machine and the store agree. It may be cut short anywhere, and keeps nothing that matters.

mod exchange;
mod receive;
mod tidy;
mod timers;

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use editd_protocol::sync::{Batch, KnownSegment};

use self::exchange::Exchange;
use self::timers::Timers;
use crate::database::Database;
use crate::error::{Error, Result};
use crate::key::{Key, random};
use crate::segment::{self, MARKER, Segment};
use crate::status::{Progress, Step, Summary};
use crate::store::Store;
use crate::wakeups::Wakeups;

/// A segment is small while it is below both sizes.
const SMALL_ITEMS: usize = 1024;
const SMALL_BYTES: u64 = 32 << 10;
/// More small segments than this are merged.
const SMALL_SEGMENTS: usize = 64;
/// More unsent items than this may come from a restored backup, and so be in the store already.
const QUICK_ITEMS: usize = 64;
/// How long the machine that deleted an entry has, at least, to clean the store before others do.
const LONGEST_REWRITE_DELAY: Duration = Duration::from_secs(30);
/// How often the store is listed in one round while others change it.
const LISTINGS: usize = 8;

/// How much a round leaves to time and to other machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// Waits out the store's lag before it sends again what has gone, or cleans up after another machine's deletion.
    Background,
    /// Cleans up at once.
    Clean,
    /// Does both at once.
    Now,
    /// As `Now`, but reads every segment and deletes the damaged ones.
    Repair,
}

pub struct Rounds {
    exchange: Exchange,
    pace: Pace,
    /// The store's address, for messages.
    place: String,
    wakeups: Wakeups,
    progress: Box<dyn FnMut(Progress)>,
    missing: Timers,
    suspects: Timers,
    /// What had been sent when the last whole round ended.
    earlier: Summary,
}

impl Rounds {
    pub fn new(key: Key, store: Box<dyn Store>, place: String, database: Box<dyn Database>, pace: Pace) -> Self {
        let grace = if matches!(pace, Pace::Background | Pace::Clean) { store.lag() } else { Duration::ZERO };
        let stagger = 1.0 + f64::from(random::<1>()[0]) / 256.0;
        let delay = if pace == Pace::Background { grace.min(LONGEST_REWRITE_DELAY) } else { Duration::ZERO };
        Self {
            exchange: Exchange::new(key, store, database),
            pace,
            place,
            wakeups: Wakeups::default(),
            progress: Box::new(drop),
            missing: Timers::new(grace),
            suspects: Timers::new(delay.mul_f64(stagger)),
            earlier: Summary::default(),
        }
    }

    pub fn on_progress(&mut self, progress: impl FnMut(Progress) + 'static) {
        self.progress = Box::new(progress);
    }

    /// Starts to watch the store. The daemon's news goes to the same place.
    pub(crate) fn watch(&mut self) -> Wakeups {
        self.exchange.store.watch(self.wakeups.clone());
        self.wakeups.clone()
    }

    /// When something that was put off falls due.
    pub(crate) fn next_due(&self) -> Option<Instant> {
        self.missing.next().into_iter().chain(self.suspects.next()).min()
    }

    pub fn run(&mut self) -> Result<Summary> {
        require_marker(&self.exchange.key, &mut *self.exchange.store, &self.place)?;
        apply_pushed(&mut self.exchange, self.wakeups.take_news().pushed)?;
        self.pull()?;
        self.send()?;
        self.tidy()?;
        self.earlier = self.exchange.summary.clone();
        let known = self.exchange.database.segments()?;
        Ok(self.summarize(&known))
    }

    /// Passes on what was just recorded or pushed, and asks for a whole round if more is to be done.
    pub(crate) fn run_quickly(&mut self) -> Result<Summary> {
        pass_news(&mut self.exchange, &self.wakeups)?;
        let known = self.exchange.database.segments()?;
        let is_new_work = |segment: &KnownSegment| {
            self.exchange.holds(&segment.name)
                && (segment.reread || segment.suspect && !self.suspects.has(&segment.name))
        };
        if known.iter().any(is_new_work) || self.worth_merging(&known).is_some() {
            self.wakeups.want_round();
        }
        Ok(self.summarize(&known))
    }

    /// Applies what is new in the store, and then forgets what has left it.
    fn pull(&mut self) -> Result<()> {
        for _ in 0..LISTINGS {
            // Asked first, so that all of these were in the store before the listing.
            let known = self.exchange.database.segments()?;
            let known: HashMap<_, _> = known.iter().map(|segment| (&segment.name, segment)).collect();
            self.exchange.list()?;
            let wanted = |name: &&String| {
                self.pace == Pace::Repair || self.exchange.is_worth_reading(name, known.get(name).copied())
            };
            let wanted: Vec<_> = self.exchange.listed.keys().filter(wanted).cloned().collect();
            receive::receive(&mut self.exchange, &wanted, &mut self.progress)?;
            // One that went meanwhile has a successor, which this listing lacks.
            if wanted.iter().all(|name| self.exchange.listed.contains_key(name)) {
                if self.pace == Pace::Repair {
                    self.exchange.delete_damaged()?;
                }
                let gone = known.into_keys().filter(|name| !self.exchange.holds(name)).cloned();
                let gone = self.missing.update(gone);
                return self.exchange.database.forget(gone);
            }
        }
        Err(Error::Passing(format!("the store in {} changes faster than it can be read", self.place)))
    }

    /// Sends what waits now. It does not chase what is recorded meanwhile.
    fn send(&mut self) -> Result<()> {
        let (entries, tombstones) = self.exchange.database.waiting()?;
        let (mut done, total) = (0, entries + tombstones);
        loop {
            (self.progress)(Progress { step: Step::Sending, done, total });
            // Asked even if nothing waits, since its reply means that what was deleted has left this machine's files.
            let batch = self.exchange.database.unsent()?;
            done = if batch.is_empty() { total } else { done + batch.len() as u64 };
            send(&mut self.exchange, batch)?;
            if done >= total {
                return Ok(());
            }
        }
    }

    fn tidy(&mut self) -> Result<()> {
        let (mut tried, mut may_merge) = (HashSet::new(), true);
        loop {
            let known = self.exchange.database.segments()?;
            let suspects = known.iter().filter(|segment| segment.suspect && self.exchange.holds(&segment.name));
            let suspects = suspects.map(|segment| segment.name.clone()).filter(|name| !tried.contains(name));
            let deleted_here = self.exchange.summary.sent_tombstones > self.earlier.sent_tombstones;
            let due: Vec<_> = if deleted_here { suspects.collect() } else { self.suspects.update(suspects) };
            if due.is_empty() {
                let Some(small) = self.worth_merging(&known).filter(|_| std::mem::take(&mut may_merge)) else {
                    return Ok(());
                };
                tidy::merge(&mut self.exchange, small, |exchange| pass_news(exchange, &self.wakeups))?;
            }
            let total = due.len() as u64;
            for (done, name) in (0..).zip(due) {
                (self.progress)(Progress { step: Step::Cleaning, done, total });
                tidy::rewrite(&mut self.exchange, &name)?;
                pass_news(&mut self.exchange, &self.wakeups)?;
                tried.insert(name);
            }
            self.send()?;
        }
    }

    /// Only a machine that has just added to them merges the small segments, so that the others need not race it.
    fn worth_merging(&self, known: &[KnownSegment]) -> Option<Vec<String>> {
        let is_small = |segment: &&KnownSegment| {
            (segment.items as usize) < SMALL_ITEMS && segment.bytes < SMALL_BYTES && self.exchange.holds(&segment.name)
        };
        let has_sent = self.exchange.summary.sent_entries > self.earlier.sent_entries;
        let is_due = (has_sent || self.pace == Pace::Now) && known.iter().filter(is_small).count() > SMALL_SEGMENTS;
        is_due.then(|| known.iter().filter(is_small).map(|segment| segment.name.clone()).collect())
    }

    fn summarize(&self, known: &[KnownSegment]) -> Summary {
        let held = || known.iter().filter(|segment| self.exchange.holds(&segment.name));
        Summary {
            segments: held().count() as u64,
            bytes: held().map(|segment| segment.bytes).sum(),
            skipped: self.exchange.describe_skipped(),
            ..self.exchange.summary.clone()
        }
    }
}

/// Nothing is written to a store without its marker: the folder may not be mounted, or the key may have been replaced.
pub fn require_marker(key: &Key, store: &mut dyn Store, place: &str) -> Result<()> {
    let sealed = store.get(MARKER)?.ok_or_else(|| Error::NoMarker(place.to_owned()))?;
    Segment::open(key, MARKER.into(), sealed).map(drop).map_err(|cause| {
        let remedy = match cause {
            segment::Unreadable::Newer(_) => "",
            _ => "; if that lasts, run `edclient sync setup` on a machine that has joined",
        };
        Error::Failed(format!("the marker of the store in {place} does not open, because {cause}{remedy}"))
    })
}

fn send(exchange: &mut Exchange, batch: Batch) -> Result<()> {
    let (entries, tombstones) = (batch.entries.len() as u64, batch.tombstones.len() as u64);
    exchange.publish(batch)?;
    exchange.summary.sent_entries += entries;
    exchange.summary.sent_tombstones += tombstones;
    Ok(())
}

/// What does not open is left for a round to find in the listing, and report.
fn apply_pushed(exchange: &mut Exchange, pushed: Vec<(String, Vec<u8>)>) -> Result<()> {
    for (name, sealed) in pushed.into_iter().filter(|(name, _)| segment::name_in(name) == Some(name)) {
        Segment::open(&exchange.key, name, sealed).map_or(Ok(()), |segment| exchange.apply(segment))?;
    }
    Ok(())
}

fn pass_news(exchange: &mut Exchange, wakeups: &Wakeups) -> Result<()> {
    let news = wakeups.take_news();
    apply_pushed(exchange, news.pushed)?;
    if news.recorded {
        let batch = exchange.database.unsent()?;
        if batch.len() > QUICK_ITEMS || !batch.tombstones.is_empty() {
            wakeups.want_round();
        } else {
            send(exchange, batch)?;
        }
    }
    Ok(())
}
