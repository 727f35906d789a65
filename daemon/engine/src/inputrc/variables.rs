//! inputrc's `set`.

use editd_protocol::Mode;

use super::{notation, split_word};
use crate::TooLarge;
use crate::editrc::notation::quoted;
use crate::limits::PATTERN_BYTES;
use crate::settings::{KeymapName, Settings};
use crate::state::{Variable, VariableKind};

/// Each name's keymap, and the key that its bindings come after. The first name of each is the one that is shown.
const KEYMAPS: &[(&str, (KeymapName, &str))] = &[
    ("emacs", (KeymapName::Emacs, "")),
    ("emacs-standard", (KeymapName::Emacs, "")),
    ("emacs-meta", (KeymapName::Emacs, "\x1b")),
    ("emacs-ctlx", (KeymapName::Emacs, "\x18")),
    ("vi", (KeymapName::ViCommand, "")),
    ("vi-command", (KeymapName::ViCommand, "")),
    ("vi-move", (KeymapName::ViCommand, "")),
    ("vi-insert", (KeymapName::ViInsert, "")),
];

/// Later releases of readline have these, and one inputrc often serves several machines.
const LATER_VARIABLES: &[&str] = &["force-meta-prefix", "search-ignore-case"];

/// What `history-size` becomes when it is given no number.
const USUAL_HISTORY_SIZE: i64 = 500;

/// `value` is as inputrc writes it.
pub fn set_variable(settings: &mut Settings, name: &str, value: &str) -> Result<(), String> {
    let Some(variable) = Variable::named(name) else {
        return if LATER_VARIABLES.contains(&name) {
            Ok(())
        } else {
            Err(format!("no variable is named {}", quoted(name)))
        };
    };
    TooLarge::check("the value", value.len(), PATTERN_BYTES).map_err(|error| error.to_string())?;
    let text = if value.starts_with('"') { notation::split_quoted(value)?.0 } else { value };
    let word = split_word(text).0.to_ascii_lowercase();
    let expected = |choices: &str| format!("{} takes {choices}, not {}", variable.name(), quoted(text));
    let stored = match (variable, variable.kind()) {
        (Variable::EditingMode, _) => {
            let mode = [("emacs", Mode::Emacs), ("vi", Mode::Vi)].into_iter().find(|(name, _)| *name == word);
            settings.switch_mode(mode.ok_or_else(|| expected("emacs or vi"))?.1);
            return Ok(());
        }
        (Variable::Keymap, _) => {
            let keymap = KEYMAPS.iter().find(|(name, _)| *name == word);
            let names = "emacs, emacs-meta, emacs-ctlx, vi-insert or vi-command";
            settings.binding_keymap = Some(keymap.ok_or_else(|| expected(names))?.1);
            return Ok(());
        }
        (Variable::BellStyle, _) => match word.as_str() {
            "none" | "off" => "none".into(),
            "audible" | "on" | "" => "audible".into(),
            "visible" => word,
            _ => return Err(expected("none, visible or audible")),
        },
        (_, VariableKind::Switch) => if matches!(word.as_str(), "" | "on" | "1") { "on" } else { "off" }.into(),
        (Variable::HistorySize, _) => {
            let size = word.parse().unwrap_or(USUAL_HISTORY_SIZE);
            settings.state.history_size = size.try_into().ok();
            size.to_string()
        }
        (_, VariableKind::Number) => word.parse::<i32>().map_err(|_| expected("a whole number"))?.to_string(),
        (_, VariableKind::Word) => text.to_owned(),
        (_, VariableKind::Keys) => notation::parse(text),
    };
    settings.variables.set(variable, &stored);
    if variable == Variable::EnableBracketedPaste {
        settings.variables.set(Variable::EnableActiveRegion, &stored);
    }
    Ok(())
}

/// A variable's value, as inputrc writes it.
pub fn variable(settings: &Settings, name: &str) -> Option<String> {
    Some(match Variable::named(name)? {
        Variable::EditingMode => if settings.state.mode == Mode::Vi { "vi" } else { "emacs" }.into(),
        Variable::Keymap => {
            let keymap = settings.binding_keymap.unwrap_or((settings.keymap_name(false), ""));
            KEYMAPS.iter().find(|&&(_, known)| known == keymap)?.0.into()
        }
        variable if variable.kind() == VariableKind::Keys => notation::show(settings.variables.get(variable)),
        variable => settings.variables.get(variable).into(),
    })
}
