//! editrc's `bind`.

use editd_protocol::Mode;

use super::notation::{self, quoted, show};
use crate::TooLarge;
use crate::commands::libedit;
use crate::input::ESCAPE;
use crate::key_names::{self, NAMED_KEYS};
use crate::keymap::{Binding, Keymap};
use crate::limits::KEY_BYTES;
use crate::settings::Settings;

#[derive(Default)]
struct Options {
    command_map: bool,
    named: bool,
    remove: bool,
    is_macro: bool,
}

/// A listing is made only when `printing`.
pub fn run(settings: &mut Settings, mut arguments: &[String], printing: bool) -> Result<String, String> {
    let listing = |make: &dyn Fn() -> String| Ok(if printing { make() } else { String::new() });
    let mut options = Options::default();
    while let Some(letters) = arguments.first().and_then(|word| word.strip_prefix('-')).filter(|rest| !rest.is_empty())
    {
        arguments = &arguments[1..];
        for letter in letters.chars() {
            match letter {
                'a' => options.command_map = true,
                'k' => options.named = true,
                'r' => options.remove = true,
                's' => options.is_macro = true,
                'l' => return listing(&|| list_commands(settings)),
                'e' | 'v' => {
                    settings.set_mode(if letter == 'v' { Mode::Vi } else { Mode::Emacs });
                    for kept in settings.program_bindings.clone().unwrap_or_default() {
                        run(settings, &kept, false)?;
                    }
                    return Ok(String::new());
                }
                _ => {
                    return Err(format!(
                        "unknown option {}; it has -a -e -k -l -r -s -v",
                        quoted(&format!("-{letter}"))
                    ));
                }
            }
        }
    }
    let Some((key, rest)) = arguments.split_first() else {
        return if options.remove { Err("-r needs a key".into()) } else { listing(&|| list_keys(settings)) };
    };
    let sequences = sequences(key, options.named)?;
    let (binding, extra) = match rest {
        _ if options.remove => (None, rest),
        [] => {
            let label = if options.named { key.clone() } else { format!("\"{}\"", show(&sequences[0])) };
            return listing(&|| {
                describe(&label, settings.keymaps.get(settings.keymap_name(options.command_map)), &sequences[0])
            });
        }
        [text, extra @ ..] if options.is_macro => (Some(Binding::Macro(notation::parse(text)?.into())), extra),
        [name, extra @ ..] => (Some(find_command(settings, name)?), extra),
    };
    let changed = match key_names::LIBEDIT_NAMES.iter().find(|&name| options.named && name == key) {
        Some(name) if !options.command_map => settings.bind_arrow(name, binding),
        _ => {
            // libedit has one table of escape sequences, which serves both of vi's modes.
            let is_sequence = sequences[0].len() > 1 && sequences[0].starts_with(ESCAPE);
            let in_both = is_sequence && settings.state.mode == Mode::Vi;
            settings.bind(&sequences, binding.as_ref(), !options.command_map, options.command_map || in_both)
        }
    };
    changed.map_err(|error| error.to_string())?;
    match extra.first() {
        Some(word) if !word.starts_with('#') => {
            Err(format!("{} and what follows it was ignored; text with spaces needs quotes", quoted(word)))
        }
        _ => Ok(String::new()),
    }
}

/// What the terminal may send for a key. There is at least one.
fn sequences(key: &str, named: bool) -> Result<Vec<String>, String> {
    if named {
        let names = || NAMED_KEYS.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ");
        let known =
            key_names::sequences_of(key).ok_or_else(|| format!("no key is named {}; -k has {}", quoted(key), names()));
        return Ok(known?.iter().map(|&sequence| sequence.to_owned()).collect());
    }
    let keys = notation::parse(key)?;
    TooLarge::check("the key", keys.len(), KEY_BYTES).map_err(|error| error.to_string())?;
    if keys.is_empty() { Err("the key is empty".into()) } else { Ok(vec![keys]) }
}

fn find_command(settings: &Settings, name: &str) -> Result<Binding, String> {
    let function = || settings.functions.get_key_value(name).map(|(name, _)| Binding::Function(name.clone()));
    let of_dialect = || {
        settings
            .dialect
            .commands()
            .iter()
            .find(|command| command.name == name)
            .map(|&command| Binding::Command(command))
    };
    let command = libedit::named(name).map(Binding::Command).or_else(function).or_else(of_dialect);
    command.ok_or_else(|| format!("no command is named {}; `bind -l` lists them", quoted(name)))
}

fn list_commands(settings: &Settings) -> String {
    let commands = settings.dialect.commands();
    let additions = libedit::ALL.iter().filter(|other| other.name.starts_with("editd-") && !commands.contains(other));
    let own = commands.iter().chain(additions).map(|command| (command.name, command.help));
    let clients = settings.functions.iter().map(|(name, help)| (&**name, help.as_str()));
    own.chain(clients).map(|(name, help)| format!("{}\n\t{}\n", show(name), show(help))).collect()
}

fn describe(label: &str, keymap: &Keymap, keys: &str) -> String {
    let meaning = match keymap.get(keys) {
        Some(Binding::Command(command)) => command.name.to_owned(),
        Some(Binding::Function(name)) => show(&name),
        Some(Binding::Macro(text)) => format!("\"{}\"", show(&text)),
        None if keymap.is_prefix(keys) => libedit::ED_SEQUENCE_LEAD_IN.name.to_owned(),
        None => libedit::ED_UNASSIGNED.name.to_owned(),
    };
    format!("{label:<15}->  {meaning}\n")
}

fn list_keys(settings: &Settings) -> String {
    let section = |keymap: &Keymap| -> String {
        keymap.iter().map(|(keys, _)| describe(&format!("\"{}\"", show(keys)), keymap, keys)).collect()
    };
    let [insert, command] = [false, true].map(|command_mode| settings.keymaps.get(settings.keymap_name(command_mode)));
    let alternative = if settings.state.mode == Mode::Vi { section(command) } else { String::new() };
    let named: String = NAMED_KEYS.iter().map(|(name, keys)| describe(name, insert, keys[0])).collect();
    let standard = section(insert);
    format!("Standard key bindings\n{standard}Alternative key bindings\n{alternative}Arrow key bindings\n{named}")
}
