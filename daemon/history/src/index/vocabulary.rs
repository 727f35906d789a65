//! The distinct words of a block. They are far less text than its lines, and mostly show that none can match.

use foldhash::HashSet;

use super::bare_text;

/// A vocabulary that is not this many times smaller than its text is not worth keeping.
const LEAST_GAIN: usize = 4;
/// A short text's is always kept.
const SMALL_BYTES: usize = 1024;

/// Each run of letters, and each other character, once: as [`bare_text`] gives it, and between spaces.
pub fn vocabulary<'a>(lines: impl Iterator<Item = &'a str>) -> Option<Box<str>> {
    let mut text = String::new();
    for line in lines {
        text.push_str(&bare_text(line, false));
        text.push(' ');
    }
    let (mut seen, mut ascii_seen, mut vocabulary) = (HashSet::default(), [false; 128], String::from(" "));
    for word in words(&text) {
        let is_new = match *word.as_bytes() {
            [byte] => !std::mem::replace(&mut ascii_seen[usize::from(byte)], true),
            _ => seen.insert(word),
        };
        if is_new {
            vocabulary.push_str(word);
            vocabulary.push(' ');
        }
    }
    (vocabulary.len() <= SMALL_BYTES.max(text.len() / LEAST_GAIN)).then(|| vocabulary.into())
}

/// Splits a text into what a vocabulary lists.
pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let letters = text.find(|character: char| !character.is_alphabetic()).unwrap_or(text.len());
        let word;
        (word, text) = text.split_at(letters.max(first.len_utf8()));
        Some(word)
    })
}
