//! Finds the end of an escape sequence from the terminal, whether or not any key is bound to it.

pub const ESCAPE: char = '\x1b';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// The Esc starts no sequence.
    Plain,
    /// More characters will tell.
    Partial,
    /// A sequence of this many characters, with its Esc.
    Whole(usize),
    /// This many characters began a sequence, and the next cannot go on with it.
    Broken(usize),
}

/// Looks at the characters that follow an Esc.
pub fn frame(mut after_escape: impl Iterator<Item = char>) -> Framing {
    match after_escape.next() {
        None => Framing::Partial,
        Some(introducer @ ('[' | 'O')) => control_sequence(introducer, after_escape),
        Some(']') => operating_system_command(after_escape),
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
            _ => return Framing::Broken(length),
        }
        length += 1;
    }
}

fn fixed_tail(body: impl Iterator<Item = char>, wanted: usize) -> Framing {
    let mut length = 3;
    for character in body.take(wanted) {
        if character < ' ' {
            return Framing::Broken(length);
        }
        length += 1;
    }
    if length == 3 + wanted { Framing::Whole(length) } else { Framing::Partial }
}

/// OSC: a number, any text, and then a bell or `Esc \`.
fn operating_system_command(mut body: impl Iterator<Item = char>) -> Framing {
    let mut length = 2;
    loop {
        match body.next() {
            None => return Framing::Partial,
            Some(first) if length == 2 && !first.is_ascii_digit() => return Framing::Plain,
            Some('\x07') => return Framing::Whole(length + 1),
            Some(ESCAPE) => {
                return match body.next() {
                    None => Framing::Partial,
                    Some('\\') => Framing::Whole(length + 2),
                    Some(_) => Framing::Broken(length),
                };
            }
            Some(control) if control < ' ' => return Framing::Broken(length),
            Some(_) => length += 1,
        }
    }
}
