//! Our widths beside the C library's.

use std::ops::RangeInclusive;

use editd_tests::{Sandbox, has_program};

/// Prints `wcwidth` plus one as a digit for each code point, so 0 stands for one that is unassigned or a control.
const WCWIDTH: &str = "import ctypes, locale
locale.setlocale(locale.LC_ALL, '')
wcwidth = ctypes.CDLL(None).wcwidth
print(''.join(str(wcwidth(code) + 1) for code in range(0x110000)))";

/// Unicode 16 changed these, so the answer depends on the C library's age: trigrams, tally marks and an Ahom sign.
const CHANGED: [RangeInclusive<u32>; 5] =
    [0x2630..=0x2637, 0x268a..=0x268f, 0x1171e..=0x1171e, 0x1d300..=0x1d356, 0x1d360..=0x1d376];

#[test]
fn every_assigned_character_is_as_wide_as_wcwidth_says() {
    if !has_program("python3") {
        return;
    }
    let table = editd_tests::Output::of(Sandbox::new().command("python3").args(["-c", WCWIDTH]), b"").success();
    let known = table.trim_end().bytes().zip(0..).filter(|&(digit, _)| digit != b'0');
    let compared: Vec<_> = known.filter(|(_, code)| !CHANGED.iter().any(|range| range.contains(code))).collect();
    assert!(compared.len() > 200_000, "{}", compared.len());
    let differs = |&&(digit, code): &&(u8, u32)| {
        char::from_u32(code).is_some_and(|character| editd_text::char_width(character) != usize::from(digit - b'1'))
    };
    let wrong: Vec<_> = compared.iter().filter(differs).map(|(_, code)| format!("U+{code:04X}")).collect();
    assert_eq!(wrong, [""; 0]);
}
