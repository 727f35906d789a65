//! Puts counted things in order.

use std::cmp::Reverse;

use foldhash::HashMap;

const MOST: usize = 10_000;

/// Up to `top` of them, commonest first.
pub fn commonest<T: Copy + Ord>(counts: HashMap<T, u64>, top: usize) -> impl Iterator<Item = (T, u64)> {
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_unstable_by_key(|&(thing, count)| (Reverse(count), thing));
    counts.into_iter().take(top.min(MOST))
}
