//! The functions that make, name and choose keymaps.

use std::ffi::c_int;

use editd_protocol::readline::KeymapName;

use super::init::rl_initialize_funmap as ready;
use super::keymap::{BINDING, CHOSEN, Keymap};
use crate::boundary::count;
use crate::readline::cells::Global;
use crate::readline::commands::*;
use crate::readline::editor::{link, settings};
use crate::readline::library::Slot;
use crate::readline::memory::Str;
use crate::readline::variables::rl_editing_mode;

/// The names that the program has given to its keymaps.
static NAMED: Global<Vec<(String, Keymap)>> = Global::new();

/// NULL stands for the one in use.
pub(super) fn or_current(keymap: Option<Keymap>) -> Keymap {
    ready();
    keymap.unwrap_or_else(Keymap::current)
}

#[unsafe(no_mangle)]
extern "C" fn rl_make_bare_keymap() -> Keymap {
    Keymap::new()
}

#[unsafe(no_mangle)]
extern "C" fn rl_make_keymap() -> Keymap {
    let keymap = Keymap::new();
    for key in (b' '..=u8::MAX).chain(*b"\t\x08") {
        keymap.slot(key).set(Slot::of_function(Some(if matches!(key, 0x08 | 0x7f) { rl_rubout } else { rl_insert })));
    }
    keymap
}

/// The copy shares nothing with the original, so either can be changed or freed.
#[unsafe(no_mangle)]
extern "C" fn rl_copy_keymap(keymap: Option<Keymap>) -> Keymap {
    let copy = Keymap::new();
    or_current(keymap).walk(&mut |keys, slot| _ = copy.bind(keys, slot.macro_text().map_or(slot, Slot::of_macro)));
    copy
}

#[unsafe(no_mangle)]
extern "C" fn rl_discard_keymap(keymap: Option<Keymap>) {
    keymap.into_iter().for_each(Keymap::discard);
}

#[unsafe(no_mangle)]
extern "C" fn rl_free_keymap(keymap: Option<Keymap>) {
    keymap.into_iter().for_each(Keymap::free);
}

#[unsafe(no_mangle)]
extern "C" fn rl_empty_keymap(keymap: Option<Keymap>) -> c_int {
    or_current(keymap).slots().all(|slot| slot.get().value.is_null()).into()
}

#[unsafe(no_mangle)]
extern "C" fn rl_get_keymap() -> Keymap {
    or_current(None)
}

#[unsafe(no_mangle)]
extern "C" fn rl_set_keymap(keymap: Option<Keymap>) {
    let keymap = or_current(keymap);
    let modes = [KeymapName::Emacs, KeymapName::ViInsert, KeymapName::ViCommand];
    let mode = modes.into_iter().find(|&name| Keymap::of(name) == keymap);
    CHOSEN.set(Some(keymap).filter(|_| mode.is_none()));
    match mode.filter(|&mode| mode != Keymap::current_name()) {
        // Between lines, it only says where keys are to be bound.
        Some(_) if link::KEYMAP.get().is_none() => BINDING.set(mode),
        Some(KeymapName::Emacs) => _ = rl_emacs_editing_mode(1, 0),
        Some(vi) => {
            rl_vi_editing_mode(1, 0);
            if vi == KeymapName::ViCommand {
                rl_vi_movement_mode(1, 0);
            }
        }
        None => {}
    }
}

#[unsafe(no_mangle)]
extern "C" fn rl_set_keymap_from_edit_mode() {
    rl_set_keymap(Some(Keymap::of(if rl_editing_mode.get() == 0 { KeymapName::ViInsert } else { KeymapName::Emacs })));
}

fn named_keymaps() -> impl Iterator<Item = (String, Keymap)> {
    ready();
    Keymap::built_in().map(|(name, keymap)| (name.into(), keymap)).into_iter().chain(NAMED.with(|named| named.clone()))
}

#[unsafe(no_mangle)]
extern "C" fn rl_get_keymap_by_name(name: Str) -> Option<Keymap> {
    named_keymaps().find(|(known, _)| known.eq_ignore_ascii_case(&name.text())).map(|(_, keymap)| keymap)
}

#[unsafe(no_mangle)]
extern "C" fn rl_get_keymap_name(keymap: Option<Keymap>) -> Str {
    settings::keep(named_keymaps().find(|&(_, known)| Some(known) == keymap).map(|(name, _)| name))
}

#[unsafe(no_mangle)]
extern "C" fn rl_set_keymap_name(name: Str, keymap: Option<Keymap>) -> c_int {
    let is_taken = rl_get_keymap_by_name(name).is_some_and(Keymap::is_built_in);
    let Some(keymap) = keymap.filter(|keymap| !is_taken && !keymap.is_built_in()) else { return -1 };
    NAMED.with(|named| {
        named.retain(|(other, known)| *known != keymap && !other.eq_ignore_ascii_case(&name.text()));
        named.push((name.text(), keymap));
        count(Keymap::built_in().len() + named.len() - 1)
    })
}
