//! A line that binds a key.

use super::{notation, split_word};
use crate::TooLarge;
use crate::commands::{libedit, readline};
use crate::editrc::notation::quoted;
use crate::keymap::Binding;
use crate::limits::KEY_BYTES;
use crate::settings::Settings;

/// Commands that bash adds. Many an inputrc binds them outside `$if Bash`, which is no mistake for its shell.
const BASH_COMMANDS: &str = "alias-expand-line bash-vi-complete complete-command complete-filename complete-hostname \
    complete-into-braces complete-username complete-variable dabbrev-expand display-shell-version \
    dynamic-complete-history edit-and-execute-command glob-complete-word glob-expand-word glob-list-expansions \
    history-and-alias-expand-line history-expand-line insert-last-argument magic-space possible-command-completions \
    possible-filename-completions possible-hostname-completions possible-username-completions \
    possible-variable-completions shell-backward-kill-word shell-backward-word shell-expand-line shell-forward-word \
    shell-kill-word shell-transpose-words spell-correct-word vi-edit-and-execute-command";

/// One of readline's commands, a function of the client's, or any other command of the editor's.
pub fn binding_named(settings: &Settings, name: &str) -> Option<Binding> {
    let function = || settings.functions.keys().find(|known| known.eq_ignore_ascii_case(name));
    let other = || libedit::named(if name == "prefix-meta" { libedit::EM_META_NEXT.name } else { name });
    let command = readline::named(name).map(Binding::Command);
    command.or_else(|| function().cloned().map(Binding::Function)).or_else(|| other().map(Binding::Command))
}

pub fn run(settings: &mut Settings, line: &str) -> Result<(), String> {
    let (keys, rest) = if line.starts_with('"') {
        notation::split_quoted(line).map(|(keys, rest)| (notation::parse(keys), rest))?
    } else {
        let end = line.char_indices().skip(1).find(|&(_, after)| matches!(after, ':' | ' ' | '\t'));
        let (name, rest) = line.split_at(end.ok_or("expected `KEY: COMMAND`, `set NAME VALUE` or a `$` directive")?.0);
        (notation::parse_name(name)?, rest)
    };
    if keys.is_empty() {
        return Err("the key is empty".into());
    }
    TooLarge::check("the key", keys.len(), KEY_BYTES).map_err(|error| error.to_string())?;
    let rest = rest.trim_start();
    let target = rest.strip_prefix(':').unwrap_or(rest).trim_start();
    let binding = match split_word(target).0 {
        _ if target.starts_with(['"', '\'']) => {
            Some(Binding::Macro(notation::parse(notation::split_quoted(target)?.0).into()))
        }
        // What users write to take a key's job away.
        "" | "nop" => None,
        name => match binding_named(settings, name) {
            None if BASH_COMMANDS.split(' ').any(|known| known == name) => return Ok(()),
            None => return Err(format!("no command is named {}; a macro needs quotes", quoted(name))),
            binding => binding,
        },
    };
    let (keymap, prefix) = settings.binding_keymap.unwrap_or((settings.keymap_name(false), ""));
    settings.keymaps.get_mut(keymap).set(&[prefix, &keys].concat(), binding).map_err(|error| error.to_string())
}
