//! An editor's three keymaps.

use std::sync::Arc;

use editd_protocol::readline::KeymapName;

use crate::command::Command;
use crate::keymap::{Inserting, Keymap};

/// Each is shared between editors until one binds a key in it.
#[derive(Clone, Debug)]
pub struct Keymaps([Arc<Keymap>; 3]);

impl Keymaps {
    /// Empty ones, in the order of [`KeymapName`].
    pub fn new(inserting: [Inserting; 3], insert: &'static Command) -> Self {
        Self(inserting.map(|inserting| Keymap::new(inserting, insert).into()))
    }

    pub fn get(&self, name: KeymapName) -> &Keymap {
        &self.0[name as usize]
    }

    pub fn get_mut(&mut self, name: KeymapName) -> &mut Keymap {
        Arc::make_mut(&mut self.0[name as usize])
    }
}
