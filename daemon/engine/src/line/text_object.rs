//! vi's text objects: the word, string or bracketed group around the cursor.

use std::ops::Range;

use super::graphemes::{at, backward_while, forward_while, repeat, row};
use super::motion::{Word, closing_bracket, opening_bracket};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// `i`: without delimiters or blanks.
    Inner,
    /// `a`: with them.
    Around,
}

/// The object that `name` stands for, such as `w` or `"`.
pub fn resolve(text: &str, cursor: usize, extent: Extent, name: char, count: usize) -> Option<Range<usize>> {
    match name {
        'w' => words(text, cursor, extent, Word::Small, count),
        'W' => words(text, cursor, extent, Word::Big, count),
        '"' | '\'' | '`' => quoted(text, cursor, extent, name as u8),
        '(' | ')' | 'b' => bracketed(text, cursor, extent, *b"()", count),
        '[' | ']' => bracketed(text, cursor, extent, *b"[]", count),
        '{' | '}' | 'B' => bracketed(text, cursor, extent, *b"{}", count),
        '<' | '>' => bracketed(text, cursor, extent, *b"<>", count),
        _ => None,
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() && character != '\n'
}

/// Adds the blanks after `range`, or those before it if none follow.
fn with_blanks(text: &str, range: Range<usize>) -> Range<usize> {
    match forward_while(text, range.end, is_blank) {
        end if end > range.end => range.start..end,
        _ => backward_while(text, range.start, is_blank)..range.end,
    }
}

fn words(text: &str, cursor: usize, extent: Extent, word: Word, count: usize) -> Option<Range<usize>> {
    let on_blank = at(text, cursor)?.is_whitespace();
    let start = word.run_start(text, cursor);
    if extent == Extent::Inner {
        return Some(start..repeat(cursor, count, |offset| word.run_end(text, offset)));
    }
    let end = repeat(cursor, count, |offset| word.run_end(text, forward_while(text, offset, char::is_whitespace)));
    Some(if on_blank { start..end } else { with_blanks(text, start..end) })
}

/// Quotes pair up from the start of the row. Outside a string, the next one is meant.
fn quoted(text: &str, cursor: usize, extent: Extent, quote: u8) -> Option<Range<usize>> {
    let mut escaped = false;
    let mut quotes = row(text, cursor).filter(|&offset| {
        let byte = text.as_bytes()[offset];
        let counts = byte == quote && !escaped;
        escaped = byte == b'\\' && !escaped;
        counts
    });
    let (open, close) = std::iter::from_fn(|| quotes.next().zip(quotes.next())).find(|&(_, close)| close >= cursor)?;
    Some(match extent {
        Extent::Inner => open + 1..close,
        Extent::Around => with_blanks(text, open..close + 1),
    })
}

/// A count reaches outward. Outside any group, the next one is meant.
fn bracketed(text: &str, cursor: usize, extent: Extent, pair: [u8; 2], count: usize) -> Option<Range<usize>> {
    let inside = cursor + usize::from(text.as_bytes().get(cursor) == Some(&pair[0]));
    let ahead = || Some(cursor + memchr::memchr(pair[0], &text.as_bytes()[cursor..])?);
    let innermost = opening_bracket(text, inside, pair).or_else(ahead)?;
    let open = (1..count).try_fold(innermost, |open, _| opening_bracket(text, open, pair))?;
    let close = closing_bracket(text, open + 1, pair)?;
    Some(match extent {
        Extent::Inner => open + 1..close,
        Extent::Around => open..close + 1,
    })
}
