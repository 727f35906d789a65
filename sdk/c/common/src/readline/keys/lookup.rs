//! The functions that name functions, and say what keys do.

use std::ffi::{c_int, c_void};

use super::choose::or_current;
use super::dump::keys_of;
use super::init::rl_initialize_funmap as ready;
use super::keymap::Keymap;
use super::names;
use crate::boundary::count;
use crate::readline::commands::{rl_digit_argument, rl_universal_argument, rl_vi_arg_digit};
use crate::readline::editor::settings;
use crate::readline::library::Slot;
use crate::readline::memory::{self, Str, Strings};
use crate::readline::variables::{Command, output};

#[unsafe(no_mangle)]
pub extern "C" fn rl_add_funmap_entry(name: Str, function: Option<Command>) -> c_int {
    ready();
    function.inspect(|&function| names::add(&[(&name.text(), function)]));
    count(names::all().len())
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_named_function(name: Str) -> Option<Command> {
    ready();
    names::function(&name.text())
}

#[unsafe(no_mangle)]
extern "C" fn rl_funmap_names() -> *mut Str {
    ready();
    memory::array(&names::all().into_keys().map(|name| settings::keep(Some(name))).collect::<Vec<_>>())
}

#[unsafe(no_mangle)]
extern "C" fn rl_list_funmap_names() {
    ready();
    output().write(&names::all().into_keys().map(|name| name + "\n").collect::<String>());
}

/// # Safety
/// `keys` has `length` bytes.
unsafe fn bytes<'a>(keys: Str, length: usize) -> &'a [u8] {
    // SAFETY: the caller's promise.
    if keys == Str::NULL { &[] } else { unsafe { std::slice::from_raw_parts(keys.0, length) } }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn rl_function_of_keyseq_len(
    keys: Str,
    length: usize,
    keymap: Option<Keymap>,
    kind: Option<&mut c_int>,
) -> *mut c_void {
    // SAFETY: by the interface.
    let slot = if length == 0 { Slot::EMPTY } else { or_current(keymap).find(unsafe { bytes(keys, length) }) };
    kind.into_iter().for_each(|kind| *kind = slot.kind.into());
    slot.value
}

#[unsafe(no_mangle)]
extern "C" fn rl_function_of_keyseq(keys: Str, keymap: Option<Keymap>, kind: Option<&mut c_int>) -> *mut c_void {
    // SAFETY: the length is the string's.
    unsafe { rl_function_of_keyseq_len(keys, keys.bytes().len(), keymap, kind) }
}

/// Where the keys go on after a numeric argument; -1 if they end in one.
#[unsafe(no_mangle)]
unsafe extern "C" fn rl_trim_arg_from_keyseq(keys: Str, length: usize, keymap: Option<Keymap>) -> c_int {
    // SAFETY: by the interface.
    let (keys, keymap, mut start) = (unsafe { bytes(keys, length) }, or_current(keymap), 0);
    let arguments: [Command; 3] = [rl_digit_argument, rl_universal_argument, rl_vi_arg_digit];
    while let Some(end) = (start + 1..=keys.len()).find(|&end| keymap.find(&keys[start..end]).keymap().is_none()) {
        let function = keymap.find(&keys[start..end]).function();
        let is_argument =
            arguments.iter().any(|&it| function.is_some_and(|function| std::ptr::fn_addr_eq(function, it)));
        if !is_argument && (start == 0 || !keys[start].is_ascii_digit()) {
            return count(start);
        }
        start = end;
    }
    -1
}

#[unsafe(no_mangle)]
extern "C" fn rl_invoking_keyseqs_in_map(function: Option<Command>, keymap: Option<Keymap>) -> Strings {
    Strings::new(function.map(|function| keys_of(function, or_current(keymap))).unwrap_or_default())
}

#[unsafe(no_mangle)]
extern "C" fn rl_invoking_keyseqs(function: Option<Command>) -> Strings {
    rl_invoking_keyseqs_in_map(function, None)
}
