//! Keymaps as the program sees them: an array with a slot for each byte, which may lead to another array.

use std::ffi::{c_int, c_void};
use std::ptr::NonNull;

use editd_protocol::readline::KeymapName;

use crate::readline::cells::{Var, variables};
use crate::readline::editor::link;
use crate::readline::library::*;
use crate::readline::memory::{Owned, Str, allocate};
use crate::readline::variables::{Command, rl_editing_mode};

pub const FUNCTION: u8 = 0;
pub const KEYMAP: u8 = 1;
pub const MACRO: u8 = 2;
const BYTES: usize = 256;

variables! {
    rl_executing_keymap: Option<Keymap> = None;
    rl_binding_keymap: Option<Keymap> = None;
}

/// A keymap of the program's own that is in use in place of the mode's.
pub static CHOSEN: Var<Option<Keymap>> = Var::new(None);

/// The built-in keymap that the program has chosen between lines, to bind keys in. The next line forgets it.
pub static BINDING: Var<Option<KeymapName>> = Var::new(None);

/// By the interface, it lasts while it is used.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub struct Keymap(NonNull<Var<Slot>>);

impl Slot {
    pub(super) fn of_function(function: Option<Command>) -> Self {
        Self { kind: FUNCTION, value: function.map_or(std::ptr::null_mut(), |function| function as *mut c_void) }
    }

    pub(super) fn of_macro(text: &[u8]) -> Self {
        Self { kind: MACRO, value: Owned::new(text).leak().0.cast() }
    }

    pub(super) fn of_keymap(keymap: Keymap) -> Self {
        Self { kind: KEYMAP, value: keymap.0.as_ptr().cast() }
    }

    pub(super) fn function(self) -> Option<Command> {
        // SAFETY: by the interface, the value of this kind is NULL or such a function.
        (self.kind == FUNCTION).then(|| unsafe { std::mem::transmute::<*mut c_void, Option<Command>>(self.value) })?
    }

    pub(super) fn keymap(self) -> Option<Keymap> {
        NonNull::new(self.value.cast()).filter(|_| self.kind == KEYMAP).map(Keymap)
    }

    pub(super) fn macro_text<'a>(self) -> Option<&'a [u8]> {
        (self.kind == MACRO).then(|| Str(self.value.cast()).get())?
    }

    fn free_macro(self) {
        if self.kind == MACRO {
            // SAFETY: by the interface, a keymap owns its macros.
            unsafe { libc::free(self.value) };
        }
    }
}

impl Keymap {
    pub fn new() -> Self {
        Self(NonNull::new(allocate(BYTES + 1)).expect("allocation does not fail"))
    }

    /// Under the names that inputrc has for them; a keymap's usual name comes first.
    pub fn built_in() -> [(&'static str, Self); 8] {
        let at = |first: *const Var<Slot>| Self(NonNull::new(first.cast_mut()).expect("a static has an address"));
        let (emacs, vi) = (at(&raw const emacs_standard_keymap), at(&raw const vi_movement_keymap));
        [
            ("emacs", emacs),
            ("vi-insert", at(&raw const vi_insertion_keymap)),
            ("vi", vi),
            ("emacs-meta", at(&raw const emacs_meta_keymap)),
            ("emacs-ctlx", at(&raw const emacs_ctlx_keymap)),
            ("emacs-standard", emacs),
            ("vi-move", vi),
            ("vi-command", vi),
        ]
    }

    pub fn is_built_in(self) -> bool {
        Self::built_in().iter().any(|&(_, keymap)| keymap == self)
    }

    pub fn of(name: KeymapName) -> Self {
        Self::built_in()[name as usize].1
    }

    pub fn current_name() -> KeymapName {
        link::KEYMAP.get().or(BINDING.get()).unwrap_or(if rl_editing_mode.get() == 0 {
            KeymapName::ViInsert
        } else {
            KeymapName::Emacs
        })
    }

    pub fn current() -> Self {
        CHOSEN.get().unwrap_or_else(|| Self::of(Self::current_name()))
    }

    fn at(self, index: usize) -> &'static Var<Slot> {
        // SAFETY: each caller stays within the array.
        unsafe { self.0.add(index).as_ref() }
    }

    pub fn slot(self, key: u8) -> &'static Var<Slot> {
        self.at(key.into())
    }

    /// What the keys that lead here do when no more follow. libedit's arrays have no slot for it.
    fn fallback(self) -> Option<&'static Var<Slot>> {
        (is_gnu() || !self.is_built_in()).then(|| self.at(BYTES))
    }

    pub fn slots(self) -> impl Iterator<Item = &'static Var<Slot>> {
        (0..BYTES).map(move |index| self.at(index)).chain(self.fallback())
    }

    /// Follows the keys as far as they lead.
    pub fn find(self, keys: &[u8]) -> Slot {
        let next = |slot: Slot, &key| slot.keymap().map_or(slot, |keymap| keymap.slot(key).get());
        keys.iter().fold(Slot::of_keymap(self), next)
    }

    /// The keymap that has the last of the keys.
    pub fn leading_to(self, keys: &[u8]) -> Option<Self> {
        self.find(keys.split_last()?.1).keymap()
    }

    /// Makes keymaps for the start of the keys as needed. Longer sequences that start with them stay bound.
    pub fn bind(self, keys: &[u8], target: Slot) -> c_int {
        let Some((&last, start)) = keys.split_last() else { return -1 };
        let keymap = start.iter().fold(self, |keymap, &key| {
            keymap.slot(key).get().keymap().unwrap_or_else(|| {
                let inner = Self::new();
                inner.at(BYTES).set(keymap.slot(key).replace(Slot::of_keymap(inner)));
                inner
            })
        });
        let inner = keymap.slot(last).get().keymap().filter(|_| target.kind != KEYMAP);
        inner.and_then(Self::fallback).unwrap_or(keymap.slot(last)).replace(target).free_macro();
        rl_binding_keymap.set(Some(keymap));
        0
    }

    /// Visits each function and macro that is bound, with its keys.
    pub fn walk(self, visit: &mut dyn FnMut(&[u8], Slot)) {
        self.walk_from(&mut Vec::new(), &mut Vec::new(), visit);
    }

    fn walk_from(self, keys: &mut Vec<u8>, outer: &mut Vec<Self>, visit: &mut dyn FnMut(&[u8], Slot)) {
        outer.push(self);
        for (index, slot) in self.slots().map(Var::get).enumerate().filter(|(_, slot)| !slot.value.is_null()) {
            let length = keys.len();
            keys.extend(u8::try_from(index).ok());
            match slot.keymap() {
                Some(inner) if !outer.contains(&inner) => inner.walk_from(keys, outer, visit),
                None if !keys.is_empty() => visit(keys, slot),
                _ => {}
            }
            keys.truncate(length);
        }
        outer.pop();
    }

    /// Frees the macros and inner keymaps, and leaves it empty.
    pub fn discard(self) {
        for slot in self.slots().map(|slot| slot.replace(Slot::EMPTY)) {
            slot.free_macro();
            slot.keymap().filter(|&inner| inner != self).into_iter().for_each(Self::free);
        }
    }

    pub fn free(self) {
        if !self.is_built_in() {
            self.discard();
            CHOSEN.set(CHOSEN.get().filter(|&chosen| chosen != self));
            // SAFETY: by the interface, it is `malloc`'s and is not used again.
            unsafe { libc::free(self.0.as_ptr().cast()) };
        }
    }
}
