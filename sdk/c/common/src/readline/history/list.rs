//! The list, as an array that the program may walk by itself.

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::ptr::null_mut;

use super::entry::{Entry, free_history_entry};
use super::typed;
use crate::boundary::count;
use crate::readline::cells::{Var, variables};
use crate::readline::library::is_gnu;
use crate::readline::memory::{self, Str, offset};
use crate::sharing::{Changes, Update, line_of};

const HS_STIFLED: c_int = 1;

variables! {
    history_base: c_int = 1;
    history_length: c_int = 0;
    history_offset: c_int = 0;
    history_max_entries: c_int = 0;
    max_input_history: c_int = 0;
}

/// `history_length` entries and a NULL, in room for `ROOM`.
static ARRAY: Var<*mut Option<Entry>> = Var::new(null_mut());
static ROOM: Var<usize> = Var::new(0);
static IS_STIFLED: Var<bool> = Var::new(false);
static CHANGES: Var<Changes> = Var::new(Changes::NONE);

pub fn length() -> usize {
    offset(history_length.get()).min(ROOM.get().saturating_sub(1))
}

pub fn entry(index: usize) -> Option<Entry> {
    // SAFETY: it is within the array.
    (index < length()).then(|| unsafe { *ARRAY.get().add(index) }).flatten()
}

pub fn entries(range: Range<usize>) -> impl Iterator<Item = Entry> {
    range.filter_map(entry)
}

fn entry_at(index: c_int) -> Option<Entry> {
    entry(index.try_into().ok()?)
}

/// What the daemon's copy lacks, and the lines to add to it.
pub fn take_update() -> (Update, Vec<String>) {
    let update = CHANGES.update(|changes| changes.take(length()));
    let lines = update.add.clone().map(|index| line_of(entry(index).map_or(&[], Entry::line))).collect();
    (update, lines)
}

pub fn forget_sent() {
    CHANGES.set(Changes::NONE);
}

pub(super) fn push(entry: Entry) {
    let length = length();
    // SAFETY: the array is `malloc`'s, and has room for two more once it has grown.
    unsafe {
        if length + 2 > ROOM.get() {
            ROOM.set(2 * length + 64);
            ARRAY.set(memory::resize(ARRAY.get(), ROOM.get()));
        }
        ARRAY.get().add(length).cast::<[_; 2]>().write([Some(entry), None]);
    }
    history_length.set(count(length + 1));
    let excess = if IS_STIFLED.get() { (length + 1).saturating_sub(offset(history_max_entries.get())) } else { 0 };
    discard(0..excess);
    history_base.update(|base| *base = base.saturating_add(count(excess)));
    if !is_gnu() && excess == 0 {
        history_offset.update(|position| *position = position.saturating_add(1));
    }
}

/// `range` is within the list.
fn remove(range: Range<usize>) -> Vec<Entry> {
    let removed = entries(range.clone()).collect();
    if !range.is_empty() {
        // SAFETY: the later entries and the NULL are moved down within the array.
        unsafe { ARRAY.get().add(range.start).copy_from(ARRAY.get().add(range.end), length() - range.end + 1) };
        history_length.set(count(length() - range.len()));
        CHANGES.update(|changes| range.clone().for_each(|_| changes.note_removed(range.start)));
    }
    removed
}

fn discard(range: Range<usize>) {
    // SAFETY: the list owned them.
    remove(range).into_iter().for_each(|entry| _ = unsafe { free_history_entry(Some(entry)) });
}

#[unsafe(no_mangle)]
pub extern "C" fn using_history() {
    history_offset.set(count(length()));
}

/// libedit's has a result, and readline's has none.
#[unsafe(no_mangle)]
extern "C" fn add_history(line: Str) -> c_int {
    if let Some(line) = line.get() {
        typed::share(line);
        push(Entry::now(line));
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn add_history_time(time: Str) {
    if let (Some(newest), Some(time)) = (entry(length().wrapping_sub(1)), time.get()) {
        newest.set_time(Some(time));
    }
}

#[unsafe(no_mangle)]
extern "C" fn remove_history(index: c_int) -> Option<Entry> {
    entry_at(index)?;
    remove(offset(index)..offset(index) + 1).pop()
}

#[unsafe(no_mangle)]
extern "C" fn remove_history_range(first: c_int, last: c_int) -> *mut Option<Entry> {
    if entry_at(first).and(entry_at(last)).is_none() || first > last {
        return null_mut();
    }
    memory::array(&remove(offset(first)..offset(last) + 1)).cast()
}

#[unsafe(no_mangle)]
extern "C" fn replace_history_entry(index: c_int, line: Str, data: *mut c_void) -> Option<Entry> {
    let old = entry_at(index)?;
    // SAFETY: there is an entry at that index.
    unsafe { *ARRAY.get().add(offset(index)) = Some(Entry::new(line.bytes(), old.time(), data)) };
    CHANGES.update(|changes| changes.note_changed(offset(index)));
    Some(old)
}

#[unsafe(no_mangle)]
extern "C" fn clear_history() {
    discard(0..length());
    history_offset.set(0);
    if is_gnu() {
        history_base.set(1);
    }
}

#[unsafe(no_mangle)]
extern "C" fn rl_clear_history() {
    clear_history();
}

#[unsafe(no_mangle)]
pub extern "C" fn stifle_history(limit: c_int) {
    let excess = length().saturating_sub(offset(limit));
    if excess > 0 {
        discard(0..excess);
        // Not the old base plus this, in either library.
        history_base.set(count(excess));
    }
    IS_STIFLED.set(true);
    history_max_entries.set(limit.max(0));
    max_input_history.set(limit.max(0));
}

#[unsafe(no_mangle)]
pub extern "C" fn unstifle_history() -> c_int {
    match IS_STIFLED.replace(false) {
        true => history_max_entries.get(),
        false if is_gnu() => -history_max_entries.get(),
        false => c_int::MAX,
    }
}

#[unsafe(no_mangle)]
extern "C" fn history_is_stifled() -> c_int {
    IS_STIFLED.get().into()
}

#[unsafe(no_mangle)]
extern "C" fn history_list() -> *mut Option<Entry> {
    ARRAY.get()
}

#[unsafe(no_mangle)]
extern "C" fn history_get(number: c_int) -> Option<Entry> {
    entry_at(number.checked_sub(history_base.get())?)
}

#[unsafe(no_mangle)]
extern "C" fn history_total_bytes() -> c_int {
    count(entries(0..length()).map(|entry| entry.line().len() + entry.time().map_or(0, <[u8]>::len)).sum())
}

#[unsafe(no_mangle)]
extern "C" fn where_history() -> c_int {
    history_offset.get()
}

#[unsafe(no_mangle)]
extern "C" fn current_history() -> Option<Entry> {
    entry_at(history_offset.get())
}

#[unsafe(no_mangle)]
extern "C" fn history_set_pos(position: c_int) -> c_int {
    let exists = (0..=count(length())).contains(&position);
    if exists {
        history_offset.set(position);
    }
    exists.into()
}

#[unsafe(no_mangle)]
extern "C" fn previous_history() -> Option<Entry> {
    history_offset.set(count(offset(history_offset.get()).min(length()).checked_sub(1)?));
    current_history()
}

#[unsafe(no_mangle)]
extern "C" fn next_history() -> Option<Entry> {
    current_history()?;
    history_offset.update(|position| *position += 1);
    current_history()
}

/// readline's `HISTORY_STATE`. libedit's is only the length.
#[derive(Clone, Copy)]
#[repr(C)]
struct Snapshot {
    array: *mut Option<Entry>,
    position: c_int,
    length: c_int,
    room: c_int,
    flags: c_int,
}

#[unsafe(no_mangle)]
extern "C" fn history_get_history_state() -> *mut c_void {
    let (position, length) = (history_offset.get(), history_length.get());
    let flags = if IS_STIFLED.get() { HS_STIFLED } else { 0 };
    let snapshot = Snapshot { array: ARRAY.get(), position, length, room: count(ROOM.get()), flags };
    if is_gnu() { memory::array(&[snapshot]).cast() } else { memory::array(&[length]).cast() }
}

#[unsafe(no_mangle)]
extern "C" fn history_set_history_state(snapshot: Option<&Snapshot>) {
    let Some(snapshot) = snapshot.filter(|_| is_gnu()) else { return };
    ARRAY.set(snapshot.array);
    ROOM.set(if snapshot.array.is_null() { 0 } else { offset(snapshot.room).max(offset(snapshot.length) + 1) });
    history_offset.set(snapshot.position);
    history_length.set(snapshot.length);
    IS_STIFLED.set(snapshot.flags & HS_STIFLED != 0);
    CHANGES.update(|changes| changes.note_changed(0));
}
