//! Carries one file's entries to the daemon.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::mpsc;

use editd::history::{ImportCounts, NewEntry};
use editd::{History, HistoryName};
use editd_formats::{Batch, Guess, Reader, Skipped};

use super::unreadable;
use crate::failure::Failure;
use crate::progress::Progress;

/// A file that mixes histories comes in tiny batches, which wait until they have this many entries or bytes.
const ENOUGH_ENTRIES: usize = 512;
const ENOUGH_BYTES: usize = 256 << 10;
/// Each history takes a connection. Beyond this many, the imports so far are finished first.
const OPEN_TARGETS: usize = 200;

pub struct Tally {
    pub stored: ImportCounts,
    pub skipped: Skipped,
    pub guess: Option<Guess>,
}

/// Reads the next batch on a thread while the daemon stores the last.
pub fn transfer(path: &Path, mut reader: Reader<'static>, targets: &mut Targets) -> Result<Tally, Failure> {
    let (sender, batches) = mpsc::sync_channel(2);
    let reading = std::thread::Builder::new().spawn(move || {
        while let Some(batch) = reader.next_batch()? {
            if sender.send((batch, reader.progress())).is_err() {
                break;
            }
        }
        Ok((reader.skipped(), reader.guess()))
    })?;
    let mut progress = Progress::new();
    for (batch, fraction) in batches {
        progress.advance(batch.entries.len(), fraction);
        targets.add(batch).map_err(interrupted)?;
    }
    targets.finish().map_err(interrupted)?;
    let read = reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    let (skipped, guess) = read.map_err(|error| unreadable(path, &error))?;
    Ok(Tally { stored: targets.finished, skipped, guess })
}

fn interrupted(error: editd::Error) -> Failure {
    match error {
        editd::Error::Disconnected => {
            Failure::new("the daemon stopped during the import; run it again, which adds nothing twice")
        }
        error => error.into(),
    }
}

/// The histories that a file's entries go to.
pub struct Targets {
    usual: HistoryName,
    keep_names: bool,
    open: BTreeMap<HistoryName, (History, Vec<NewEntry>)>,
    finished: ImportCounts,
    finished_names: Vec<String>,
}

impl Targets {
    /// With `keep_names`, only entries that name no history go to the `usual` one.
    pub fn new(usual: HistoryName, keep_names: bool) -> Self {
        Self { usual, keep_names, open: BTreeMap::new(), finished: ImportCounts::default(), finished_names: Vec::new() }
    }

    pub fn names(&self) -> Vec<String> {
        if self.finished_names.is_empty() { vec![self.usual.to_string()] } else { self.finished_names.clone() }
    }

    fn add(&mut self, batch: Batch) -> editd::Result<()> {
        let name = batch.history.filter(|_| self.keep_names).unwrap_or_else(|| self.usual.clone());
        if self.open.len() >= OPEN_TARGETS && !self.open.contains_key(&name) {
            self.finish()?;
        }
        let (history, waiting) =
            self.open.entry(name).or_insert_with_key(|name| (History::named(name.clone()), Vec::new()));
        waiting.extend(batch.entries);
        if waiting.len() >= ENOUGH_ENTRIES
            || waiting.iter().map(|entry| entry.text.len()).sum::<usize>() >= ENOUGH_BYTES
        {
            history.import(std::mem::take(waiting), false)?;
        }
        Ok(())
    }

    fn finish(&mut self) -> editd::Result<()> {
        for (name, (mut history, waiting)) in std::mem::take(&mut self.open) {
            let ImportCounts { added, already_there, secret, ignored, unusable } = history.import(waiting, true)?;
            self.finished.added += added;
            self.finished.already_there += already_there;
            self.finished.secret += secret;
            self.finished.ignored += ignored;
            self.finished.unusable += unusable;
            if !self.finished_names.contains(&name.to_string()) {
                self.finished_names.push(name.to_string());
            }
        }
        Ok(())
    }
}
