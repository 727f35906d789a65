//! A line's words, much as a shell would see them.

use std::ops::Range;

use crate::scanner::Scanner;
use crate::syntax::{Error, Memory, Syntax};

/// Stands for the last word in [`extract`].
pub const LAST_WORD: isize = isize::MAX;

pub fn tokenize<'a>(line: &'a [u8], syntax: &Syntax<'_>) -> Vec<&'a [u8]> {
    ranges(line, syntax).into_iter().map(|word| &line[word]).collect()
}

pub fn ranges(line: &[u8], syntax: &Syntax<'_>) -> Vec<Range<usize>> {
    let (mut scanner, mut words) = (Scanner { text: line, at: 0 }, Vec::new());
    loop {
        scanner.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n'));
        if scanner.is_over() || scanner.peek() == syntax.comment {
            return words;
        }
        let start = scanner.at;
        pass_word(&mut scanner, syntax.word_delimiters);
        // A delimiter that is no operator makes a word with those that follow it.
        if scanner.at == start {
            scanner.take(1);
            scanner.take_while(|byte| syntax.word_delimiters.contains(&byte));
        }
        words.push(start..scanner.at);
    }
}

fn pass_word(scanner: &mut Scanner<'_>, delimiters: &[u8]) {
    if scanner.eat(b'(') || scanner.eat(b')') {
        return;
    }
    // A number belongs to the redirection that follows it.
    let has_number = scanner.number().is_some();
    let operators: &[u8] = if has_number { b"<>" } else { b"<>;&|" };
    if operators.contains(&scanner.peek()) && !matches!((scanner.peek(), scanner.ahead(1)), (b'<' | b'>', b'(')) {
        return pass_operator(scanner);
    }
    while !scanner.is_over() {
        match (scanner.peek(), scanner.ahead(1)) {
            (b'\\', _) => _ = scanner.take(2),
            (b'<' | b'>' | b'$' | b'!' | b'@' | b'?' | b'+' | b'*', b'(') => pass_group(scanner),
            (byte, _) if delimiters.contains(&byte) => return,
            (b'"' | b'\'' | b'`', _) => pass_quoted(scanner),
            _ => _ = scanner.take(1),
        }
    }
}

fn pass_operator(scanner: &mut Scanner<'_>) {
    let length = match (scanner.peek(), scanner.ahead(1), scanner.ahead(2)) {
        (b'<', b'<', b'<' | b'-') => 3,
        (b'<' | b'>', b'&', _) => {
            scanner.take(2);
            scanner.number();
            usize::from(scanner.peek() == b'-')
        }
        (b'&', b'>', _) | (b'>', b'|', _) => 2,
        (first, second, _) => 1 + usize::from(first == second),
    };
    scanner.take(length);
}

/// Such as `$(a (b))`.
fn pass_group(scanner: &mut Scanner<'_>) {
    scanner.take(2);
    let mut depth = 1;
    while depth > 0 && !scanner.is_over() {
        match scanner.take(1) {
            b"\\" => _ = scanner.take(1),
            b"(" => depth += 1,
            b")" => depth -= 1,
            _ => {}
        }
    }
}

fn pass_quoted(scanner: &mut Scanner<'_>) {
    let quote = scanner.take(1)[0];
    while !scanner.is_over() && !scanner.eat(quote) {
        scanner.take(if scanner.peek() == b'\\' && quote != b'\'' { 2 } else { 1 });
    }
}

/// The words from `first` to `last`, with a space between each two. A negative number counts back from the last word.
pub fn extract(line: &[u8], first: isize, last: isize, syntax: &Syntax<'_>) -> Option<Vec<u8>> {
    let words = tokenize(line, syntax);
    let newest = words.len() as isize - 1;
    let [first, last] = [first, last].map(|number| match number {
        LAST_WORD => newest,
        ..0 => newest + number,
        _ => number,
    });
    let first = usize::try_from(first).ok().filter(|&first| first < words.len())?;
    Some(words.get(first..usize::try_from(last + 1).ok()?)?.join(&b' '))
}

/// Applies the word designator at the scanner, if there is one.
pub fn select(scanner: &mut Scanner<'_>, event: &[u8], syntax: &Syntax<'_>, memory: &Memory) -> Result<Vec<u8>, Error> {
    let start = scanner.at;
    let has_colon = scanner.eat(b':');
    let number = |scanner: &mut Scanner<'_>| scanner.number().map(|number| number.min(i32::MAX as usize) as isize);
    let first = if scanner.eat(b'%') {
        return Ok(memory.found_word.clone());
    } else if scanner.eat(b'*') {
        return Ok(extract(event, 1, LAST_WORD, syntax).unwrap_or_default());
    } else if scanner.eat(b'$') {
        return Ok(extract(event, LAST_WORD, LAST_WORD, syntax).unwrap_or_else(|| event.to_vec()));
    } else if scanner.eat(b'^') {
        1
    } else if scanner.peek() == b'-' {
        0
    } else if let Some(first) = has_colon.then(|| number(scanner)).flatten() {
        first
    } else {
        scanner.at = start;
        return Ok(event.to_vec());
    };
    let last = if scanner.eat(b'^') {
        1
    } else if scanner.eat(b'*') {
        LAST_WORD
    } else if !scanner.eat(b'-') {
        first
    } else if scanner.eat(b'$') {
        LAST_WORD
    } else if scanner.eat(b'^') {
        1
    } else {
        number(scanner).unwrap_or(-1)
    };
    (last >= first || last < 0).then(|| extract(event, first, last, syntax)).flatten().ok_or(Error::NoWord)
}
