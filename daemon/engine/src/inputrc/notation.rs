//! How inputrc writes keys: `Control-a` and `Meta-Rubout`, or in quotes `\C-a`, `\M-x`, `\e` and `\033`.

use std::fmt::Write;

use crate::editrc::notation::quoted;
use crate::input::ESCAPE;

const KEY_NAMES: &[(&str, char)] = &[
    ("del", '\x7f'),
    ("esc", ESCAPE),
    ("escape", ESCAPE),
    ("lfd", '\n'),
    ("newline", '\n'),
    ("ret", '\r'),
    ("return", '\r'),
    ("rubout", '\x7f'),
    ("space", ' '),
    ("spc", ' '),
    ("tab", '\t'),
];

const ESCAPES: &[(u8, u8)] = &[
    (b'a', 0x07),
    (b'b', 0x08),
    (b'd', 0x7f),
    (b'e', 0x1b),
    (b'f', 0x0c),
    (b'n', b'\n'),
    (b'r', b'\r'),
    (b't', b'\t'),
    (b'v', 0x0b),
];

fn control(byte: u8) -> u8 {
    if byte == b'?' { 0x7f } else { byte & 0x1f }
}

/// A key by its name, after any of `Control-`, `C-`, `Ctrl-`, `Meta-` and `M-`.
pub fn parse_name(name: &str) -> Result<String, String> {
    let (mut rest, mut is_control, mut keys) = (name, false, String::new());
    while let Some((prefix, after)) = rest.split_once('-').filter(|(_, after)| !after.is_empty()) {
        match prefix.to_ascii_lowercase().as_str() {
            "control" | "ctrl" | "c" => is_control = true,
            "meta" | "m" => keys = ESCAPE.into(),
            _ => break,
        }
        rest = after;
    }
    let named = KEY_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(rest)).map(|&(_, key)| key);
    let key = named.or_else(|| crate::keymap::single(rest)).filter(|key| key.is_ascii() || !is_control);
    let key = key.ok_or_else(|| format!("no key is named {}; a sequence of keys needs double quotes", quoted(name)))?;
    keys.push(if is_control { control(key as u8).into() } else { key });
    Ok(keys)
}

/// What is inside the quotes that `text` starts with, and what follows them.
pub fn split_quoted(text: &str) -> Result<(&str, &str), String> {
    let quote = text.as_bytes()[0];
    let mut escaped = false;
    let length = text.bytes().skip(1).position(|byte| {
        let closes = byte == quote && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    length.map(|length| (&text[1..=length], &text[length + 2..])).ok_or_else(|| "a quote is not closed".into())
}

/// Keys as they are written in quotes. Escapes give bytes; one beyond ASCII that is no part of UTF-8 is a key with Alt.
pub fn parse(text: &str) -> String {
    let (mut rest, mut bytes, mut is_control) = (text.as_bytes(), Vec::new(), false);
    while let [first, after @ ..] = rest {
        let (byte, after) = match (first, after) {
            (b'\\', [modifier @ (b'C' | b'M'), b'-', after @ ..]) if !after.is_empty() => {
                is_control |= *modifier == b'C';
                bytes.extend((*modifier == b'M').then_some(ESCAPE as u8));
                rest = after;
                continue;
            }
            (b'\\', [b'0'..=b'7', ..]) => number(after, 8, 3),
            (b'\\', [b'x', digit, ..]) if digit.is_ascii_hexdigit() => number(&after[1..], 16, 2),
            (b'\\', [letter, after @ ..]) => {
                (ESCAPES.iter().find(|(known, _)| known == letter).map_or(*letter, |&(_, byte)| byte), after)
            }
            _ => (*first, after),
        };
        bytes.push(if std::mem::take(&mut is_control) && byte.is_ascii() { control(byte) } else { byte });
        rest = after;
    }
    let mut keys = String::new();
    for chunk in bytes.utf8_chunks() {
        keys.push_str(chunk.valid());
        keys.extend(chunk.invalid().iter().flat_map(|byte| [ESCAPE, char::from(byte & 0x7f)]));
    }
    keys
}

fn number(text: &[u8], radix: u32, longest: usize) -> (u8, &[u8]) {
    let digits = text.iter().take(longest).map_while(|&byte| char::from(byte).to_digit(radix));
    let (value, length) = digits.fold((0, 0), |(value, length), digit| (value * radix + digit, length + 1));
    (value as u8, &text[length..])
}

/// Writes keys as [`parse`] reads them, with no control character left in them.
pub fn show(keys: &str) -> String {
    let mut shown = String::new();
    for key in keys.chars() {
        match key {
            ESCAPE => shown.push_str("\\e"),
            '\\' | '"' => shown.extend(['\\', key]),
            '\x1c' => shown.push_str("\\C-\\\\"),
            '\0'..='\x1f' | '\x7f' => _ = write!(shown, "\\C-{}", char::from(key as u8 ^ 0x40).to_ascii_lowercase()),
            '\u{80}'..='\u{9f}' => _ = write!(shown, "\\302\\{:o}", key as u8),
            other => shown.push(other),
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_read_in_each_spelling() {
        assert_eq!(
            parse(r#"\C-a\M-\C-h\C-\M-h\e\101\x42\\\"\d\C-?é\303\251\341\q"#),
            "\x01\x1b\x08\x1b\x08\x1bAB\\\"\x7f\x7féé\x1baq"
        );
        let names = ["Control-o", "M-C-H", "Meta-Rubout", "TAB", "C--", "é"].map(|name| parse_name(name).unwrap());
        assert_eq!(names, ["\x0f", "\x1b\x08", "\x1b\x7f", "\t", "\r", "é"]);
    }

    #[test]
    fn what_is_shown_reads_back() {
        let keys: String = ('\0'..='\u{ff}').collect();
        assert_eq!(parse(&show(&keys)), keys);
    }
}
