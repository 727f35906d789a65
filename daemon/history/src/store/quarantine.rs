//! The damaged databases that were set aside. They change only when the user deletes text that they may hold.

use std::collections::BTreeSet;
use std::fs::{self, OpenOptions};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use aho_corasick::AhoCorasick;

use super::{DATABASE_FILE, beside};
use crate::record::now_ms;

const MARK: &str = ".damaged-";
/// A long text is spread over pages, so it is looked for in pieces.
const PIECE_BYTES: usize = 16;
/// A shorter text, such as `ls`, would also match inside entries that the user wants to keep.
const SHORTEST_BYTES: usize = 6;
/// About this much of a row fits on its page.
const UNBROKEN_BYTES: usize = 400;
/// Pieces looked for in one pass.
const BATCH: usize = 20_000;

pub fn unused_quarantine_name(database: &Path) -> PathBuf {
    let mut seconds = now_ms() / 1000;
    loop {
        let name = beside(database, &format!("{MARK}{seconds}"));
        if !name.exists() {
            return name;
        }
        seconds += 1;
    }
}

/// With their logs.
pub fn quarantined_files(database: &Path) -> Vec<PathBuf> {
    let prefix = format!("{DATABASE_FILE}{MARK}");
    let files = database.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
    let copies = files.filter(|file| file.file_name().to_string_lossy().starts_with(&prefix));
    copies.map(|file| file.path()).collect::<BTreeSet<_>>().into_iter().collect()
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
