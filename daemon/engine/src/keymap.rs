//! What each key does.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::sync::Arc;

use crate::TooLarge;
use crate::command::Command;
use crate::commands::libedit;
use crate::input::ESCAPE;
use crate::limits::KEYMAP_BYTES;

#[derive(Clone, Debug, PartialEq)]
pub enum Binding {
    Command(&'static Command),
    /// One of the client's functions, by name.
    Function(Arc<str>),
    Macro(Arc<str>),
}

impl Binding {
    pub fn is(&self, command: &Command) -> bool {
        matches!(self, Self::Command(bound) if *bound == command)
    }

    fn weight(&self, keys: &str) -> usize {
        size_of::<(String, Self)>() + keys.len() + if let Self::Macro(text) = self { text.len() } else { 0 }
    }
}

/// Which characters insert themselves when nothing else is bound to them.
#[derive(Clone, Copy, Debug)]
pub enum Inserting {
    Printable,
    All,
    /// libedit's maps end at U+00FF, so the rest are text even in vi's command mode.
    BeyondLatin1,
    Nothing,
}

#[derive(Clone, Debug)]
pub struct Keymap {
    bindings: BTreeMap<Box<str>, Binding>,
    /// The first bytes of all keys that were ever bound. Most typed text has none of them, and needs no search.
    starts: [u128; 2],
    binds_escape: bool,
    inserting: Inserting,
    /// The command that inserts them.
    insert: &'static Command,
    weight: usize,
}

impl Keymap {
    pub fn new(inserting: Inserting, insert: &'static Command) -> Self {
        Self { bindings: BTreeMap::new(), starts: [0; 2], binds_escape: false, inserting, insert, weight: 0 }
    }

    fn may_start(&self, keys: &str) -> bool {
        keys.bytes().next().is_none_or(|first| self.starts[usize::from(first / 128)] & 1 << (first % 128) != 0)
    }

    /// What `keys` does as a whole.
    pub fn get(&self, keys: &str) -> Option<Binding> {
        if self.may_start(keys)
            && let Some(binding) = self.bindings.get(keys)
        {
            return (!binding.is(&libedit::ED_SEQUENCE_LEAD_IN)).then(|| binding.clone());
        }
        let character = single(keys)?;
        let inserts = match self.inserting {
            Inserting::Printable => !character.is_control(),
            Inserting::All => character != ESCAPE,
            Inserting::BeyondLatin1 => character > '\u{ff}',
            Inserting::Nothing => false,
        };
        inserts.then_some(Binding::Command(self.insert))
    }

    fn longer<'a>(&'a self, keys: &'a str) -> impl Iterator<Item = &'a str> {
        let after = self.bindings.range::<str, _>((Bound::Excluded(keys), Bound::Unbounded));
        after.map(|(longer, _)| &**longer).take_while(move |longer| longer.starts_with(keys))
    }

    /// Whether more keys can follow `keys`.
    pub fn is_prefix(&self, keys: &str) -> bool {
        self.may_start(keys) && self.longer(keys).next().is_some()
    }

    /// As in libedit, a key replaces the longer ones that start with it. Esc does not, or the arrows would go too.
    pub fn bind(&mut self, keys: &str, binding: Binding) -> Result<(), TooLarge> {
        TooLarge::check("the keymap", self.weight + binding.weight(keys), KEYMAP_BYTES)?;
        if single(keys) != Some(ESCAPE) && !binding.is(&libedit::ED_SEQUENCE_LEAD_IN) {
            let replaced: Vec<String> = self.longer(keys).map(str::to_owned).collect();
            replaced.iter().for_each(|longer| self.remove(longer));
        }
        self.set(keys, Some(binding))
    }

    /// Binds or unbinds just `keys`, and leaves the longer ones.
    pub fn set(&mut self, keys: &str, binding: Option<Binding>) -> Result<(), TooLarge> {
        // A single character keeps a binding, or it might insert itself.
        let silent = single(keys).filter(|&key| key != ESCAPE).map(|_| Binding::Command(&libedit::ED_UNASSIGNED));
        let Some(binding) = binding.or(silent) else {
            self.remove(keys);
            return Ok(());
        };
        TooLarge::check("the keymap", self.weight + binding.weight(keys), KEYMAP_BYTES)?;
        self.remove(keys);
        self.weight += binding.weight(keys);
        if let Some(first) = keys.bytes().next() {
            self.starts[usize::from(first / 128)] |= 1 << (first % 128);
        }
        self.bindings.insert(keys.into(), binding);
        self.binds_escape = self.get("\x1b").is_some();
        Ok(())
    }

    pub fn unbind(&mut self, keys: &str) -> Result<(), TooLarge> {
        self.bind(keys, Binding::Command(&libedit::ED_UNASSIGNED))?;
        self.set(keys, None)
    }

    fn remove(&mut self, keys: &str) {
        self.weight -= self.bindings.remove(keys).map_or(0, |binding| binding.weight(keys));
        self.binds_escape &= single(keys) != Some(ESCAPE);
    }

    /// Whether Esc means something by itself. The decoder asks before every byte.
    pub fn binds_escape(&self) -> bool {
        self.binds_escape
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Binding)> {
        self.bindings.iter().map(|(keys, binding)| (&**keys, binding))
    }
}

/// The character, if `keys` is just one.
pub fn single(keys: &str) -> Option<char> {
    let mut characters = keys.chars();
    characters.next().filter(|_| characters.next().is_none())
}
