//! Letters without their case and accents, and which of them a text has, in 32 bits. Most lines that a query cannot
//! match fail this test.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use unicode_normalization::char::decompose_canonical;

/// The accents of Latin, Greek and Cyrillic. Other scripts' marks are letters in their own right.
const ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36f}';
/// Letters that people type as another, although Unicode does not take them apart.
const VARIANTS: (&str, &str) = ("ØøŁłĐđĦħıς", "OoLlDdHhiσ");
const BEYOND_ASCII: u32 = 1 << 31;

/// For each character that may have an accent, its bare letter, and that in lower case.
static BARE: LazyLock<Vec<[char; 2]>> =
    LazyLock::new(|| ('\0'..'\u{2000}').map(without_accent).map(|bare| [bare, lower(bare)]).collect());

/// A bit for each letter, in either case. The digits share five.
static BITS: [u32; 256] = {
    let mut bits = [BEYOND_ASCII; 256];
    let mut byte = 0_u8;
    while byte.is_ascii() {
        bits[byte as usize] = match byte.to_ascii_lowercase() {
            letter @ b'a'..=b'z' => 1 << (letter - b'a'),
            b'0'..=b'9' => 1 << (26 + byte % 5),
            _ => 0,
        };
        byte += 1;
    }
    bits
};

#[derive(Clone, Copy, Default)]
pub struct Letters(u32);

impl Letters {
    pub fn of(text: &str) -> Self {
        let bits = text.bytes().fold(0, |bits, byte| bits | BITS[usize::from(byte)]);
        if bits & BEYOND_ASCII == 0 {
            return Self(bits);
        }
        let bit = |letter: char| if letter.is_ascii() { BITS[letter as usize] } else { 1 << (letter as u32 % 31) };
        Self(text.chars().filter_map(|letter| bare_letter(letter, false)).fold(bits, |bits, letter| bits | bit(letter)))
    }

    pub fn are_ascii(self) -> bool {
        self.0 & BEYOND_ASCII == 0
    }

    pub fn include(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    pub fn include_all_but_one(self, other: Self) -> bool {
        let missing = other.0 & !self.0 & !BEYOND_ASCII;
        missing & missing.wrapping_sub(1) == 0
    }
}

/// None for an accent that stands by itself.
pub fn bare_letter(letter: char, keep_case: bool) -> Option<char> {
    match BARE.get(letter as usize) {
        _ if ACCENTS.contains(&letter) => None,
        Some(bare) => Some(bare[usize::from(!keep_case)]),
        None if keep_case || !letter.is_uppercase() => Some(letter),
        None => Some(lower(letter)),
    }
}

/// The text with each character as [`bare_letter`] gives it.
pub fn bare_text(text: &str, keep_case: bool) -> Cow<'_, str> {
    // Unlike `any`, this does not stop early, so it is compiled to vector instructions.
    let has_capital = || text.bytes().fold(false, |seen, byte| seen | byte.is_ascii_uppercase());
    if !text.is_ascii() {
        text.chars().filter_map(|letter| bare_letter(letter, keep_case)).collect()
    } else if !keep_case && has_capital() {
        text.to_ascii_lowercase().into()
    } else {
        text.into()
    }
}

fn without_accent(letter: char) -> char {
    let (mut base, mut only_accents) = (None, true);
    decompose_canonical(letter, |part| match base {
        None => base = Some(part),
        Some(_) => only_accents &= ACCENTS.contains(&part),
    });
    let base = base.filter(|_| only_accents).unwrap_or(letter);
    VARIANTS.0.chars().zip(VARIANTS.1.chars()).find(|&(variant, _)| variant == base).map_or(base, |(_, usual)| usual)
}

fn lower(letter: char) -> char {
    letter.to_lowercase().next().unwrap_or(letter)
}
