//! Finds the end of an escape sequence from the terminal, whether or not any key is bound to it.

pub const ESCAPE: char = '\x1b';
/// No key sends more characters than this, and nobody types so many in one burst.
pub const LONGEST_KEY: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// The Esc starts no sequence.
    Plain,
    /// More characters will tell.
    Partial,
    /// A reply if its end comes at once, and otherwise keys, such as Alt-P and what was typed after it.
    Doubtful,
    /// A sequence of this many characters, with its Esc.
    Whole(usize),
    /// This many characters are no key: a string that the terminal sent in reply, or a sequence that broke off.
    Noise(usize),
}

/// Looks at the characters that follow an Esc.
pub fn frame(mut after_escape: impl Iterator<Item = char>) -> Framing {
    match after_escape.next() {
        None => Framing::Partial,
        Some(introducer @ ('[' | 'O')) => control_sequence(introducer, after_escape),
        Some(introducer @ (']' | 'P' | '_' | '^' | 'X')) => control_string(introducer, after_escape),
        Some(_) => Framing::Plain,
    }
}

/// CSI and SS3: parameters, then one final character.
fn control_sequence(introducer: char, mut body: impl Iterator<Item = char>) -> Framing {
    let mut length = 2;
    let mut only_digits = true;
    loop {
        let Some(character) = body.next() else { return Framing::Partial };
        let first = length == 2 && introducer == '[';
        match character {
            // An old-style mouse report, and a function key of the Linux console.
            'M' if first => return fixed_tail(body, 3),
            '[' if first => return fixed_tail(body, 1),
            // rxvt ends shifted keys with a character that is elsewhere an intermediate.
            '$' if only_digits => return Framing::Whole(length + 1),
            '@'..='~' => return Framing::Whole(length + 1),
            ' '..='?' => only_digits &= character.is_ascii_digit(),
            _ if length == 2 => return Framing::Plain,
            _ => return Framing::Noise(length),
        }
        length += 1;
    }
}

fn fixed_tail(body: impl Iterator<Item = char>, wanted: usize) -> Framing {
    let mut length = 3;
    for character in body.take(wanted) {
        if character < ' ' {
            return Framing::Noise(length);
        }
        length += 1;
    }
    if length == 3 + wanted { Framing::Whole(length) } else { Framing::Partial }
}

/// OSC, DCS, APC, PM and SOS: any text, and then `Esc \` or a bell.
fn control_string(introducer: char, mut body: impl Iterator<Item = char>) -> Framing {
    let (mut length, mut start) = (2, [0; 4]);
    let stop = loop {
        match body.next() {
            Some(character) if character >= ' ' && character != '\x7f' => {
                start.get_mut(length - 2).into_iter().for_each(|byte| *byte = character.min('\x7f') as u8);
                length += 1;
            }
            stop => break stop,
        }
    };
    let is_reply = length > LONGEST_KEY || starts_reply(introducer, start);
    match (stop, body.next()) {
        (Some(ESCAPE), Some('\\')) if length > 2 => Framing::Noise(length + 2),
        (Some('\x07'), _) if is_reply || introducer == ']' && length > 2 => Framing::Noise(length + 1),
        (None, _) | (Some(ESCAPE), None) if is_reply => Framing::Partial,
        (None, _) | (Some(ESCAPE), None) => Framing::Doubtful,
        _ if is_reply => Framing::Noise(length),
        _ => Framing::Plain,
    }
}

/// The starts of the replies that terminals are known to give, whose rest is worth a long wait.
fn starts_reply(introducer: char, start: [u8; 4]) -> bool {
    matches!(
        (introducer, start),
        (']', [b'0'..=b'9', ..])
            | ('P', [b'>' | b'!', b'|', ..] | [b'0'..=b'2', b'$' | b'+', b'r' | b'u', _] | [b'@', b'k', b'i', b't'])
            | ('_', [b'G', b'i' | b'I', b'=', _])
    )
}

/// Whether a whole sequence tells of the mouse, the focus or the terminal itself, and not of a key.
pub fn is_report(sequence: &str) -> bool {
    let Some(body) = sequence.strip_prefix("\x1b[") else { return false };
    let has_parameters = body.starts_with(|first: char| first.is_ascii_digit());
    body.starts_with(['<', '=', '>', '?', 'M'])
        || matches!(body, "I" | "O" | "200~" | "201~")
        || has_parameters && body.ends_with(['M', 'R', 'c', 'n', 't', 'w', 'x', 'y', '{'])
}
