//! The commands that complete once.

use std::ffi::c_int;

use super::insert::{self, Extent};
use super::listing;
use super::matches::{self, rl_completion_invoking_key};
use crate::readline::cells::Var;
use crate::readline::commands::{rl_delete, rl_insert, rl_vi_insertion_mode};
use crate::readline::editor::display::rl_ding;
use crate::readline::editor::{line, settings};
use crate::readline::library::is_gnu;
use crate::readline::tilde;
use crate::readline::variables::{Command, rl_editing_mode, rl_inhibit_completion, rl_last_func};

// The values of `what_to_do`.
const COMPLETE: u8 = b'\t';
const LIST: u8 = b'?';
const INSERT_ALL: u8 = b'*';
const COMPLETE_AND_LIST: u8 = b'!';
const COMPLETE_OR_LIST: u8 = b'@';

/// The last completion had matches and changed nothing, so doing it again lists them. In libedit it is
/// enough that it had several.
static WAS_STUCK: Var<bool> = Var::new(false);

#[unsafe(no_mangle)]
extern "C" fn rl_complete_internal(kind: c_int) -> c_int {
    let (kind, before) = (kind as u8, line::bytes());
    let Some(mut matches) = matches::find(kind) else {
        WAS_STUCK.set(false);
        rl_ding();
        return 0;
    };
    let (is_one, adds_nothing) = (matches.choices.is_empty(), matches.common == matches.word.text);
    match kind {
        LIST => listing::show(&matches),
        INSERT_ALL => insert::all(&matches),
        _ => {
            let shortens = kind != COMPLETE && matches.common.len() < matches.word.text.len();
            if !matches.common.is_empty() && !shortens {
                insert::replace(&mut matches.word, &matches.common, if is_one { Extent::Whole } else { Extent::Start });
            }
            match kind {
                _ if is_one => insert::finish(&matches.word, &matches.common),
                COMPLETE_AND_LIST => listing::show(&matches),
                COMPLETE_OR_LIST if adds_nothing => listing::show(&matches),
                COMPLETE if rl_editing_mode.get() != 0 => _ = rl_ding(),
                _ => {}
            }
        }
    }
    WAS_STUCK.set(line::bytes() == before || !is_gnu() && !is_one);
    0
}

pub fn ran_last(command: Command) -> bool {
    rl_last_func.get().is_some_and(|last| std::ptr::fn_addr_eq(last, command))
}

#[unsafe(no_mangle)]
extern "C" fn rl_completion_mode(command: Option<Command>) -> c_int {
    c_int::from(if command.is_some_and(ran_last) && WAS_STUCK.get() {
        LIST
    } else if settings::is_on("show-all-if-ambiguous") {
        COMPLETE_AND_LIST
    } else if settings::is_on("show-all-if-unmodified") {
        COMPLETE_OR_LIST
    } else {
        COMPLETE
    })
}

fn complete(kind: u8, key: c_int) -> c_int {
    rl_completion_invoking_key.set(key);
    rl_complete_internal(kind.into())
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_complete(count: c_int, key: c_int) -> c_int {
    if rl_inhibit_completion.get() != 0 {
        return rl_insert(count, key);
    }
    complete(rl_completion_mode(Some(rl_complete)) as u8, key)
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_possible_completions(_count: c_int, key: c_int) -> c_int {
    complete(LIST, key)
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_insert_completions(_count: c_int, key: c_int) -> c_int {
    complete(INSERT_ALL, key)
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_delete_or_show_completions(count: c_int, key: c_int) -> c_int {
    if line::point() > 0 && line::point() == line::length() { complete(LIST, key) } else { rl_delete(count, key) }
}

/// Between the blanks around the point.
fn big_word() -> std::ops::Range<usize> {
    let (line, point) = (line::bytes(), line::point());
    let start = line[..point].iter().rposition(u8::is_ascii_whitespace).map_or(0, |blank| blank + 1);
    start..line[point..].iter().position(u8::is_ascii_whitespace).map_or(line.len(), |length| point + length)
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_vi_complete(_count: c_int, key: c_int) -> c_int {
    line::set_point(big_word().end);
    match key as u8 {
        b'=' => complete(LIST, key),
        typed @ (b'*' | b'\\') => {
            complete(if typed == b'*' { INSERT_ALL } else { COMPLETE }, key);
            start_inserting(key)
        }
        _ => rl_complete(0, key),
    }
}

fn start_inserting(key: c_int) -> c_int {
    let point = line::point();
    rl_vi_insertion_mode(1, key);
    line::set_point(point);
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_tilde_expand(_count: c_int, _key: c_int) -> c_int {
    let (line, word) = (line::bytes(), big_word());
    if line[word.clone()].starts_with(b"~") {
        line::replace(word.clone(), &tilde::expand_word(&line[word]));
    }
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_vi_tilde_expand(count: c_int, key: c_int) -> c_int {
    rl_tilde_expand(count, key);
    start_inserting(key)
}
