//! Any line expands or is refused, one with no reference stays as it is, and words are parts of their line.
#![no_main]

use editd_expansion::{Events, Memory, Outcome, Syntax, expand, tokenize};

libfuzzer_sys::fuzz_target!(|input: (bool, [u8; 2], Vec<&[u8]>, &[u8])| {
    let (quotes_inhibit, [comment, open_quote], history, line) = input;
    let syntax = Syntax { quotes_inhibit, comment, open_quote, ..Syntax::default() };
    let line_at = |index: usize| history.get(index).copied();
    let events = Events { line: &line_at, count: history.len(), base: 1, position: history.len() };
    let mut memory = Memory::default();
    // The second time, it has a search and a substitution to refer to.
    for _ in 0..2 {
        let expansion = expand(line, &events, &syntax, &mut memory);
        assert!(expansion.outcome != Ok(Outcome::Unchanged) || expansion.text == line || line[0] == b'^');
    }
    let words = tokenize(line, &syntax);
    assert!(words.iter().all(|word| !word.is_empty()) && words.concat().len() <= line.len());
});
