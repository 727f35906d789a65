//! Finds the word before the point.

use std::ffi::c_int;

use crate::boundary::count;
use crate::readline::cells::variables;
use crate::readline::editor::line::{self, rl_line_buffer};
use crate::readline::memory::Str;

// The bits of `rl_completion_found_quote`.
const SINGLE_QUOTE: c_int = 1;
const DOUBLE_QUOTE: c_int = 2;
const BACKSLASH: c_int = 4;
const OTHER_QUOTE: c_int = 8;

variables! {
    rl_basic_word_break_characters: Str = Str::of(c" \t\n\"\\'`@$><=;|&{(");
    rl_basic_quote_characters: Str = Str::of(c"\"'");
    rl_completer_word_break_characters: Str = Str::NULL;
    rl_completer_quote_characters: Str = Str::NULL;
    rl_special_prefixes: Str = Str::NULL;
    rl_completion_word_break_hook: Option<extern "C" fn() -> Str> = None;
    rl_char_is_quoted_p: Option<extern "C" fn(Str, c_int) -> c_int> = None;
    rl_completion_quote_character: c_int = 0;
    rl_completion_found_quote: c_int = 0;
}

#[derive(Clone, Default)]
pub struct Word {
    pub start: usize,
    pub text: Vec<u8>,
    /// The program's quote that is open, or 0.
    pub quote: u8,
    /// A quote that only broke the word off, or 0. It closes a completed word.
    pub delimiter: u8,
}

pub fn find() -> Word {
    let chosen =
        [rl_completion_word_break_hook.get().map(|hook| hook()), Some(rl_completer_word_break_characters.get())];
    let breaks =
        chosen.into_iter().flatten().find(|&it| it != Str::NULL).unwrap_or(rl_basic_word_break_characters.get());
    let (line, point) = (line::bytes(), line::point());
    let (open, found) = scan_quotes(&line[..point]);
    let is_quoted = |at| rl_char_is_quoted_p.get().is_some_and(|ask| ask(rl_line_buffer.get(), count(at)) != 0);
    let is_break = |&at: &usize| breaks.has(line[at]) && !(found != 0 && is_quoted(at));
    let mut word = Word { start: open.map_or(0, |at| at + 1), quote: open.map_or(0, |at| line[at]), ..Word::default() };
    if let Some(at) = open.is_none().then(|| (0..point).rev().find(is_break)).flatten() {
        word.start = at + usize::from(!rl_special_prefixes.get().has(line[at]));
        word.delimiter = if rl_basic_quote_characters.get().has(line[at]) && point - at > 1 { line[at] } else { 0 };
    }
    rl_completion_quote_character.set(word.quote.into());
    rl_completion_found_quote.set(found);
    Word { text: line[word.start..point].to_vec(), ..word }
}

/// Where the quote that is still open stands, and which kinds of quoting there are.
fn scan_quotes(text: &[u8]) -> (Option<usize>, c_int) {
    let (quotes, mut open, mut found) = (rl_completer_quote_characters.get(), None::<usize>, 0);
    let mut bytes = text.iter().copied().enumerate().filter(|_| quotes != Str::NULL);
    while let Some((at, byte)) = bytes.next() {
        match open.map(|at| text[at]) {
            quote if byte == b'\\' && quote != Some(b'\'') => {
                bytes.next();
                found |= BACKSLASH;
            }
            Some(quote) => open = open.filter(|_| byte != quote),
            None if quotes.has(byte) => {
                open = Some(at);
                found |= match byte {
                    b'\'' => SINGLE_QUOTE,
                    b'"' => DOUBLE_QUOTE,
                    _ => OTHER_QUOTE,
                };
            }
            None => {}
        }
    }
    (open, found)
}
