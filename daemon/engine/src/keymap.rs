//! What each key does.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::sync::Arc;

use crate::TooLarge;
use crate::command::Command;
use crate::commands::libedit;
use crate::input::ESCAPE;
use crate::limits::KEYMAP_BYTES;

/// The keys that `bind -k` knows, with what common terminals send for each.
pub const NAMED_KEYS: &[(&str, &[&str])] = &[
    ("up", &["\x1b[A", "\x1bOA"]),
    ("down", &["\x1b[B", "\x1bOB"]),
    ("left", &["\x1b[D", "\x1bOD"]),
    ("right", &["\x1b[C", "\x1bOC"]),
    ("home", &["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~"]),
    ("end", &["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~"]),
    ("delete", &["\x1b[3~"]),
    ("insert", &["\x1b[2~"]),
    ("page-up", &["\x1b[5~"]),
    ("page-down", &["\x1b[6~"]),
    ("ctrl-left", &["\x1b[1;5D", "\x1b[5D", "\x1bOd"]),
    ("ctrl-right", &["\x1b[1;5C", "\x1b[5C", "\x1bOc"]),
    ("alt-left", &["\x1b[1;3D"]),
    ("alt-right", &["\x1b[1;3C"]),
    ("ctrl-delete", &["\x1b[3;5~", "\x1b[3^"]),
    ("shift-tab", &["\x1b[Z"]),
];

/// Those of them that libedit knows too.
pub const LIBEDIT_NAMES: &[&str] = &["up", "down", "left", "right", "home", "end", "delete"];

pub fn sequences_of(name: &str) -> Option<&'static [&'static str]> {
    NAMED_KEYS.iter().find(|(known, _)| *known == name).map(|&(_, sequences)| sequences)
}

pub fn name_of(sequence: &str) -> Option<&'static str> {
    NAMED_KEYS.iter().find(|(_, sequences)| sequences.contains(&sequence)).map(|&(name, _)| name)
}

/// `f1` to `f12`.
pub fn function_key(sequence: &str) -> Option<String> {
    const NUMBERS: [&str; 12] = ["11", "12", "13", "14", "15", "17", "18", "19", "20", "21", "23", "24"];
    let index = match sequence.as_bytes() {
        [b'\x1b', b'O', letter @ b'P'..=b'S'] => usize::from(letter - b'P'),
        _ => NUMBERS.iter().position(|number| sequence == format!("\x1b[{number}~"))?,
    };
    Some(format!("f{}", index + 1))
}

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
