//! Remembers which rows the last few queries left, so that a query which was typed on looks only at those.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;

use foldhash::HashMap;

use super::prefilter::{Clue, Prefilter};
use crate::index::Block;
use crate::workers::THREADS;

const REMEMBERED: usize = 12;
/// A pass that ended sooner saves too little to be worth another's place.
const FEWEST_BLOCKS: usize = 4;
/// Nor is it worth the memory to list more of a block's rows than this.
const MOST_ROWS: usize = Block::ROWS.div_ceil(8) + 1;
/// Fewer blocks are not worth a thread.
const LEAST_SHARE: usize = 16;

/// What a pass over some blocks left of each.
struct Survivors {
    clues: Vec<Clue>,
    /// By the block's address. While the weak reference lasts no other block gets it, and a changed block moves.
    rows: HashMap<usize, (Weak<Block>, Box<[u16]>)>,
}

/// Newest first.
#[derive(Default)]
pub struct Narrowing(Mutex<VecDeque<Arc<Survivors>>>);

impl Narrowing {
    pub fn begin(&self, clues: Vec<Clue>) -> Pass<'_> {
        let is_wider = |earlier: &&Arc<Survivors>| {
            earlier.clues.iter().all(|wide| clues.iter().any(|narrow| narrow.implies(wide)))
        };
        let wider = self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().filter(is_wider).cloned().collect();
        let prefilter = Prefilter::new(&clues);
        Pass { narrowing: self, wider, prefilter, survivors: Survivors { clues, rows: HashMap::default() } }
    }
}

/// One way through the blocks. Dropping it remembers what it found, however far it came.
pub struct Pass<'a> {
    narrowing: &'a Narrowing,
    wider: Vec<Arc<Survivors>>,
    prefilter: Prefilter,
    survivors: Survivors,
}

impl Pass<'_> {
    pub fn may_match(&self, block: &Block) -> bool {
        self.prefilter.may_match(block)
    }

    /// For each block, the rows that may match, in order. A long run of blocks is shared among the processors.
    pub fn rows(&mut self, blocks: &[&Arc<Block>]) -> Vec<Vec<usize>> {
        let sift = |share: &[&Arc<Block>]| share.iter().map(|block| self.sift(block)).collect::<Vec<_>>();
        let mut shares = blocks.chunks(blocks.len().div_ceil(*THREADS).max(LEAST_SHARE));
        let own = shares.next().unwrap_or_default();
        let sifted = thread::scope(|scope| {
            let start = |share| (share, thread::Builder::new().spawn_scoped(scope, move || sift(share)));
            let helpers: Vec<_> = shares.map(start).collect();
            let mut sifted = sift(own);
            for (share, helper) in helpers {
                sifted.extend(helper.ok().and_then(|helper| helper.join().ok()).unwrap_or_else(|| sift(share)));
            }
            sifted
        });
        for (block, rows) in blocks.iter().zip(&sifted).filter(|(_, rows)| rows.len() <= MOST_ROWS) {
            let remembered = (Arc::downgrade(block), rows.iter().map(|&row| row as u16).collect());
            self.survivors.rows.insert(Arc::as_ptr(block).addr(), remembered);
        }
        sifted
    }

    fn sift(&self, block: &Arc<Block>) -> Vec<usize> {
        let address = Arc::as_ptr(block).addr();
        let known = self.wider.iter().filter_map(|wider| wider.rows.get(&address)).min_by_key(|(_, rows)| rows.len());
        let mut rows = match known {
            Some((_, rows)) => rows.iter().map(|&row| usize::from(row)).collect(),
            None => (0..block.len()).collect(),
        };
        self.prefilter.sift(block, &mut rows);
        rows.shrink_to_fit();
        rows
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        let Survivors { clues, rows } = &mut self.survivors;
        if rows.len() >= FEWEST_BLOCKS {
            let mut remembered = self.narrowing.0.lock().unwrap_or_else(PoisonError::into_inner);
            remembered.retain(|earlier| earlier.clues != *clues);
            remembered.truncate(REMEMBERED - 1);
            remembered.push_front(Arc::new(Survivors { clues: std::mem::take(clues), rows: std::mem::take(rows) }));
        }
    }
}
