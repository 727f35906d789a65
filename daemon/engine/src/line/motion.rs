//! Turns a motion into a position. Emacs and vi commands alike are a verb applied to one of these.

use editd_text::width;
use unicode_segmentation::UnicodeSegmentation;

use super::graphemes::{
    at, backward, backward_while, erased, forward, forward_while, next, previous, repeat, row, row_end, row_start,
};

/// The ASCII marks that belong to a word, besides letters and digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordMarks(u128);

impl WordMarks {
    pub const EMACS: &str = "*?_-.[]~=";
    pub const VI: &str = "_";

    pub fn new(marks: &str) -> Self {
        Self(marks.bytes().filter(u8::is_ascii).fold(0, |set, mark| set | 1 << mark))
    }

    fn in_word(self, character: char) -> bool {
        character.is_alphanumeric() || character.is_ascii() && self.0 & 1 << character as u8 != 0
    }
}

/// vi's ideas of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    /// A run of letters, digits and underscores, or a run of other marks.
    Small,
    /// As `Small`, but only ASCII has letters and digits, as in readline.
    Ascii,
    /// As `Small`, with the program's choice of marks in the underscore's place.
    With(WordMarks),
    /// Anything between blanks.
    Big,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Blank,
    Letter,
    Mark,
}

impl Word {
    pub fn class(self, character: char) -> Class {
        match self {
            Self::With(marks) if marks.in_word(character) => Class::Letter,
            _ if character.is_whitespace() => Class::Blank,
            Self::Big => Class::Letter,
            Self::Small if character.is_alphanumeric() || character == '_' => Class::Letter,
            Self::Ascii if character.is_ascii_alphanumeric() || character == '_' => Class::Letter,
            _ if character.is_control() => Class::Blank,
            _ => Class::Mark,
        }
    }

    /// The end of the run of graphemes that are like the one at `offset`.
    pub fn run_end(self, text: &str, offset: usize) -> usize {
        let class = at(text, offset).map(|first| self.class(first));
        forward_while(text, offset, |character| Some(self.class(character)) == class)
    }

    /// The start of the run of graphemes that are like the one at `offset`.
    pub fn run_start(self, text: &str, offset: usize) -> usize {
        let class = at(text, offset).map(|first| self.class(first));
        backward_while(text, offset, |character| Some(self.class(character)) == class)
    }
}

/// vi's `f`, `F`, `t` and `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Find {
    pub forward: bool,
    pub stop_short: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    /// As far as Backspace erases, which in some scripts is one mark of a character.
    Erase,
    Right,
    RowStart,
    FirstNonBlank,
    RowEnd,
    Column,
    Up,
    Down,
    /// To the start of an emacs word.
    WordBack,
    /// To the end of an emacs word.
    WordForward,
    ViBack(Word),
    ViForward(Word),
    /// As `ViForward`, but short of the last blanks: the reach of `cw`.
    ViChange(Word),
    ViEnd(Word),
    Find(Find, char),
    Bracket,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub offset: usize,
    /// An operator reaches to the end of the grapheme at `offset`.
    pub inclusive: bool,
}

/// Where `motion`, made `count` times from `cursor`, ends. `None` when it cannot be made at all.
pub fn resolve(text: &str, cursor: usize, motion: Motion, count: usize) -> Option<Target> {
    resolve_with(text, cursor, motion, count, None)
}

/// As [`resolve`], with other marks in words than the usual ones.
pub fn resolve_with(
    text: &str,
    cursor: usize,
    motion: Motion,
    count: usize,
    marks: Option<WordMarks>,
) -> Option<Target> {
    let emacs_marks = marks.unwrap_or_else(|| WordMarks::new(WordMarks::EMACS));
    let in_emacs_word = |character| emacs_marks.in_word(character);
    let own = |word| marks.filter(|_| word == Word::Small).map_or(word, Word::With);
    let blanks_after = |offset| forward_while(text, offset, char::is_whitespace);
    let offset = match motion {
        Motion::Left | Motion::Erase | Motion::WordBack | Motion::ViBack(_) if cursor == 0 => return None,
        Motion::Right | Motion::WordForward | Motion::ViEnd(_) if cursor == text.len() => return None,
        Motion::ViForward(_) | Motion::ViChange(_) if next(text, cursor) == text.len() => return None,
        Motion::Column if text.is_empty() => return None,
        Motion::Left => backward(text, cursor, count),
        Motion::Erase => repeat(cursor, count, |offset| erased(text, offset)),
        Motion::Right => forward(text, cursor, count),
        Motion::RowStart => row_start(text, cursor),
        Motion::FirstNonBlank => {
            forward_while(text, row_start(text, cursor), |blank| blank.is_whitespace() && blank != '\n')
        }
        Motion::RowEnd => row_end(text, cursor),
        Motion::Column => {
            let row = row(text, cursor);
            forward(&text[..row.end], row.start, count.saturating_sub(1))
        }
        Motion::Up | Motion::Down => other_row(text, cursor, motion == Motion::Down, count)?,
        Motion::WordBack => repeat(cursor, count, |offset| {
            backward_while(text, backward_while(text, offset, |gap| !in_emacs_word(gap)), in_emacs_word)
        }),
        Motion::WordForward => repeat(cursor, count, |offset| {
            forward_while(text, forward_while(text, offset, |gap| !in_emacs_word(gap)), in_emacs_word)
        }),
        Motion::ViBack(word) => repeat(cursor, count, |offset| {
            own(word).run_start(text, previous(text, backward_while(text, offset, char::is_whitespace)))
        }),
        Motion::ViForward(word) => repeat(cursor, count, |offset| blanks_after(own(word).run_end(text, offset))),
        Motion::ViChange(word) => own(word)
            .run_end(text, resolve(text, cursor, Motion::ViForward(own(word)), count.saturating_sub(1))?.offset),
        Motion::ViEnd(word) => {
            previous(text, repeat(next(text, cursor), count, |offset| own(word).run_end(text, blanks_after(offset))))
        }
        Motion::Find(find, wanted) => find_character(text, cursor, find, wanted, count)?,
        Motion::Bracket => matching_bracket(text, cursor)?,
    };
    let inclusive = matches!(motion, Motion::ViEnd(_) | Motion::Bracket | Motion::Find(Find { forward: true, .. }, _));
    Some(Target { offset, inclusive })
}

/// The same screen column, `count` rows away or as far as there are rows.
fn other_row(text: &str, cursor: usize, down: bool, count: usize) -> Option<usize> {
    let here = row_start(text, cursor);
    let start = repeat(here, count, |start| match down {
        true => Some(row_end(text, start) + 1).filter(|&below| below <= text.len()).unwrap_or(start),
        false => row_start(text, start.saturating_sub(1)),
    });
    if start == here {
        return None;
    }
    let end = row_end(text, start);
    let (column, mut reached) = (width(&text[here..cursor]), 0);
    let beyond = text[start..end].grapheme_indices(true).find(|(_, grapheme)| {
        reached += width(grapheme);
        reached > column
    });
    Some(beyond.map_or(end, |(offset, _)| start + offset))
}

fn find_character(text: &str, cursor: usize, find: Find, wanted: char, count: usize) -> Option<usize> {
    let skipped = count.checked_sub(1)?;
    if find.forward {
        let from = next(text, cursor);
        let found = from + text[from..].match_indices(wanted).nth(skipped)?.0;
        Some(if find.stop_short { previous(text, found) } else { found })
    } else {
        let found = text[..cursor].rmatch_indices(wanted).nth(skipped)?.0;
        Some(if find.stop_short { next(text, found) } else { found })
    }
}

/// The partner of the first bracket at or after the cursor.
fn matching_bracket(text: &str, cursor: usize) -> Option<usize> {
    let start = cursor + text[cursor..].find(['(', ')', '[', ']', '{', '}'])?;
    let bracket = text.as_bytes()[start];
    let pair = [*b"()", *b"[]", *b"{}"].into_iter().find(|pair| pair.contains(&bracket))?;
    if bracket == pair[0] { closing_bracket(text, start + 1, pair) } else { opening_bracket(text, start, pair) }
}

/// The first bracket from `offset` on that closes one opened before it.
pub fn closing_bracket(text: &str, offset: usize, [open, close]: [u8; 2]) -> Option<usize> {
    unmatched(text, offset..text.len(), close, open)
}

/// The last bracket before `offset` that is still open there.
pub fn opening_bracket(text: &str, offset: usize, [open, close]: [u8; 2]) -> Option<usize> {
    unmatched(text, (0..offset).rev(), open, close)
}

fn unmatched(text: &str, mut offsets: impl Iterator<Item = usize>, wanted: u8, partner: u8) -> Option<usize> {
    let mut depth = 1_usize;
    offsets.find(|&offset| {
        let byte = text.as_bytes()[offset];
        depth = depth + usize::from(byte == partner) - usize::from(byte == wanted);
        depth == 0
    })
}
