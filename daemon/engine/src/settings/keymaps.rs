//! An editor's three keymaps.

use std::sync::Arc;

use editd_protocol::Mode;

use crate::keymap::{Inserting, Keymap};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeymapName {
    Emacs,
    ViInsert,
    /// Emacs mode reaches it too, if a key is bound to `vi-command-mode`.
    ViCommand,
}

impl KeymapName {
    pub fn of(mode: Mode, command_mode: bool) -> Self {
        match mode {
            _ if command_mode => Self::ViCommand,
            Mode::Emacs => Self::Emacs,
            Mode::Vi => Self::ViInsert,
        }
    }
}

/// Each is shared between editors until one binds a key in it.
#[derive(Clone, Debug)]
pub struct Keymaps([Arc<Keymap>; 3]);

impl Keymaps {
    /// Empty ones, in the order of [`KeymapName`].
    pub fn new(inserting: [Inserting; 3]) -> Self {
        Self(inserting.map(|inserting| Keymap::new(inserting).into()))
    }

    pub fn get(&self, name: KeymapName) -> &Keymap {
        &self.0[name as usize]
    }

    pub fn get_mut(&mut self, name: KeymapName) -> &mut Keymap {
        Arc::make_mut(&mut self.0[name as usize])
    }
}
