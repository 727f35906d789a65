//! Keeps the program's keymaps and the engine's alike, by comparing each with how it was.

use std::collections::{BTreeMap, BTreeSet};

use editd_protocol::readline::{Action, Change, KeymapName};

use super::keymap::{CHOSEN, Keymap};
use super::names;
use super::notation::ESCAPE;
use crate::locale;
use crate::readline::cells::Global;
use crate::readline::commands::rl_insert;
use crate::readline::editor::settings;
use crate::readline::library::{Slot, is_gnu};
use crate::readline::variables::Command;

const NAMES: [KeymapName; 3] = [KeymapName::Emacs, KeymapName::ViInsert, KeymapName::ViCommand];
const CONTROL_X: u8 = 0x18;

#[derive(Clone)]
enum Target {
    Nothing,
    Function(Command),
    Macro(Vec<u8>),
}

impl PartialEq for Target {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Function(one), Self::Function(other)) => std::ptr::fn_addr_eq(*one, *other),
            (Self::Macro(one), Self::Macro(other)) => one == other,
            _ => matches!((self, other), (Self::Nothing, Self::Nothing)),
        }
    }
}

static ARRAYS: Global<[BTreeMap<Vec<u8>, Target>; 3]> = Global::new();
static ENGINE: Global<[BTreeMap<String, Action>; 3]> = Global::new();

/// What keys do that neither side lists. libedit's arrays hold only what the program has bound.
fn usual(name: KeymapName, keys: &[u8]) -> Target {
    let is_text = matches!(keys, [key] if !key.is_ascii_control());
    if is_text && name != KeymapName::ViCommand && is_gnu() { Target::Function(rl_insert) } else { Target::Nothing }
}

/// Fills the arrays for the first time. What the program has already written there stays, and is sent at the next push.
pub fn start() {
    let [_, _, _, (_, meta), (_, control_x), ..] = Keymap::built_in();
    let early: Vec<_> = Keymap::built_in()[..5]
        .iter()
        .flat_map(|(_, keymap)| keymap.slots())
        .map(|it| (it, it.get()))
        .filter(|(_, slot)| !slot.value.is_null())
        .collect();
    early.iter().for_each(|(place, _)| place.set(Slot::EMPTY));
    Keymap::of(KeymapName::Emacs).slot(ESCAPE).set(Slot::of_keymap(meta));
    Keymap::of(KeymapName::Emacs).slot(CONTROL_X).set(Slot::of_keymap(control_x));
    for (name, key) in NAMES.into_iter().flat_map(|name| (0..=u8::MAX).map(move |key| (name, key))) {
        if let Target::Function(function) = usual(name, &[key]) {
            Keymap::of(name).slot(key).set(Slot::of_function(Some(function)));
        }
    }
    pull();
    early.iter().for_each(|&(place, slot)| place.set(slot));
}

fn flatten(name: KeymapName) -> BTreeMap<Vec<u8>, Target> {
    let keymap = if name == Keymap::current_name() { Keymap::current() } else { Keymap::of(name) };
    let unbound =
        (0..0x80).filter(|&key| keymap.slot(key).get().value.is_null() && usual(name, &[key]) != Target::Nothing);
    let mut table: BTreeMap<_, _> = unbound.map(|key| (vec![key], Target::Nothing)).collect();
    keymap.walk(&mut |keys, slot| {
        let target = slot.function().map(Target::Function).or_else(|| Some(Target::Macro(slot.macro_text()?.into())));
        table.extend(target.filter(|target| *target != usual(name, keys)).map(|target| (keys.to_vec(), target)));
    });
    table
}

/// The keys that two tables differ in.
fn differing<'a, K: Ord, V: PartialEq>(old: &'a BTreeMap<K, V>, new: &'a BTreeMap<K, V>) -> BTreeSet<&'a K> {
    if old == new {
        BTreeSet::new()
    } else {
        old.keys().chain(new.keys()).filter(|&it| old.get(it) != new.get(it)).collect()
    }
}

/// Gives the engine what the program has changed.
pub fn push() {
    let new = NAMES.map(flatten);
    let mut changed = Vec::new();
    ARRAYS.with(|old| {
        for (name, (old, new)) in NAMES.into_iter().zip(old.iter_mut().zip(new)) {
            let target = |keys| new.get(keys).cloned().unwrap_or_else(|| usual(name, keys));
            changed.extend(differing(old, &new).into_iter().map(|keys| (name, locale::decode(keys), target(keys))));
            *old = new;
        }
    });
    let as_change = |(keymap, keys, target)| {
        let action = match target {
            Target::Nothing => Action::Nothing,
            Target::Function(function) => Action::Named(names::name(function)),
            Target::Macro(text) => Action::Macro(locale::decode(&text)),
        };
        ENGINE.with(|engine| engine[keymap as usize].insert(String::clone(&keys), action.clone()));
        Change::Bind { keymap, keys, action }
    };
    settings::change_keys(changed.into_iter().map(as_change).collect::<Vec<_>>());
}

/// Gives the arrays what an inputrc has changed. A command that has no function leaves its slot empty.
pub fn pull() {
    for name in NAMES.into_iter().filter(|_| is_gnu()) {
        let new: BTreeMap<_, _> = settings::with_engine(|engine| engine.bindings(name)).into_iter().collect();
        let old = ENGINE.with(|engine| std::mem::take(&mut engine[name as usize]));
        let changed: Vec<_> = differing(&old, &new).into_iter().map(|keys| (keys, new.get(keys))).collect();
        let named = changed.iter().map(|(_, action)| if let Some(Action::Named(name)) = action { name } else { "" });
        for ((keys, action), function) in changed.iter().zip(names::functions(named)) {
            let slot = match action {
                Some(Action::Macro(text)) => Slot::of_macro(&locale::encode(text)),
                _ => Slot::of_function(function),
            };
            let is_replaced = CHOSEN.get().is_some() && name == Keymap::current_name();
            if is_replaced { Keymap::current() } else { Keymap::of(name) }.bind(&locale::encode(keys), slot);
        }
        ENGINE.with(|engine| engine[name as usize] = new);
    }
    if is_gnu() {
        let new = NAMES.map(flatten);
        ARRAYS.with(|old| *old = new);
    }
}

/// The engine's keys have been reset, so the next push sends all that the program has bound.
pub fn forget_sent() {
    ARRAYS.with(|old| *old = Default::default());
}
