//! Distances in characters and in words, which a negative count turns round.

use crate::line::graphemes::{backward_while, forward_while, next, previous, repeat};

/// As far as `count` steps go, and whether all could be made.
pub fn steps(from: usize, count: usize, step: impl Fn(usize) -> usize) -> (usize, bool) {
    let short = repeat(from, count.saturating_sub(1), &step);
    let reached = if count == 0 { from } else { step(short) };
    (reached, count == 0 || reached != short)
}

pub fn characters(text: &str, from: usize, count: isize) -> (usize, bool) {
    steps(from, count.unsigned_abs(), |offset| if count < 0 { previous(text, offset) } else { next(text, offset) })
}

/// A word is made of letters and digits.
pub fn words(text: &str, from: usize, count: isize) -> usize {
    let skip = |offset, in_word: bool| {
        let is_skipped = |character: char| character.is_alphanumeric() == in_word;
        if count < 0 { backward_while(text, offset, is_skipped) } else { forward_while(text, offset, is_skipped) }
    };
    repeat(from, count.unsigned_abs(), |offset| skip(skip(offset, false), true))
}

pub fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t')
}

/// The start of the `count`-th word before `from`, where `is_gap` says what lies between words.
pub fn back_over(text: &str, from: usize, count: usize, is_gap: fn(char) -> bool) -> usize {
    repeat(from, count, |offset| backward_while(text, backward_while(text, offset, is_gap), |other| !is_gap(other)))
}

/// The `count`-th `wanted` beyond the character at `from`, or the furthest one; and whether there were enough.
pub fn find(text: &str, from: usize, wanted: char, count: isize) -> (usize, bool) {
    steps(from, count.unsigned_abs(), |offset| match count < 0 {
        true => text[..offset].rfind(wanted).unwrap_or(offset),
        false => text[next(text, offset)..].find(wanted).map_or(offset, |distance| next(text, offset) + distance),
    })
}
