//! Finds the style at each offset of the visible text.

use std::cmp::Reverse;
use std::ops::Range;

use editd_protocol::{Span, Style};

#[derive(Clone, Debug, Default)]
pub struct Highlighter {
    /// The spans that have not started, with their indices; the next one is last.
    waiting: Vec<(usize, Span)>,
    /// The spans that have started; the one that shows is last.
    started: Vec<Span>,
    is_plain: bool,
}

impl Highlighter {
    /// Returns whether the visible text has no styles, and had none last time.
    pub fn load(&mut self, spans: &[Span], visible: Range<usize>) -> bool {
        let shows = |span: &Span| (span.start as usize) < visible.end && span.end as usize > visible.start;
        self.started.clear();
        self.waiting.clear();
        self.waiting.extend(spans.iter().copied().filter(shows).enumerate());
        self.waiting.sort_unstable_by_key(|&(index, span)| Reverse((span.start, index)));
        std::mem::replace(&mut self.is_plain, self.waiting.is_empty()) && self.is_plain
    }

    /// The style at `offset`, and the offset up to which it holds. Offsets must not go back.
    pub fn at(&mut self, offset: usize) -> (Style, usize) {
        while let Some((_, span)) = self.waiting.pop_if(|(_, span)| span.start as usize <= offset) {
            self.started.push(span);
        }
        while self.started.pop_if(|span| span.end as usize <= offset).is_some() {}
        let next = self.waiting.last().map_or(usize::MAX, |(_, span)| span.start as usize);
        self.started.last().map_or((Style::default(), next), |span| (span.style, next.min(span.end as usize)))
    }
}
