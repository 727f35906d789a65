//! Shortens the list's long texts where they agree, so that what tells them apart stays in view, as do the matches.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;

use editd_protocol::history::Match;
use editd_text::floor_boundary;

use super::text::{cells, is_matched, push_marked};
use crate::screen::glyph::{ellipsis, glyphs};
use crate::screen::{DIM, Look, Row};

/// A longer word is split into parts of this many columns.
const PART_COLUMNS: usize = 24;
/// So much is looked at from a text's start, and again around its first match.
const SEEN_BYTES: usize = 2048;

/// How many of the rows that start most like it a row is compared with, word by word.
const COMPARED_ROWS: usize = 8;

/// A word or a folder's name with what ends it. It is shown or left out whole.
struct Part<'a> {
    text: &'a str,
    at: Range<usize>,
    columns: usize,
}

/// For each match, its text in at most `columns`, and its width.
pub fn cut(shown: &[Match], columns: usize, look: Look) -> Vec<(Row, usize)> {
    let texts: Vec<_> = shown.iter().map(|found| split(found, PART_COLUMNS.min(columns / 3), look)).collect();
    let each = shown.iter().zip(&texts).map(|(found, parts)| {
        let mut kept = Kept::all(parts, found.entry.text.len());
        if kept.columns > columns {
            let others = texts.iter().filter(|other| !std::ptr::eq(*other, parts));
            kept.choose(&anchors(found, parts, others.map(Vec::as_slice)), columns);
        }
        (kept.row(found, look), kept.columns)
    });
    each.collect()
}

fn split(found: &Match, widest: usize, look: Look) -> Vec<Part<'_>> {
    let text = &found.entry.text;
    let stretch = |from: usize| floor_boundary(text, from)..floor_boundary(text, from.saturating_add(SEEN_BYTES));
    let first_match = found.matched.first().map_or(0, |&(start, _)| start as usize);
    let later = (first_match > SEEN_BYTES / 2).then(|| stretch(SEEN_BYTES.max(first_match - SEEN_BYTES / 2)));
    let mut parts: Vec<Part<'_>> = Vec::new();
    for stretch in [stretch(0)].into_iter().chain(later) {
        let (mut offset, mut is_open) = (stretch.start, false);
        for glyph in glyphs(&text[stretch], look) {
            let end = offset + glyph.source.len();
            match parts.last_mut().filter(|part| is_open && part.columns + cells(glyph) <= widest) {
                Some(part) => {
                    (part.text, part.at.end, part.columns) =
                        (&text[part.at.start..end], end, part.columns + cells(glyph))
                }
                None => parts.push(Part { text: glyph.source, at: offset..end, columns: cells(glyph) }),
            }
            (offset, is_open) = (end, !matches!(glyph.source, " " | "\n" | "\t" | "/" | "=" | ","));
        }
    }
    parts
}

/// The indices of the parts that most need to be seen, the most needed first.
fn anchors<'a>(found: &Match, parts: &[Part<'_>], others: impl Iterator<Item = &'a [Part<'a>]>) -> Vec<usize> {
    let same = |(own, other): &(&Part<'_>, &Part<'_>)| own.text == other.text;
    let shared_start = |other: &[Part<'_>]| parts.iter().zip(other).take_while(same).count();
    let mut others: Vec<_> = others.map(|other| (shared_start(other), other)).collect();
    others.sort_by_key(|&(shared, _)| Reverse(shared));
    let mut partings = others.iter().map(|&(shared, _)| shared.min(parts.len() - 1));
    // Beside a row that is much the same, each word of its own counts.
    let own = others.iter().take(COMPARED_ROWS).map(|(_, other)| {
        let words: HashSet<_> = other.iter().map(|part| part.text.trim_end()).collect();
        (0..parts.len()).filter(|&index| !words.contains(parts[index].text.trim_end())).collect::<Vec<_>>()
    });
    let own = own.filter(|own| own.len() <= parts.len() / 3).flatten();
    let mut matched = (0..parts.len()).filter(|&index| is_matched(found, &parts[index].at));
    let first = [matched.next(), partings.next()].into_iter().flatten();
    first.chain(matched).chain(partings).chain([0]).chain(own).chain([parts.len() - 1]).collect()
}

/// Which of a text's parts are shown.
struct Kept<'a> {
    parts: &'a [Part<'a>],
    length: usize,
    is_kept: Vec<bool>,
    /// With one for each gap.
    columns: usize,
}

impl<'a> Kept<'a> {
    fn all(parts: &'a [Part<'a>], length: usize) -> Self {
        let mut kept = Self::none(parts, length);
        (0..parts.len()).for_each(|index| _ = kept.add(index, usize::MAX));
        kept
    }

    fn none(parts: &'a [Part<'a>], length: usize) -> Self {
        Self { parts, length, is_kept: vec![false; parts.len()], columns: usize::from(length > 0) }
    }

    /// Keeps the anchors that fit, and widens what is shown around each in turn.
    fn choose(&mut self, anchors: &[usize], columns: usize) {
        *self = Self::none(self.parts, self.length);
        let mut edges: Vec<_> = anchors.iter().copied().filter(|&index| self.add(index, columns)).collect();
        edges.sort_unstable();
        while !edges.is_empty() {
            let beside = edges.iter().flat_map(|&index| [index.checked_sub(1), Some(index + 1)]).flatten();
            edges = beside.filter(|&index| self.add(index, columns)).collect();
        }
    }

    /// False if it does not fit, or is there already.
    fn add(&mut self, index: usize, most: usize) -> bool {
        let Some(part) = self.parts.get(index).filter(|_| !self.is_kept[index]) else { return false };
        let kept = |index: usize| self.parts.get(index).filter(|_| self.is_kept[index]);
        let joins_left = index.checked_sub(1).and_then(kept).map_or(0, |before| before.at.end) == part.at.start;
        let joins_right = kept(index + 1).map_or(self.length, |after| after.at.start) == part.at.end;
        let columns = self.columns + part.columns + 1 - usize::from(joins_left) - usize::from(joins_right);
        if columns <= most {
            (self.is_kept[index], self.columns) = (true, columns);
        }
        columns <= most
    }

    fn row(&self, found: &Match, look: Look) -> Row {
        let (mut row, mut done) = (Row::default(), 0);
        for (part, _) in self.parts.iter().zip(&self.is_kept).filter(|&(_, &is_kept)| is_kept) {
            if part.at.start > done {
                row.push(ellipsis(look), DIM);
            }
            push_marked(&mut row, found, part.at.clone(), look);
            done = part.at.end;
        }
        if done < self.length {
            row.push(ellipsis(look), DIM);
        }
        row
    }
}
