//! The modifiers that can follow an event and its words, each after a colon.

use crate::scanner::{Scanner, find};
use crate::syntax::{Error, Memory, RESULT_BYTES, Syntax};
use crate::words;

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    First,
    All,
    FirstInEachWord,
}

/// Returns whether the line is only to be printed.
pub fn apply(
    scanner: &mut Scanner<'_>,
    text: &mut Vec<u8>,
    syntax: &Syntax<'_>,
    memory: &mut Memory,
) -> Result<bool, Error> {
    let (mut prints, mut quoting) = (false, None);
    while scanner.eat(b':') {
        let reach = match scanner.peek() {
            b'g' | b'a' => Reach::All,
            b'G' => Reach::FirstInEachWord,
            _ => Reach::First,
        };
        scanner.take(usize::from(reach != Reach::First));
        let last = |wanted| text.iter().rposition(|&byte| byte == wanted);
        match scanner.take(1) {
            b"p" => prints = true,
            b"q" => quoting = Some(false),
            b"x" => quoting = Some(true),
            b"h" => text.truncate(last(b'/').unwrap_or(usize::MAX)),
            b"r" => text.truncate(last(b'.').unwrap_or(usize::MAX)),
            b"t" => drop(text.drain(..last(b'/').map_or(0, |slash| slash + 1))),
            b"e" => drop(text.drain(..last(b'.').unwrap_or(0))),
            b"s" if scanner.is_over() => {}
            b"s" => {
                read_substitution(scanner, memory)?;
                *text = substitute(text, reach, syntax, memory)?;
            }
            b"&" => *text = substitute(text, reach, syntax, memory)?,
            _ => return Err(Error::UnknownModifier),
        }
    }
    if let Some(each_word) = quoting {
        *text = quoted(text, each_word);
    }
    Ok(prints)
}

fn read_substitution(scanner: &mut Scanner<'_>, memory: &mut Memory) -> Result<(), Error> {
    let delimiter = scanner.take(1)[0];
    let mut side = || {
        let mut side = Vec::new();
        while !scanner.is_over() && !scanner.eat(delimiter) {
            scanner.take(usize::from(scanner.peek() == b'\\' && scanner.ahead(1) == delimiter));
            side.extend(scanner.take(1));
        }
        side
    };
    let (old, new) = (side(), side());
    if !old.is_empty() {
        memory.old = old;
    } else if memory.old.is_empty() {
        memory.old.clone_from(&memory.search);
    }
    memory.new.clear();
    let mut new = Scanner { text: &new, at: 0 };
    while !new.is_over() {
        if new.eat(b'&') {
            append(&mut memory.new, &memory.old)?;
        } else {
            new.take(usize::from(new.peek() == b'\\' && new.ahead(1) == b'&'));
            memory.new.extend(new.take(1));
        }
    }
    Ok(())
}

fn substitute(text: &[u8], reach: Reach, syntax: &Syntax<'_>, memory: &Memory) -> Result<Vec<u8>, Error> {
    if memory.old.is_empty() {
        return Err(Error::NoSubstitution);
    }
    let mut stretches = if reach == Reach::FirstInEachWord { words::ranges(text, syntax) } else { Vec::new() };
    stretches.extend((reach != Reach::FirstInEachWord).then_some(0..text.len()));
    let (mut result, mut copied) = (Vec::new(), 0);
    for stretch in stretches {
        let mut from = stretch.start;
        while let Some(distance) = find(&text[from..stretch.end], &memory.old) {
            result.extend(&text[copied..from + distance]);
            append(&mut result, &memory.new)?;
            copied = from + distance + memory.old.len();
            from = if reach == Reach::All { copied } else { stretch.end };
        }
    }
    result.extend(&text[copied..]);
    if copied == 0 { Err(Error::NoMatch) } else { Ok(result) }
}

pub fn append(result: &mut Vec<u8>, more: &[u8]) -> Result<(), Error> {
    if result.len() + more.len() > RESULT_BYTES {
        return Err(Error::TooLong);
    }
    result.extend_from_slice(more);
    Ok(())
}

fn quoted(text: &[u8], each_word: bool) -> Vec<u8> {
    let mut quoted = vec![b'\''];
    for &byte in text {
        match byte {
            b'\'' => quoted.extend(br"'\''"),
            b' ' | b'\t' | b'\n' if each_word => quoted.extend([b'\'', byte, b'\'']),
            _ => quoted.push(byte),
        }
    }
    quoted.push(b'\'');
    quoted
}
