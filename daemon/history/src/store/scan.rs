//! Reads a history from its newest entries back, on several processors.

use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};
use std::thread;

use editd_protocol::HistoryName;

use super::{Reader, StoreError};
use crate::index::Block;
use crate::lock::lock;
use crate::record::Place;
use crate::workers::THREADS;

/// The entries that a thread reads at a time.
const SHARE: usize = 8 * Block::ROWS;

struct Scan<'a, F> {
    history: &'a HistoryName,
    frontier: Mutex<Frontier>,
    take: Mutex<F>,
}

/// Where the next share ends.
struct Frontier {
    end: Place,
    /// It gets a message once the share before has been taken whole, and closes if that failed.
    turn: Option<Receiver<()>>,
}

/// Gives `take` the entries before `end`, the newest block first, until it returns false.
pub fn scan(
    path: &Path,
    history: &HistoryName,
    end: Place,
    take: impl FnMut(Arc<Block>) -> bool + Send,
) -> Result<(), StoreError> {
    let scan = Scan { history, frontier: Mutex::new(Frontier { end, turn: None }), take: Mutex::new(take) };
    let reader = Reader::open(path)?;
    // The newest entries are wanted at once, and most histories have no others.
    if !scan.read_share(&reader, Block::ROWS)? {
        return Ok(());
    }
    thread::scope(|scope| {
        let help = || scan.read_shares(&Reader::open(path)?);
        let start = |_| thread::Builder::new().name("history-load".to_owned()).spawn_scoped(scope, help).ok();
        let helpers: Vec<_> = (1..*THREADS).filter_map(start).collect();
        let own = scan.read_shares(&reader);
        helpers
            .into_iter()
            .try_for_each(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))?;
        own
    })
}

impl<F: FnMut(Arc<Block>) -> bool> Scan<'_, F> {
    fn read_shares(&self, reader: &Reader) -> Result<(), StoreError> {
        while self.read_share(reader, SHARE)? {}
        Ok(())
    }

    /// True if there may be more to read.
    fn read_share(&self, reader: &Reader, count: usize) -> Result<bool, StoreError> {
        let (taken, next_turn) = mpsc::channel();
        let mut frontier = lock(&self.frontier);
        if frontier.end == Place::FIRST {
            return Ok(false);
        }
        let turn = frontier.turn.replace(next_turn);
        let range = reader.range_before(self.history, frontier.end, count)?;
        frontier.end = range.start;
        drop(frontier);
        let blocks = reader.read(self.history, &range)?;
        let goes_on =
            turn.is_none_or(|turn| turn.recv().is_ok()) && blocks.into_iter().rev().all(&mut *lock(&self.take));
        Ok(goes_on && taken.send(()).is_ok() && range.start != Place::FIRST)
    }
}
