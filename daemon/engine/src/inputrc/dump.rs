//! What `dump-functions` and its kin print.

use super::{show, variable};
use crate::command::{Command, Dump};
use crate::commands::{libedit, readline};
use crate::keymap::{Binding, Keymap};
use crate::settings::Settings;
use crate::state::Variable;

/// In sentences, or `as_inputrc`.
pub fn dump(settings: &Settings, keymap: &Keymap, what: Dump, as_inputrc: bool) -> String {
    match what {
        Dump::Functions => functions(settings, keymap, as_inputrc),
        Dump::Macros => {
            let line = |(keys, binding): (&str, &Binding)| match binding {
                Binding::Macro(text) if as_inputrc => Some(format!("\"{}\": \"{}\"\n", show(keys), show(text))),
                Binding::Macro(text) => Some(format!("{} outputs {}\n", show(keys), show(text))),
                _ => None,
            };
            keymap.iter().filter_map(line).collect()
        }
        Dump::Variables => {
            let line = |name| match variable(settings, name).filter(|value| !value.is_empty())? {
                value if as_inputrc && value.ends_with(' ') => Some(format!("set {name} \"{value}\"\n")),
                value if as_inputrc => Some(format!("set {name} {value}\n")),
                value => Some(format!("{name} is set to `{value}'\n")),
            };
            Variable::ALL.iter().filter_map(|variable| line(variable.name())).collect()
        }
    }
}

fn functions(settings: &Settings, keymap: &Keymap, as_inputrc: bool) -> String {
    let is_bound =
        |command: &Command| *command != libedit::ED_UNASSIGNED && keymap.iter().any(|(_, bound)| bound.is(command));
    let others = libedit::ALL.iter().filter(|&command| is_bound(command));
    let commands = readline::ALL.iter().chain(others).map(|command| (command.name, Binding::Command(command)));
    let clients = settings.functions.keys().map(|name| (&**name, Binding::Function(name.clone())));
    let describe = |(name, binding): (&str, Binding)| {
        let bound = keymap.iter().filter(|&(_, bound)| *bound == binding);
        let keys: Vec<String> = bound.map(|(keys, _)| format!("\"{}\"", show(keys))).collect();
        match (keys.is_empty(), as_inputrc) {
            (true, true) => format!("# {name} (not bound)\n"),
            (true, false) => format!("{name} is not bound to any keys\n"),
            (false, true) => keys.iter().map(|keys| format!("{keys}: {name}\n")).collect(),
            (false, false) => format!("{name} can be found on {}.\n", keys.join(", ")),
        }
    };
    commands.chain(clients).map(describe).collect()
}
