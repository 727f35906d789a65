//! The databases that were set aside, as damaged or replaced. They change only when the user deletes text that they
//! may hold.

use std::collections::BTreeSet;
use std::fs::{self, OpenOptions};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use aho_corasick::AhoCorasick;

use super::database::Database;
use super::{DATABASE_FILE, StoreError, beside, if_present, meta, rows, scrub};
use crate::record::{Record, now_ms};

pub const DAMAGED: &str = ".damaged-";
pub const REPLACED: &str = ".replaced-";
/// A long text is spread over pages, so it is looked for in pieces.
const PIECE_BYTES: usize = 16;
/// A shorter text, such as `ls`, would also match inside entries that the user wants to keep.
const SHORTEST_BYTES: usize = 6;
/// About this much of a row fits on its page.
const UNBROKEN_BYTES: usize = 400;
/// Pieces looked for in one pass.
const BATCH: usize = 20_000;

pub fn unused_name(database: &Path, mark: &str) -> PathBuf {
    let mut seconds = now_ms() / 1000;
    loop {
        let name = beside(database, &format!("{mark}{seconds}"));
        if !name.exists() {
            return name;
        }
        seconds += 1;
    }
}

/// Puts `fresh` in the database's place, and gives the name that the old file has now. No connection may be open.
pub fn swap(database: &Path, fresh: &Path, mark: &str) -> io::Result<PathBuf> {
    let copy = unused_name(database, mark);
    // A link keeps a database under the usual name at every moment. Some file systems have none.
    fs::hard_link(database, &copy).or_else(|_| fs::rename(database, &copy))?;
    if_present(fs::rename(beside(database, "-wal"), beside(&copy, "-wal")))?;
    if_present(fs::remove_file(beside(database, "-shm")))?;
    fs::rename(fresh, database)?;
    Ok(copy)
}

/// The files whose names go on with `mark` after the database's, each with the rest of its name.
pub fn marked_files(database: &Path, mark: &str) -> impl Iterator<Item = (PathBuf, String)> + use<> {
    let prefix = format!("{DATABASE_FILE}{mark}");
    let files = database.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    let marked = files.filter_map(|file| Some((file.path(), file.file_name().to_str()?.strip_prefix(&prefix)?.into())));
    marked.collect::<BTreeSet<_>>().into_iter()
}

/// The damaged databases, with their logs.
pub fn quarantined_files(database: &Path) -> Vec<PathBuf> {
    marked_files(database, DAMAGED).map(|(path, _)| path).collect()
}

/// The sound databases that a restore or a copy has replaced.
pub fn replaced_files(database: &Path) -> Vec<PathBuf> {
    marked_files(database, REPLACED).filter(|(_, rest)| rest.parse::<u64>().is_ok()).map(|(path, _)| path).collect()
}

/// Deletes the entries that are `doomed` from a sound copy, as thoroughly as from the database itself.
pub fn erase_from_replaced(copy: &Path, doomed: impl Fn(&str, Record<'_>) -> bool) -> Result<(), StoreError> {
    let mut database = Database::open(copy)?;
    let transaction = database.transaction()?;
    let selected = rows::select(&transaction, |history, record| Ok(doomed(history, record)))?;
    selected.iter().try_for_each(|(history, place)| rows::delete(&transaction, history, *place))?;
    let is_due = !selected.is_empty() || meta::get(&transaction, meta::SCRUB_DUE)?.is_some();
    meta::set(&transaction, meta::SCRUB_DUE, is_due.then_some(1))?;
    transaction.commit()?;
    if is_due {
        scrub::Scrub::new().advance(&mut database.connection, copy)?;
    }
    database.close()
}

/// Overwrites each of the texts with asterisks wherever it stands in the copies, and changes nothing else.
pub fn erase_from_quarantine<'a>(copies: &[PathBuf], texts: impl Iterator<Item = &'a str>) -> io::Result<()> {
    let pieces: BTreeSet<&[u8]> = texts.flat_map(|text| pieces(text.as_bytes())).collect();
    let pieces: Vec<_> = pieces.into_iter().collect();
    for copy in copies {
        let bytes = fs::read(copy)?;
        let file = OpenOptions::new().write(true).open(copy)?;
        for batch in pieces.chunks(BATCH) {
            let searcher = AhoCorasick::new(batch).map_err(io::Error::other)?;
            for found in searcher.find_overlapping_iter(&bytes) {
                file.write_all_at(&[b'*'; UNBROKEN_BYTES][..found.len()], found.start() as u64)?;
            }
        }
        file.sync_all()?;
    }
    Ok(())
}

fn pieces(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let size = if text.len() <= UNBROKEN_BYTES { UNBROKEN_BYTES } else { PIECE_BYTES };
    let end = &text[text.len().saturating_sub(size)..];
    text.chunks_exact(size).chain([end]).filter(|piece| piece.len() >= SHORTEST_BYTES)
}
