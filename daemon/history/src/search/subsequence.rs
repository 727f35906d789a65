//! Tests a text for several scattered words in one pass, with no branch that depends on the text.

/// Each word has a bit for each of its letters and one more. One of them is set: that of the letter to be found next.
pub struct Subsequences {
    /// For each byte, the letters that it matches.
    matching: [u64; 256],
    start: u64,
    end: u64,
}

impl Subsequences {
    /// None unless there are words, all ASCII, and they fit. Case matters in a word that has a capital.
    pub fn new<'a>(words: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut subsequences = Self { matching: [0; 256], start: 0, end: 0 };
        let mut bits = (0..u64::BITS).map(|bit| 1 << bit);
        for word in words {
            let any_case = !word.bytes().any(|byte| byte.is_ascii_uppercase());
            let mut bit = bits.next().filter(|_| word.is_ascii())?;
            subsequences.start |= bit;
            for byte in word.bytes() {
                subsequences.matching[usize::from(byte)] |= bit;
                subsequences.matching[usize::from(if any_case { byte.to_ascii_uppercase() } else { byte })] |= bit;
                bit = bits.next()?;
            }
            subsequences.end |= bit;
        }
        (subsequences.start != 0).then_some(subsequences)
    }

    pub fn is_in(&self, text: &[u8]) -> bool {
        // Adding a bit to itself moves it on to the next letter.
        text.iter().fold(self.start, |next, &byte| next + (next & self.matching[usize::from(byte)])) == self.end
    }
}
