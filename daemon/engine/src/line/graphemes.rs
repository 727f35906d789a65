//! Steps through text by what the user sees as one character, and by row.

use std::ops::Range;

use editd_text::floor_boundary;
use unicode_segmentation::GraphemeCursor;

/// How far a step looks each way. Flags pair up from the start of their run, which would otherwise be scanned for
/// every step. A multiple of a flag's eight bytes, so that the pairs stay the same.
const REACH: usize = 256;

/// Whether a boundary plainly lies at `offset`, which spares the table look-ups for most text.
fn between_ascii(text: &str, offset: usize) -> bool {
    let plain = |index: usize| text.as_bytes().get(index).is_none_or(|&byte| byte.is_ascii() && byte != b'\r');
    plain(offset.wrapping_sub(1)) && plain(offset)
}

/// The text within reach of `offset`, where it starts, and a cursor in it.
fn surroundings(text: &str, offset: usize) -> (usize, &str, GraphemeCursor) {
    let start = floor_boundary(text, offset.saturating_sub(REACH));
    let near = &text[start..floor_boundary(text, offset + REACH)];
    (start, near, GraphemeCursor::new(offset - start, near.len(), true))
}

/// The end of the grapheme at `offset`; the end of the text stays where it is.
pub fn next(text: &str, offset: usize) -> usize {
    if offset < text.len() && between_ascii(text, offset + 1) {
        return offset + 1;
    }
    let (start, near, mut cursor) = surroundings(text, offset);
    start + cursor.next_boundary(near, 0).ok().flatten().unwrap_or(near.len())
}

/// The start of the grapheme before `offset`; 0 stays where it is.
pub fn previous(text: &str, offset: usize) -> usize {
    if offset > 0 && between_ascii(text, offset - 1) {
        return offset - 1;
    }
    let (start, near, mut cursor) = surroundings(text, offset);
    start + cursor.prev_boundary(near, 0).ok().flatten().unwrap_or(0)
}

/// The start of what Backspace removes before `offset`: a grapheme, or one character of a syllable that was typed
/// piece by piece, so that a wrong tone mark or vowel does not cost the rest.
pub fn erased(text: &str, offset: usize) -> usize {
    let start = previous(text, offset);
    let grapheme = &text[start..offset];
    let last = grapheme.char_indices().next_back().filter(|_| grapheme.contains(is_typed_singly));
    last.map_or(start, |(last, _)| start + last)
}

/// Whether the character is of a script whose marks have keys of their own.
fn is_typed_singly(character: char) -> bool {
    matches!(
        u32::from(character),
        // Hebrew and Arabic, the scripts of India, Thai, Lao, Tibetan and Myanmar.
        0x590..=0x109f | 0xfb1d..=0xfdff
        // Khmer, Mongolian, and the scripts of Indonesia and the Philippines.
        | 0x1700..=0x1aaf | 0x1b00..=0x1cff | 0xa800..=0xa95f | 0xa980..=0xabff
        // The voicing marks of half-width katakana; later additions such as Chakma and Adlam.
        | 0xff9e | 0xff9f | 0x10a00..=0x11fff | 0x1e900..=0x1e95f
    )
}

/// The first character of the grapheme at `offset`, which decides what kind it is.
pub fn at(text: &str, offset: usize) -> Option<char> {
    text[offset..].chars().next()
}

/// Takes up to `count` steps, and stops early at one that goes nowhere.
pub fn repeat(mut offset: usize, count: usize, mut step: impl FnMut(usize) -> usize) -> usize {
    for _ in 0..count {
        let reached = step(offset);
        if reached == offset {
            break;
        }
        offset = reached;
    }
    offset
}

pub fn forward(text: &str, offset: usize, count: usize) -> usize {
    repeat(offset, count, |offset| next(text, offset))
}

pub fn backward(text: &str, offset: usize, count: usize) -> usize {
    repeat(offset, count, |offset| previous(text, offset))
}

pub fn forward_while(text: &str, offset: usize, test: impl Fn(char) -> bool) -> usize {
    repeat(offset, usize::MAX, |offset| if at(text, offset).is_some_and(&test) { next(text, offset) } else { offset })
}

pub fn backward_while(text: &str, offset: usize, test: impl Fn(char) -> bool) -> usize {
    repeat(offset, usize::MAX, |offset| {
        Some(previous(text, offset)).filter(|&before| at(text, before).is_some_and(&test)).unwrap_or(offset)
    })
}

pub fn row_start(text: &str, offset: usize) -> usize {
    memchr::memrchr(b'\n', &text.as_bytes()[..offset]).map_or(0, |newline| newline + 1)
}

pub fn row_end(text: &str, offset: usize) -> usize {
    memchr::memchr(b'\n', &text.as_bytes()[offset..]).map_or(text.len(), |length| offset + length)
}

/// The row of a multi-line buffer that holds `offset`, without its newline.
pub fn row(text: &str, offset: usize) -> Range<usize> {
    row_start(text, offset)..row_end(text, offset)
}

pub fn starts_row(text: &str, offset: usize) -> bool {
    offset == 0 || text.as_bytes()[offset - 1] == b'\n'
}

pub fn ends_row(text: &str, offset: usize) -> bool {
    text.as_bytes().get(offset).is_none_or(|&byte| byte == b'\n')
}
