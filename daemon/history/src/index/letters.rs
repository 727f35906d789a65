//! Which letters and digits a text has, in 32 bits. Most lines that a fuzzy query cannot match fail this test.

#[derive(Clone, Copy, Default)]
pub struct Letters(u32);

/// A bit for each letter, in either case. The digits share six.
static BITS: [u32; 256] = {
    let mut bits = [0; 256];
    let mut byte = 0_u8;
    while byte.is_ascii() {
        bits[byte as usize] = match byte.to_ascii_lowercase() {
            letter @ b'a'..=b'z' => 1 << (letter - b'a'),
            b'0'..=b'9' => 1 << (26 + byte % 6),
            _ => 0,
        };
        byte += 1;
    }
    bits
};

impl Letters {
    pub fn of(text: &str) -> Self {
        Self(text.bytes().fold(0, |bits, byte| bits | BITS[usize::from(byte)]))
    }

    pub fn include(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}
