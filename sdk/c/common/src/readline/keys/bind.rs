//! The functions that bind keys.

use std::ffi::{c_int, c_void};

use super::choose::or_current;
use super::dump::keys_of;
use super::keymap::{FUNCTION, Keymap, rl_binding_keymap};
use super::lookup::{rl_add_funmap_entry, rl_named_function};
use super::notation::parse;
use crate::readline::commands::*;
use crate::readline::editor::terminal;
use crate::readline::library::Slot;
use crate::readline::memory::Str;
use crate::readline::variables::Command;

#[unsafe(no_mangle)]
extern "C" fn rl_add_defun(name: Str, function: Option<Command>, key: c_int) -> c_int {
    rl_add_funmap_entry(name, function);
    if key != -1 {
        rl_bind_key(key, function);
    }
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_bind_key_in_map(key: c_int, function: Option<Command>, keymap: Option<Keymap>) -> c_int {
    let Ok(byte) = u8::try_from(key) else { return key };
    let keymap = or_current(keymap);
    // Unlike a sequence of one key, it also takes the place of those that start with it.
    keymap.slot(byte).set(Slot::of_function(function));
    rl_binding_keymap.set(Some(keymap));
    0
}

#[unsafe(no_mangle)]
extern "C" fn rl_bind_key(key: c_int, function: Option<Command>) -> c_int {
    rl_bind_key_in_map(key, function, None)
}

#[unsafe(no_mangle)]
extern "C" fn rl_unbind_key_in_map(key: c_int, keymap: Option<Keymap>) -> c_int {
    rl_bind_key_in_map(key, None, keymap)
}

#[unsafe(no_mangle)]
extern "C" fn rl_unbind_key(key: c_int) -> c_int {
    rl_bind_key_in_map(key, None, None)
}

fn bind_if_unbound(keys: &[u8], function: Option<Command>, keymap: Keymap) -> c_int {
    if keymap.find(keys).value.is_null() { keymap.bind(keys, Slot::of_function(function)) } else { 1 }
}

#[unsafe(no_mangle)]
extern "C" fn rl_bind_key_if_unbound_in_map(key: c_int, function: Option<Command>, keymap: Option<Keymap>) -> c_int {
    u8::try_from(key).map_or(key, |key| bind_if_unbound(&[key], function, or_current(keymap)))
}

#[unsafe(no_mangle)]
extern "C" fn rl_bind_key_if_unbound(key: c_int, function: Option<Command>) -> c_int {
    rl_bind_key_if_unbound_in_map(key, function, None)
}

#[unsafe(no_mangle)]
extern "C" fn rl_bind_keyseq_if_unbound_in_map(keys: Str, function: Option<Command>, keymap: Option<Keymap>) -> c_int {
    bind_if_unbound(&parse(keys.bytes()), function, or_current(keymap))
}

#[unsafe(no_mangle)]
extern "C" fn rl_bind_keyseq_if_unbound(keys: Str, function: Option<Command>) -> c_int {
    rl_bind_keyseq_if_unbound_in_map(keys, function, None)
}

#[unsafe(no_mangle)]
extern "C" fn rl_generic_bind(kind: c_int, keys: Str, value: *mut c_void, keymap: Option<Keymap>) -> c_int {
    or_current(keymap).bind(&parse(keys.bytes()), Slot { kind: kind as u8, value })
}

#[unsafe(no_mangle)]
extern "C" fn rl_bind_keyseq_in_map(keys: Str, function: *mut c_void, keymap: Option<Keymap>) -> c_int {
    rl_generic_bind(FUNCTION.into(), keys, function, keymap)
}

#[unsafe(no_mangle)]
extern "C" fn rl_set_key(keys: Str, function: *mut c_void, keymap: Option<Keymap>) -> c_int {
    rl_bind_keyseq_in_map(keys, function, keymap)
}

#[unsafe(no_mangle)]
extern "C" fn rl_bind_keyseq(keys: Str, function: *mut c_void) -> c_int {
    rl_bind_keyseq_in_map(keys, function, None)
}

#[unsafe(no_mangle)]
extern "C" fn rl_macro_bind(keys: Str, text: Str, keymap: Option<Keymap>) -> c_int {
    or_current(keymap).bind(&parse(keys.bytes()), Slot::of_macro(&parse(text.bytes())))
}

/// Returns whether it was bound.
#[unsafe(no_mangle)]
extern "C" fn rl_unbind_function_in_map(function: Option<Command>, keymap: Option<Keymap>) -> c_int {
    let keymap = or_current(keymap);
    let bound = function.map(|function| keys_of(function, keymap)).unwrap_or_default();
    bound.iter().for_each(|keys| _ = keymap.bind(&parse(keys.as_bytes()), Slot::EMPTY));
    (!bound.is_empty()).into()
}

#[unsafe(no_mangle)]
extern "C" fn rl_unbind_command_in_map(name: Str, keymap: Option<Keymap>) -> c_int {
    rl_unbind_function_in_map(rl_named_function(name), keymap)
}

fn bind_terminal_keys(keymap: Option<Keymap>, functions: [Command; 4]) {
    let Some(chars) = terminal::control_chars() else { return };
    for (key, function) in [chars.erase, chars.kill, chars.literal_next, chars.word_erase].into_iter().zip(functions) {
        if key != 0 && or_current(keymap).find(&[key]).kind == FUNCTION {
            rl_bind_key_in_map(key.into(), Some(function), keymap);
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn rl_tty_set_default_bindings(keymap: Option<Keymap>) {
    bind_terminal_keys(keymap, [rl_rubout, rl_unix_line_discard, rl_quoted_insert, rl_unix_word_rubout]);
}

#[unsafe(no_mangle)]
extern "C" fn rl_tty_unset_default_bindings(keymap: Option<Keymap>) {
    bind_terminal_keys(keymap, [rl_insert; 4]);
}
