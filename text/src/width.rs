//! How many columns text takes on a terminal.

use unicode_width::UnicodeWidthChar;

/// The columns of one character, as `wcwidth` and the terminals that follow it count them. A control has none.
///
/// `unicode-width` gives none to whatever extends a grapheme, but terminals give a cell to each mark that takes room.
pub fn char_width(character: char) -> usize {
    match u32::from(character) {
        // Vowel signs, length marks and viramas that stand beside their letter.
        0x9be | 0x9d7 | 0xb3e | 0xb57 | 0xbbe | 0xbd7 | 0xcc0 | 0xcc2 | 0xcc7 | 0xcc8 | 0xcca | 0xccb | 0xcd5 => 1,
        0xcd6 | 0xd3e | 0xd57 | 0xdcf | 0xddf | 0x1715 | 0x1734 | 0x1b35 | 0x1b3b | 0x1b3d | 0x1b43 | 0x1b44 => 1,
        0x1baa | 0x1bf2 | 0x1bf3 | 0xa953 | 0xa9c0 | 0x111c0 | 0x11235 | 0x1133e | 0x1134d | 0x11357 | 0x114b0 => 1,
        0x114bd | 0x115af | 0x116b6 | 0x11930 | 0x1193d | 0x1d165 | 0x1d166 | 0x1d16d..=0x1d172 => 1,
        // Signs that are written before their letter.
        0x605 | 0x70f | 0x890 | 0x891 | 0x8e2 | 0xd4e | 0x111c2 | 0x111c3 | 0x1193f | 0x11941 | 0x11d46 => 1,
        0x11a84..=0x11a89 => 1,
        // The soft hyphen, two Khmer ligatures, a Devanagari caret, and the half-width filler and voicing marks.
        0xad | 0x17a4 | 0x17d8 | 0xa8fa | 0xffa0 | 0xff9e | 0xff9f => 1,
        // Tone and reading marks, the Hangul filler, and numbers on black squares.
        0x302e | 0x302f | 0x16ff0 | 0x16ff1 | 0x3164 | 0x3248..=0x324f => 2,
        // Joiners and format controls.
        0x2d7f | 0xfff9..=0xfffb | 0x13430..=0x1343f => 0,
        _ => character.width().unwrap_or(0),
    }
}

/// The columns of all the characters, added up.
pub fn width(text: &str) -> usize {
    text.chars().map(char_width).sum()
}
