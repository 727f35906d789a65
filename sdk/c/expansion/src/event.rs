//! Event designators: which line a `!` refers to.

use crate::scanner::{Scanner, find};
use crate::syntax::{Memory, Syntax};
use crate::words;

/// The history list.
#[derive(Clone, Copy)]
pub struct Events<'a> {
    /// By index, oldest first.
    pub line: &'a dyn Fn(usize) -> Option<&'a [u8]>,
    pub count: usize,
    /// The number of the oldest.
    pub base: usize,
    /// Searches go back from this index.
    pub position: usize,
}

impl<'a> Events<'a> {
    pub(crate) fn back(&self, steps: usize) -> Option<&'a [u8]> {
        (self.line)(self.count.checked_sub(steps)?)
    }

    fn searched(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.count.min(self.position.saturating_add(1))).rev().filter_map(self.line)
    }
}

/// The line named by the designator that starts at `at`, which is moved past it. `quote` also ends a designator.
pub fn find_event<'a>(
    text: &[u8],
    at: &mut usize,
    quote: u8,
    events: &Events<'a>,
    syntax: &Syntax<'_>,
    memory: &mut Memory,
) -> Option<&'a [u8]> {
    let mut scanner = Scanner { text, at: *at };
    let found = scanner.eat(syntax.expansion).then(|| designated(&mut scanner, quote, events, syntax, memory));
    *at = scanner.at;
    found.flatten()
}

fn designated<'a>(
    scanner: &mut Scanner<'_>,
    quote: u8,
    events: &Events<'a>,
    syntax: &Syntax<'_>,
    memory: &mut Memory,
) -> Option<&'a [u8]> {
    if scanner.eat(syntax.expansion) {
        return events.back(1);
    }
    if scanner.ahead(1).is_ascii_digit() && scanner.eat(b'-') {
        return events.back(scanner.number()?);
    }
    if let Some(number) = scanner.number() {
        return (events.line)(number.checked_sub(events.base)?);
    }
    if scanner.eat(b'?') {
        let part = scanner.take_while(|byte| !matches!(byte, b'?' | b'\n'));
        scanner.eat(b'?');
        return containing(part, events, syntax, memory);
    }
    let start = scanner.at;
    scanner.eat(b'-');
    scanner.take_while(|byte| {
        !b" \t\n:^$*%-".contains(&byte) && byte != quote && !syntax.search_delimiters.contains(&byte)
    });
    let prefix = &scanner.text[start..scanner.at];
    events.searched().find(|line| !prefix.is_empty() && line.starts_with(prefix))
}

fn containing<'a>(part: &[u8], events: &Events<'a>, syntax: &Syntax<'_>, memory: &mut Memory) -> Option<&'a [u8]> {
    let part = if part.is_empty() { memory.search.clone() } else { part.to_vec() };
    let line = events.searched().find(|line| find(line, &part).is_some())?;
    let place = line.windows(part.len()).rposition(|window| window == part)?;
    let word = words::ranges(line, syntax).into_iter().find(|word| word.contains(&place));
    (memory.search, memory.found_word) = (part, word.map(|word| line[word].to_vec()).unwrap_or_default());
    Some(line)
}
