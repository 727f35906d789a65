//! Searching the list.

use std::ffi::c_int;

use super::list::{self, history_offset};
use crate::boundary::count;
use crate::readline::memory::{Str, offset};

/// The index of the first entry from `start` on that has the text, and where in its line.
fn search(text: &[u8], start: c_int, direction: c_int, is_anchored: bool) -> Option<(c_int, c_int)> {
    let length = list::length();
    let found = |index| {
        let line = list::entry(index).filter(|_| !text.is_empty())?.line();
        let mut places = line.windows(text.len());
        let place = match direction {
            _ if is_anchored => line.starts_with(text).then_some(0),
            ..0 => places.rposition(|part| part == text),
            0.. => places.position(|part| part == text),
        };
        Some((count(index), count(place?)))
    };
    let start = offset(start);
    if direction < 0 { (0..length.min(start + 1)).rev().find_map(found) } else { (start..length).find_map(found) }
}

fn move_to(text: Str, direction: c_int, is_anchored: bool) -> c_int {
    search(text.bytes(), history_offset.get(), direction, is_anchored).map_or(-1, |(index, place)| {
        history_offset.set(index);
        place
    })
}

#[unsafe(no_mangle)]
extern "C" fn history_search(text: Str, direction: c_int) -> c_int {
    move_to(text, direction, false)
}

#[unsafe(no_mangle)]
extern "C" fn history_search_prefix(text: Str, direction: c_int) -> c_int {
    move_to(text, direction, true)
}

#[unsafe(no_mangle)]
extern "C" fn history_search_pos(text: Str, direction: c_int, position: c_int) -> c_int {
    let start = if (0..=count(list::length())).contains(&position) { position } else { history_offset.get() };
    search(text.bytes(), start, direction, false).map_or(-1, |(index, _)| index)
}
