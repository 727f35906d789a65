//! The program's copy of the line, which it may change as it likes between any two calls. Offsets count bytes.

use std::ffi::c_int;
use std::ops::Range;

use editd_protocol::readline::{Line, Undo};

use crate::boundary::count;
use crate::locale;
use crate::readline::cells::{Var, variables};
use crate::readline::memory::{self, Owned, Str, offset};

/// Room from the start, since programs keep pointers into the line, and write to it without asking for more.
const ROOM: usize = 4096;

variables! {
    rl_line_buffer: Str = Str::NULL;
    rl_line_buffer_len: c_int = 0;
    rl_point: c_int = 0;
    rl_end: c_int = 0;
    rl_mark: c_int = 0;
}

/// What the program's changes so far mean for undo.
pub static UNDO: Var<Undo> = Var::new(Undo::StepIfChanged);

pub fn length() -> usize {
    offset(rl_end.get()).min(offset(rl_line_buffer_len.get()).saturating_sub(1))
}

pub fn point() -> usize {
    offset(rl_point.get()).min(length())
}

pub fn set_point(point: usize) {
    rl_point.set(count(point));
}

pub fn bytes() -> Vec<u8> {
    reserve(0);
    // SAFETY: the length is within the buffer.
    unsafe { std::slice::from_raw_parts(rl_line_buffer.get().0, length()) }.to_vec()
}

pub fn reserve(length: usize) {
    if length < offset(rl_line_buffer_len.get()) {
        return;
    }
    let (old, room) = (rl_line_buffer.get().0, ROOM.max(2 * length));
    // SAFETY: the buffer is NULL or `malloc`'s.
    let new = if old.is_null() { memory::allocate(room) } else { unsafe { memory::resize(old, room) } };
    rl_line_buffer.set(Str(new));
    rl_line_buffer_len.set(count(room));
}

/// Keeps the point and the mark, as far as the text allows.
pub fn store(text: &[u8]) {
    reserve(text.len());
    // SAFETY: there is room for the text and a zero.
    unsafe {
        rl_line_buffer.get().0.copy_from(text.as_ptr(), text.len());
        rl_line_buffer.get().0.add(text.len()).write(0);
    }
    rl_end.set(count(text.len()));
    for place in [&rl_point, &rl_mark] {
        place.update(|place| *place = (*place).clamp(0, count(text.len())));
    }
}

/// Leaves the point after the new text.
pub fn replace(range: Range<usize>, text: &[u8]) {
    let old = bytes();
    let end = range.end.min(old.len());
    let start = range.start.min(end);
    store(&[&old[..start], text, &old[end..]].concat());
    set_point(start + text.len());
    UNDO.update(|undo| *undo = if *undo == Undo::Forget { Undo::Forget } else { Undo::Step });
}

pub fn append(byte: u8) {
    let end = length();
    reserve(end + 1);
    // SAFETY: there is room for the byte and a zero.
    unsafe { rl_line_buffer.get().0.add(end).cast::<[u8; 2]>().write([byte, 0]) };
    rl_end.set(count(end + 1));
    set_point(end + 1);
}

/// The line as the daemon counts it.
pub fn contents() -> Line {
    let bytes = bytes();
    let place = |at: c_int| locale::decode(&bytes[..offset(at).min(bytes.len())]).len() as u32;
    Line { text: locale::decode(&bytes), cursor: place(rl_point.get()), mark: place(rl_mark.get()) }
}

pub fn load(line: &Line) {
    store(&locale::encode(&line.text));
    let place = |at: u32| count(locale::encode(line.text.get(..at as usize).unwrap_or(&line.text)).len());
    rl_point.set(place(line.cursor));
    rl_mark.set(place(line.mark));
}

/// The two offsets in order, and within the line.
pub fn between(one: c_int, other: c_int) -> Range<usize> {
    offset(one.min(other)).min(length())..offset(one.max(other)).min(length())
}

#[unsafe(no_mangle)]
extern "C" fn rl_extend_line_buffer(length: c_int) {
    reserve(offset(length));
}

#[unsafe(no_mangle)]
extern "C" fn rl_insert_text(text: Str) -> c_int {
    let text = text.bytes().to_vec();
    if !text.is_empty() {
        replace(point()..point(), &text);
    }
    count(text.len())
}

/// The point stays where it is, as far as the line allows.
#[unsafe(no_mangle)]
extern "C" fn rl_delete_text(from: c_int, to: c_int) -> c_int {
    let (range, point) = (between(from, to), point());
    replace(range.clone(), b"");
    set_point(point.min(length()));
    count(range.len())
}

#[unsafe(no_mangle)]
extern "C" fn rl_copy_text(from: c_int, to: c_int) -> Owned {
    Owned::new(&bytes()[between(from, to)])
}

#[unsafe(no_mangle)]
extern "C" fn rl_replace_line(text: Str, clears_undo: c_int) {
    // The text may be part of the line.
    store(&Vec::from(text.bytes()));
    if clears_undo != 0 {
        rl_free_undo_list();
    }
}

#[unsafe(no_mangle)]
extern "C" fn rl_free_undo_list() {
    UNDO.set(Undo::Forget);
}
