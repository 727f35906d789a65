//! The sets of keys. Each is a file here, which names its default keymaps and its rules, and a folder in `commands`.

mod libedit;

use crate::keymap::Keymap;
use crate::settings::{Dialect, KeymapName, Settings};

impl Default for Settings {
    fn default() -> Self {
        Self::new(&libedit::Libedit, libedit::Libedit.default_keymaps().clone())
    }
}

/// The keymap that keys are looked up in now.
pub fn active_keymap(settings: &Settings, command_mode: bool) -> &Keymap {
    match settings.state.editing {
        true => settings.keymaps.get(settings.keymap_name(command_mode)),
        false => libedit::PLAIN.get(KeymapName::of(editd_protocol::Mode::Emacs, command_mode)),
    }
}
