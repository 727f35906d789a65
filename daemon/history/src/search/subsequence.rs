//! Tests a text for several scattered words in one pass, with no branch that depends on the text.

/// Each word has a bit for its start and one for each letter, which is set once the letters up to it have been found.
pub struct Subsequences {
    /// For each byte, the letters that it matches.
    matching: [u64; 256],
    starts: u64,
    /// The last letters of the words that must be there whole, and of those that may lack a letter.
    ends: u64,
    forgiven_ends: u64,
}

impl Subsequences {
    /// Takes each word with whether one of its letters may be missing. None unless there are words, all ASCII, and they
    /// fit. Case matters in a word that has a capital.
    pub fn new<'a>(words: impl Iterator<Item = (&'a str, bool)>) -> Option<Self> {
        let mut subsequences = Self { matching: [0; 256], starts: 0, ends: 0, forgiven_ends: 0 };
        let mut bits = (0..u64::BITS).map(|bit| 1 << bit);
        for (word, is_forgiven) in words {
            let any_case = !word.bytes().any(|byte| byte.is_ascii_uppercase());
            let mut bit = bits.next().filter(|_| word.is_ascii())?;
            subsequences.starts |= bit;
            for byte in word.bytes() {
                bit = bits.next()?;
                subsequences.matching[usize::from(byte)] |= bit;
                subsequences.matching[usize::from(if any_case { byte.to_ascii_uppercase() } else { byte })] |= bit;
            }
            *if is_forgiven { &mut subsequences.forgiven_ends } else { &mut subsequences.ends } |= bit;
        }
        (subsequences.starts != 0).then_some(subsequences)
    }

    pub fn is_in(&self, text: &[u8]) -> bool {
        let advance = |found: u64, byte: u8| found | ((found << 1) & self.matching[usize::from(byte)]);
        if self.forgiven_ends == 0 {
            return self.ends & !text.iter().fold(self.starts, |found, &byte| advance(found, byte)) == 0;
        }
        let (mut found, mut nearly) = (self.starts, self.starts | self.starts << 1);
        for &byte in text {
            found = advance(found, byte);
            nearly = advance(nearly, byte) | found << 1;
        }
        self.ends & !found == 0 && self.forgiven_ends & !nearly == 0
    }
}
