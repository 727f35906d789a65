//! Which function has which name.

use std::collections::BTreeMap;

use editd_protocol::readline::Change;

use crate::readline::cells::Global;
use crate::readline::commands;
use crate::readline::editor::settings;
use crate::readline::variables::Command;

#[derive(Default)]
struct Names {
    /// Functions that run in the program. Each replaces any command of the same name.
    added: BTreeMap<String, Command>,
    /// Those that were bound without being named.
    unnamed: BTreeMap<String, Command>,
}

static NAMES: Global<Names> = Global::new();

pub fn add(functions: &[(&str, Command)]) {
    NAMES.with(|names| names.added.extend(functions.iter().map(|&(name, function)| (name.into(), function))));
    settings::change_keys(functions.iter().map(|&(name, _)| Change::Function(name.into())));
}

/// The named functions, in order.
pub fn all() -> BTreeMap<String, Command> {
    let built_in = commands::ALL.iter().rev().map(|&(name, function)| (name.into(), function));
    built_in.chain(NAMES.with(|names| names.added.clone())).collect()
}

/// Case does not matter.
pub fn function(name: &str) -> Option<Command> {
    NAMES.with(|names| names.function(name))
}

/// For many names at once.
pub fn functions<'a>(wanted: impl Iterator<Item = &'a str>) -> Vec<Option<Command>> {
    NAMES.with(|names| wanted.map(|name| names.function(name)).collect())
}

/// The name that the engine knows a function by. One that has none is given one.
pub fn name(function: Command) -> String {
    let is_it = |other| std::ptr::fn_addr_eq(function, other);
    let (name, is_new) = NAMES.with(|names| {
        let built_in = commands::ALL.iter().copied().filter(|(name, _)| !names.added.contains_key(*name));
        let mut known = names.added.iter().map(|(name, &function)| (name.as_str(), function)).chain(built_in);
        if let Some((name, _)) = known.find(|&(_, other)| is_it(other)) {
            return (name.to_owned(), false);
        }
        let name = format!("function-{function:p}");
        (name.clone(), names.unnamed.insert(name, function).is_none())
    });
    settings::change_keys(is_new.then(|| Change::Function(name.clone())));
    name
}

impl Names {
    fn function(&self, name: &str) -> Option<Command> {
        let own = self.added.iter().chain(&self.unnamed).map(|(name, &function)| (name.as_str(), function));
        let mut known = own.chain(commands::ALL.iter().copied());
        known.find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, function)| function)
    }
}
