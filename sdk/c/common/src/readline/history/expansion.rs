//! History expansion and words, under the variables that the program has set.

use std::ffi::c_int;

use editd_expansion::{Events, Expansion, LAST_WORD, Memory, Outcome, Syntax};

use super::entry::{Entry, history_comment_char};
use super::list::{self, history_base, history_offset, using_history};
use super::typed;
use crate::boundary::count;
use crate::readline::cells::{Global, variables};
use crate::readline::memory::{Owned, Str, Strings, offset};

variables! {
    history_expansion_char: u8 = b'!';
    history_subst_char: u8 = b'^';
    history_word_delimiters: Str = Str::of(c" \t\n;&()|<>");
    history_search_delimiter_chars: Str = Str::NULL;
    history_no_expand_chars: Str = Str::of(c" \t\n\r=");
    history_quotes_inhibit_expansion: c_int = 0;
    history_quoting_state: c_int = 0;
    history_inhibit_expansion_function: Option<extern "C" fn(Str, c_int) -> c_int> = None;
}

static MEMORY: Global<Memory> = Global::new();

fn syntax() -> Syntax<'static> {
    Syntax {
        expansion: history_expansion_char.get(),
        substitution: history_subst_char.get(),
        comment: history_comment_char.get(),
        word_delimiters: history_word_delimiters.get().bytes(),
        search_delimiters: history_search_delimiter_chars.get().bytes(),
        no_expand: history_no_expand_chars.get().bytes(),
        quotes_inhibit: history_quotes_inhibit_expansion.get() != 0,
        open_quote: history_quoting_state.get() as u8,
        is_inhibited: &|line, at| {
            history_inhibit_expansion_function.get().is_some_and(|ask| ask(Owned::new(line).lend(), count(at)) != 0)
        },
    }
}

fn with_events<T>(action: impl FnOnce(&Events<'static>, &mut Memory) -> T) -> T {
    let (base, position) = (offset(history_base.get()), offset(history_offset.get()));
    let events = Events { line: &|index| list::entry(index).map(Entry::line), count: list::length(), base, position };
    let mut memory = MEMORY.with(std::mem::take);
    let result = action(&events, &mut memory);
    MEMORY.with(|kept| *kept = memory);
    result
}

#[unsafe(no_mangle)]
extern "C" fn history_expand(line: Str, result: Option<&mut Str>) -> c_int {
    let Some(result) = result else { return 0 };
    let Expansion { mut text, outcome } =
        with_events(|events, memory| editd_expansion::expand(line.bytes(), events, &syntax(), memory));
    match outcome {
        Ok(Outcome::Unchanged) => {}
        Ok(_) => typed::note_expansion(line.bytes(), &text),
        Err(error) => text.extend(format!(": {error}").bytes()),
    }
    if outcome != Ok(Outcome::Unchanged) {
        using_history();
    }
    *result = Owned::new(&text).leak();
    outcome.map_or(-1, |outcome| outcome as c_int)
}

/// The line is the list's own.
#[unsafe(no_mangle)]
extern "C" fn get_history_event(text: Str, index: Option<&mut c_int>, quote: c_int) -> *const u8 {
    let Some(index) = index else { return std::ptr::null() };
    let mut at = offset(*index);
    let found = with_events(|events, memory| {
        editd_expansion::find_event(text.bytes(), &mut at, quote as u8, events, &syntax(), memory)
    });
    *index = count(at);
    found.map_or(std::ptr::null(), <[u8]>::as_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn history_tokenize(line: Str) -> Strings {
    Strings::new(editd_expansion::tokenize(line.bytes(), &syntax()))
}

#[unsafe(no_mangle)]
extern "C" fn history_arg_extract(first: c_int, last: c_int, line: Str) -> Owned {
    let [first, last] =
        [first, last].map(|number| if number == c_int::from(b'$') { LAST_WORD } else { number as isize });
    Owned::maybe(editd_expansion::extract(line.bytes(), first, last, &syntax()))
}
