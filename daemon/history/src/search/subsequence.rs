//! Tests a text for several scattered words in one pass, with no branch that depends on the text.

/// How a text may hold a word, from the strictest way. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tolerance {
    Unbroken,
    Scattered,
    /// In one piece, but for two swapped letters.
    Swap,
    /// In one piece, but for a wrong, missing or extra letter.
    Edit,
}

/// Each word has a bit for its start and one for each letter, which says that the letters up to it have been found.
pub struct Subsequences {
    /// For each byte, the letters that it matches.
    matching: [u64; 256],
    starts: u64,
    ends: u64,
    /// The letters of the words that may have a swap, and of those that may have an edit.
    swappable: u64,
    editable: u64,
}

impl Subsequences {
    /// None unless there are words, all ASCII, and they fit. Case matters in a word that has a capital.
    pub fn new<'a>(words: impl Iterator<Item = (&'a str, Tolerance)>) -> Option<Self> {
        let mut subsequences = Self { matching: [0; 256], starts: 0, ends: 0, swappable: 0, editable: 0 };
        let mut bits = (0..u64::BITS).map(|bit| 1 << bit);
        for (word, tolerance) in words {
            let any_case = !word.bytes().any(|byte| byte.is_ascii_uppercase());
            let mut bit = bits.next().filter(|_| word.is_ascii())?;
            subsequences.starts |= bit;
            for byte in word.bytes() {
                bit = bits.next()?;
                subsequences.matching[usize::from(byte)] |= bit;
                subsequences.matching[usize::from(if any_case { byte.to_ascii_uppercase() } else { byte })] |= bit;
                subsequences.swappable |= if tolerance >= Tolerance::Swap { bit } else { 0 };
                subsequences.editable |= if tolerance >= Tolerance::Edit { bit } else { 0 };
            }
            subsequences.ends |= bit;
        }
        (subsequences.starts != 0).then_some(subsequences)
    }

    pub fn is_in(&self, text: &[u8]) -> bool {
        let masks = text.iter().map(|&byte| self.matching[usize::from(byte)]);
        // Each word has one bit set, and adding that to itself moves it on to the next letter.
        let advance = |scattered: u64, mask: u64| scattered + (scattered & (mask >> 1));
        if self.swappable == 0 {
            return masks.fold(self.starts, advance) == self.ends;
        }
        // Shift-and with one error. These are the starts of words that end here: exact, half-way through a swap, or wrong.
        let (mut exact, mut swapping, mut wrong) = (self.starts, 0, (self.starts << 1) & self.editable);
        let (mut scattered, mut nearly) = (self.starts, 0);
        for mask in masks {
            let next = ((exact << 1) & mask) | self.starts;
            let edited = (exact | ((exact | next) << 1)) & self.editable;
            wrong = ((wrong << 1) & mask) | (swapping & (mask << 1)) | edited;
            (swapping, exact) = ((exact << 2) & mask, next);
            (scattered, nearly) = (advance(scattered, mask), nearly | wrong);
        }
        self.ends & !(scattered | (nearly & self.swappable)) == 0
    }
}
