//! How editrc writes keys: `^A`, `M-x`, `\e`, `\033` and `\U+00E9`.

use std::fmt::Write;
use std::str::Chars;

use crate::input::ESCAPE;

/// A word in a message is cut after this many characters.
const QUOTED_LENGTH: usize = 60;

pub fn parse(word: &str) -> Result<String, String> {
    let mut keys = String::new();
    let mut rest = word.chars();
    while let Some(character) = rest.next() {
        let key = match character {
            '^' => rest.next().map(control).ok_or(r"`^` needs a character after it; write \^ in quotes for a caret"),
            '\\' => escaped(&mut rest),
            'M' if rest.as_str().len() > 1 && rest.as_str().starts_with('-') => {
                rest.next();
                Ok(ESCAPE)
            }
            other => Ok(other),
        };
        keys.push(key.map_err(|cause| format!("in {}, {cause}", quoted(word)))?);
    }
    Ok(keys)
}

fn control(character: char) -> char {
    if character == '?' { '\x7f' } else { char::from(character as u8 & 0x9f) }
}

fn escaped(rest: &mut Chars<'_>) -> Result<char, &'static str> {
    let text = rest.as_str();
    Ok(match rest.next().ok_or("a backslash needs a character after it")? {
        'a' => '\x07',
        'b' => '\x08',
        'e' => ESCAPE,
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        '0'..='7' => {
            let (digits, after) = text.split_at(text.chars().take(3).take_while(|digit| digit.is_digit(8)).count());
            *rest = after.chars();
            u8::from_str_radix(digits, 8).map_err(|_| r"an octal escape ends at \377")?.into()
        }
        'U' => {
            let problem = r"\U+ needs the four or five hexadecimal digits of a character, in capitals";
            let text = rest.as_str().strip_prefix('+').ok_or(problem)?;
            let length = text.chars().take(5).take_while(|digit| matches!(digit, '0'..='9' | 'A'..='F')).count();
            let (digits, after) = text.split_at(length);
            *rest = after.chars();
            u32::from_str_radix(digits, 16).ok().filter(|_| length >= 4).and_then(char::from_u32).ok_or(problem)?
        }
        other => other,
    })
}

/// Writes keys for a listing, with no control character left in them.
pub fn show(keys: &str) -> String {
    let mut shown = String::new();
    for key in keys.chars() {
        match key {
            '\0'..='\x1f' | '\x7f' => shown.extend(['^', char::from(key as u8 ^ 0x40)]),
            '\u{80}'..='\u{9f}' => _ = write!(shown, "\\{:o}", key as u8),
            other => shown.push(other),
        }
    }
    shown
}

/// A user's word as a message shows it.
pub fn quoted(word: &str) -> String {
    match word.char_indices().nth(QUOTED_LENGTH) {
        Some((end, _)) => format!("`{}...`", show(&word[..end])),
        None => format!("`{}`", show(word)),
    }
}
