//! The items that match a query.

use std::sync::Arc;

use editd_protocol::{Answer, Item};
use editd_text::floor_boundary;
use editd_text::fuzzy::Pattern;

use super::items::Items;

/// No row shows more of an item.
const SHOWN_BYTES: usize = 4 << 10;

pub struct Filter {
    items: Arc<Items>,
    /// The last query, and its matches in the order given and best first.
    last: Option<(String, Vec<usize>, Vec<usize>)>,
}

impl Filter {
    pub fn new(items: Arc<Items>) -> Self {
        Self { items, last: None }
    }

    pub fn page(&mut self, query: &str, offset: usize, count: usize) -> Answer {
        let patterns: Vec<_> = query.split_whitespace().map(Pattern::new).collect();
        let (matching, ranked) = match self.last.take() {
            Some((last, matching, ranked)) if last == query => (matching, ranked),
            // Typing on can only lose matches.
            Some((last, matching, _)) if query.starts_with(&last) => self.filter(&patterns, matching),
            _ => self.filter(&patterns, 0..self.items.len()),
        };
        let item = |&id: &usize| {
            let text = &self.items.text(id)[..floor_boundary(self.items.text(id), SHOWN_BYTES)];
            let stretches = patterns.iter().flat_map(|pattern| pattern.stretches(text));
            let matched = stretches.map(|bytes| (bytes.start as u32, bytes.end as u32)).collect();
            Item { id: id as u64, text: text.into(), matched }
        };
        let items = ranked.iter().skip(offset).take(count).map(item).collect();
        let answer = Answer::Items { items, matching: ranked.len() as u64, total: self.items.len() as u64 };
        self.last = Some((query.into(), matching, ranked));
        answer
    }

    /// An item is as good as its worst word. Equals keep their order.
    fn filter(&self, patterns: &[Pattern], among: impl IntoIterator<Item = usize>) -> (Vec<usize>, Vec<usize>) {
        let worst = |id| {
            patterns.iter().try_fold(None, |worst, pattern| Some(worst.max(Some(pattern.grade(self.items.text(id))?))))
        };
        let mut graded: Vec<_> = among.into_iter().filter_map(|id| Some((worst(id)?, id))).collect();
        let matching = graded.iter().map(|&(_, id)| id).collect();
        graded.sort_by_key(|&(grade, _)| grade);
        (matching, graded.into_iter().map(|(_, id)| id).collect())
    }
}
