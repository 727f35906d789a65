//! The twelve bytes that each side sends first. Their layout is the same in every version.

use std::fmt;

const MAGIC: [u8; 4] = *b"EDTD";

/// The length of a greeting.
pub const LENGTH: usize = 12;

/// The first version in which a refusal names its request.
pub const NUMBERED_REFUSALS: u32 = 2;

/// The protocol versions that one side speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Versions {
    pub lowest: u32,
    pub highest: u32,
}

impl Versions {
    /// What this build speaks.
    pub const OURS: Self = Self { lowest: 1, highest: 2 };

    pub fn to_bytes(self) -> [u8; LENGTH] {
        let mut bytes = [0; LENGTH];
        bytes[..4].copy_from_slice(&MAGIC);
        bytes[4..8].copy_from_slice(&self.lowest.to_le_bytes());
        bytes[8..].copy_from_slice(&self.highest.to_le_bytes());
        bytes
    }

    /// `None` when the peer does not speak this protocol at all.
    pub fn from_bytes(bytes: &[u8; LENGTH]) -> Option<Self> {
        let number = |at: usize| u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        bytes.starts_with(&MAGIC).then(|| Self { lowest: number(4), highest: number(8) })
    }

    /// The highest version that both sides speak.
    pub fn agree(self, other: Self) -> Option<u32> {
        let version = self.highest.min(other.highest);
        (version >= self.lowest.max(other.lowest)).then_some(version)
    }
}

impl fmt::Display for Versions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.lowest == self.highest {
            write!(formatter, "version {}", self.lowest)
        } else {
            write!(formatter, "versions {} to {}", self.lowest, self.highest)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_greeting_is_fixed() {
        assert_eq!(&Versions::OURS.to_bytes(), b"EDTD\x01\0\0\0\x02\0\0\0");
        assert_eq!(Versions::from_bytes(b"EDTD\x02\0\0\0\x05\0\0\0"), Some(Versions { lowest: 2, highest: 5 }));
        assert_eq!(Versions::from_bytes(b"GET / HTTP/1"), None);
    }

    #[test]
    fn the_highest_common_version_wins() {
        let range = |lowest, highest| Versions { lowest, highest };
        assert_eq!(range(1, 3).agree(range(2, 5)), Some(3));
        assert_eq!(range(1, 1).agree(range(2, 5)), None);
    }
}
