//! The sets of keys. Each is a file here, which names its default keymaps and its rules, and a folder in `commands`.

mod libedit;
mod readline;

use editd_protocol::Keys;

use crate::keymap::Keymap;
use crate::settings::{Dialect, KeymapName, Settings};

pub fn of(keys: Keys) -> &'static dyn Dialect {
    match keys {
        Keys::Libedit => &libedit::Libedit,
        Keys::Readline => &readline::Readline,
    }
}

impl Default for Settings {
    fn default() -> Self {
        let dialect = of(Keys::default());
        Self::new(dialect, dialect.default_keymaps().clone())
    }
}

/// The keymap that keys are looked up in now.
pub fn active_keymap(settings: &Settings, command_mode: bool) -> &Keymap {
    match settings.state.editing {
        true => settings.keymaps.get(settings.keymap_name(command_mode)),
        false => libedit::PLAIN.get(if command_mode { KeymapName::ViCommand } else { KeymapName::Emacs }),
    }
}
