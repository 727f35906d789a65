//! Key sequences as a program spells them: `\C-x`, `\M-x`, `\e`, `\033`.

use std::ffi::c_int;

use crate::boundary::count;
use crate::readline::editor::settings;
use crate::readline::memory::Str;

pub const ESCAPE: u8 = 0x1b;
const DELETE: u8 = 0x7f;

/// Meta is Esc before the key.
pub fn parse(mut text: &[u8]) -> Vec<u8> {
    let (mut keys, mut is_control) = (Vec::new(), false);
    loop {
        let (key, length) = match text {
            [] => return keys,
            [b'\\', modifier @ (b'C' | b'M'), b'-', rest @ ..] => {
                is_control |= *modifier == b'C';
                keys.extend((*modifier == b'M').then_some(ESCAPE));
                text = rest;
                continue;
            }
            [b'\\', b'0'..=b'7', ..] => number(text, 1, 8, 3),
            [b'\\', b'x', digit, ..] if digit.is_ascii_hexdigit() => number(text, 2, 16, 2),
            [b'\\', letter, ..] => {
                let known = b"abdefnrtv".iter().position(|known| known == letter);
                (known.map_or(*letter, |index| b"\x07\x08\x7f\x1b\x0c\n\r\t\x0b"[index]), 2)
            }
            [plain, ..] => (*plain, 1),
        };
        keys.push(match std::mem::take(&mut is_control) {
            true if key == b'?' => DELETE,
            true => key & 0x1f,
            false => key,
        });
        text = &text[length..];
    }
}

/// The byte whose digits follow `start`, and where they end.
fn number(text: &[u8], start: usize, radix: u32, most: usize) -> (u8, usize) {
    let digits = text[start..].iter().take(most).map_while(|&digit| char::from(digit).to_digit(radix));
    digits.fold((0, start), |(value, end), digit| (value.wrapping_mul(radix as u8).wrapping_add(digit as u8), end + 1))
}

pub fn spell(keys: &[u8]) -> String {
    let spelled = |&key: &u8| match key {
        ESCAPE => r"\e".into(),
        DELETE => r"\C-?".into(),
        0x1c => r"\C-\\".into(),
        0..0x20 => format!(r"\C-{}", char::from(key ^ 0x40).to_ascii_lowercase()),
        b'\\' | b'"' => format!(r"\{}", char::from(key)),
        0x80.. => format!(r"\{key:03o}"),
        _ => char::from(key).to_string(),
    };
    keys.iter().map(spelled).collect()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rl_translate_keyseq(text: Str, result: *mut u8, length: &mut c_int) -> c_int {
    let mut keys = parse(text.bytes());
    *length = count(keys.len());
    keys.push(0);
    // SAFETY: by the interface, there is room for as many bytes as the text has.
    unsafe { result.copy_from(keys.as_ptr(), keys.len()) };
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_untranslate_keyseq(key: c_int) -> Str {
    settings::keep(Some(spell(&[key as u8])))
}
