//! The other ways in which terminals spell keys: kitty's protocol, xterm's `modifyOtherKeys`, and the keypad's
//! application mode. We turn none of them on, but a program that died may have.

use super::Key;
use super::escape::ESCAPE;

const SHIFT: u32 = 1;
/// With Meta, which does the same.
const ALT: u32 = 2 | 32;
const CONTROL: u32 = 4;
const SUPER_OR_HYPER: u32 = 8 | 16;
const CAPS_LOCK: u32 = 64;
const NUM_LOCK: u32 = 128;
const RELEASE: u32 = 3;

/// kitty numbers the keys that have no character from here on, in Unicode's private area.
const FUNCTION_KEYS: std::ops::RangeInclusive<u32> = 57344..=63743;
const FIRST_KEYPAD_KEY: u32 = 57399;
const KEYPAD_CHARACTERS: &[u8] = b"0123456789./*-+\r=,";
/// The keypad's keys after those: the arrows, Page Up and Down, Home, End, Insert and Delete.
const KEYPAD_MOVES: [(u32, char); 10] =
    [(1, 'D'), (1, 'C'), (1, 'A'), (1, 'B'), (5, '~'), (6, '~'), (1, 'H'), (1, 'F'), (2, '~'), (3, '~')];

/// What a terminal in its usual modes sends for the same key, which is nothing for a release or a modifier alone.
/// `None` if the sequence is already that.
pub fn usual_keys(sequence: &str) -> Option<Vec<Key>> {
    let mut body = sequence.strip_prefix(ESCAPE)?.chars();
    let (introducer, last) = (body.next()?, body.next_back()?);
    let parameters = Some(Parameters(body.as_str())).filter(Parameters::are_numbers)?;
    let modifiers = |field| parameters.get(field, 0).unwrap_or(1).saturating_sub(1);
    match (introducer, last) {
        ('O', _) => Some(with_modifiers(keypad_character(last)?, modifiers(0) | modifiers(1))),
        ('[', _) if parameters.get(1, 1) == Some(RELEASE) => Some(Vec::new()),
        ('[', 'u') => Some(kitty_key(&parameters, modifiers(1)).unwrap_or_default()),
        ('[', '~') if parameters.get(0, 0) == Some(27) => {
            Some(with_modifiers(char::from_u32(parameters.get(2, 0)?)?, modifiers(1)))
        }
        ('[', '~' | 'A'..='F' | 'H' | 'P' | 'Q' | 'S') if parameters.get(1, 0).is_some() => {
            let usual = function_key(parameters.get(0, 0).unwrap_or(1), last, modifiers(1));
            (usual != sequence).then(|| vec![Key::Sequence(usual)])
        }
        _ => None,
    }
}

/// Fields between semicolons, each with parts between colons.
struct Parameters<'a>(&'a str);

impl Parameters<'_> {
    fn are_numbers(&self) -> bool {
        self.0.bytes().all(|byte| matches!(byte, b'0'..=b';'))
    }

    fn get(&self, field: usize, part: usize) -> Option<u32> {
        self.0.split(';').nth(field)?.split(':').nth(part)?.parse().ok()
    }

    fn character(&self, field: usize, part: usize) -> Option<char> {
        char::from_u32(self.get(field, part)?)
    }
}

fn keypad_character(last: char) -> Option<char> {
    match last {
        'I' | 'M' | 'j'..='y' => Some(char::from(last as u8 - 0x40)),
        'X' => Some('='),
        _ => None,
    }
}

/// `CSI key:shifted:latin ; modifiers:event ; text u`
fn kitty_key(parameters: &Parameters<'_>, modifiers: u32) -> Option<Vec<Key>> {
    let is_typed = modifiers & (ALT | CONTROL | SUPER_OR_HYPER) == 0;
    if is_typed && parameters.get(2, 0).is_some() {
        return Some((0..).map_while(|part| parameters.character(2, part)).map(Key::Char).collect());
    }
    let code = parameters.get(0, 0).filter(|&code| code != 0)?;
    if FUNCTION_KEYS.contains(&code) {
        let index = code.checked_sub(FIRST_KEYPAD_KEY)? as usize;
        if let Some(&character) = KEYPAD_CHARACTERS.get(index) {
            return Some(with_modifiers(character.into(), modifiers));
        }
        let &(number, last) = KEYPAD_MOVES.get(index - KEYPAD_CHARACTERS.len())?;
        return Some(vec![Key::Sequence(function_key(number, last, modifiers))]);
    }
    let key = char::from_u32(code)?;
    // Ctrl-C is the same key under a Russian layout.
    let latin = parameters.character(0, 2).filter(|_| !is_typed && !key.is_ascii());
    let shifted = parameters.character(0, 1).filter(|_| modifiers & SHIFT != 0 && !key.is_alphabetic());
    let is_locked = is_typed && key.is_alphabetic() && modifiers & CAPS_LOCK != 0;
    Some(with_modifiers(latin.or(shifted).unwrap_or(key), if is_locked { modifiers ^ SHIFT } else { modifiers }))
}

fn function_key(number: u32, last: char, modifiers: u32) -> String {
    match (modifiers & !(CAPS_LOCK | NUM_LOCK), last) {
        (0, '~') => format!("\x1b[{number}~"),
        (0, _) => format!("\x1b[{last}"),
        (held, _) => format!("\x1b[{number};{}{last}", held + 1),
    }
}

fn with_modifiers(mut character: char, modifiers: u32) -> Vec<Key> {
    if modifiers & SUPER_OR_HYPER != 0 {
        return Vec::new();
    }
    if modifiers & SHIFT != 0 && character.to_uppercase().len() == 1 {
        character = character.to_uppercase().next().unwrap_or(character);
    }
    if modifiers & CONTROL != 0 {
        character = with_control(character);
    }
    let key = match character {
        '\t' if modifiers & SHIFT != 0 => Key::Sequence("\x1b[Z".into()),
        '[' if modifiers & ALT != 0 => return vec![Key::Sequence("\x1b[".into())],
        ESCAPE => Key::LoneEscape,
        _ => Key::Char(character),
    };
    if modifiers & ALT != 0 { vec![Key::Char(ESCAPE), key] } else { vec![key] }
}

fn with_control(character: char) -> char {
    match character {
        '@'..='_' | 'a'..='z' | '~' | ' ' => char::from(character as u8 & 0x1f),
        '2' => '\0',
        '3'..='7' => char::from(character as u8 - b'3' + 0x1b),
        '8' | '?' => '\x7f',
        '/' | '-' => '\x1f',
        '\x7f' => '\x08',
        _ => character,
    }
}
