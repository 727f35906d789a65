//! The `strvis` escapes of libedit's history files, as in `ls\040-l`.

/// The first line of such a file.
pub const HEADER: &str = "_HiStOrY_V2_";

/// Appends `text` with white space, backslashes, controls and bytes that are not UTF-8 escaped.
pub fn encode(text: &[u8], output: &mut Vec<u8>) {
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            let mut buffer = [0; 4];
            let bytes = character.encode_utf8(&mut buffer).as_bytes();
            if character.is_control() || matches!(character, ' ' | '\\' | '\u{feff}') {
                bytes.iter().for_each(|&byte| escape(byte, output));
            } else {
                output.extend_from_slice(bytes);
            }
        }
        chunk.invalid().iter().for_each(|&byte| escape(byte, output));
    }
}

fn escape(byte: u8, output: &mut Vec<u8>) {
    output.push(b'\\');
    if matches!(byte, 0 | b'\t' | b'\n' | b' ' | b'\\' | 0xa0) {
        return output.extend([byte >> 6, byte >> 3 & 7, byte & 7].map(|digit| b'0' + digit));
    }
    if !byte.is_ascii() {
        output.push(b'M');
    }
    let low = byte & 0x7f;
    output.extend(if low.is_ascii_control() { [b'^', low ^ 0x40] } else { [b'-', low] });
}

/// Whether a line is the header, or has an escape that may stand for a byte beyond ASCII.
pub(crate) fn may_hide_text(line: &[u8]) -> bool {
    let is_high = |at: usize| matches!(line.get(at + 1), Some(b'M' | b'2' | b'3'));
    line == HEADER.as_bytes() || memchr::memchr_iter(b'\\', line).any(is_high)
}

/// The bytes that one line stands for; None if an escape is malformed or cut short.
pub fn decode(mut line: &[u8]) -> Option<Vec<u8>> {
    let mut text = Vec::with_capacity(line.len());
    while let Some(at) = memchr::memchr(b'\\', line) {
        text.extend_from_slice(&line[..at]);
        line = unescape(&line[at + 1..], &mut text)?;
    }
    text.extend_from_slice(line);
    Some(text)
}

/// Appends what the escape at the start of `rest`, after its backslash, stands for. Gives what follows it.
fn unescape<'a>(rest: &'a [u8], text: &mut Vec<u8>) -> Option<&'a [u8]> {
    let control = |letter: u8| if letter == b'?' { 0x7f } else { letter & 0x1f };
    let (byte, rest) = match rest {
        // libedit writes the ideographic space as the two halves of its code point.
        [b'-', b'0', b'\\', b'^', b'@', rest @ ..] => {
            text.extend_from_slice("\u{3000}".as_bytes());
            return Some(rest);
        }
        [b'$', rest @ ..] => return Some(rest),
        [b'M', b'-', low, rest @ ..] => (low | 0x80, rest),
        [b'M', b'^', letter, rest @ ..] => (control(*letter) | 0x80, rest),
        [b'^', letter, rest @ ..] => (control(*letter), rest),
        [b'0'..=b'7', ..] => number(rest, 8, 3)?,
        [b'x', rest @ ..] => number(rest, 16, 2)?,
        [b'M' | b'^', ..] | [] => return None,
        [letter, rest @ ..] => (named(*letter)?, rest),
    };
    text.push(byte);
    Some(rest)
}

fn number(bytes: &[u8], radix: u32, most_digits: usize) -> Option<(u8, &[u8])> {
    let length = bytes.iter().take(most_digits).take_while(|&&byte| char::from(byte).is_digit(radix)).count();
    let (digits, rest) = bytes.split_at(length);
    Some((u8::from_str_radix(std::str::from_utf8(digits).ok()?, radix).ok()?, rest))
}

fn named(letter: u8) -> Option<u8> {
    Some(match letter {
        b'a' => 0x07,
        b'b' => 0x08,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'r' => b'\r',
        b'E' => 0x1b,
        b's' => b' ',
        _ => return letter.is_ascii_graphic().then_some(letter),
    })
}
