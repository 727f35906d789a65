//! What a client has said about itself, and what editrc has changed. It holds for all of an editor's reads.

mod dialect;
mod keymaps;
mod tty;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use dialect::Dialect;
use editd_protocol::{EditorState, Mode};
use editd_text::Charset;
pub use keymaps::{KeymapName, Keymaps};
pub use tty::TtySets;

use crate::keymap::{self, Binding};
use crate::screen::{Look, Terminal};
use crate::{Preferences, TooLarge};

pub struct Settings {
    pub program: String,
    pub state: EditorState,
    pub dialect: &'static dyn Dialect,
    pub keymaps: Keymaps,
    /// What `bind -k` has said about libedit's named keys. It outlasts a change of mode.
    arrows: BTreeMap<&'static str, Option<Binding>>,
    /// The client's functions, with their help texts.
    pub functions: BTreeMap<Arc<str>, String>,
    pub terminal: Terminal,
    pub charset: Charset,
    pub color: bool,
    pub preferences: Preferences,
    pub tty: TtySets,
    /// Grows when a key may have changed its meaning.
    pub generation: u64,
}

impl Settings {
    pub fn new(dialect: &'static dyn Dialect, keymaps: Keymaps) -> Self {
        Self {
            program: String::new(),
            state: EditorState { mode: Mode::Emacs, editing: true, history_size: None, history_unique: false },
            dialect,
            keymaps,
            arrows: BTreeMap::new(),
            functions: BTreeMap::new(),
            terminal: Terminal::default(),
            charset: Charset::UTF_8,
            color: true,
            preferences: Preferences::default(),
            tty: TtySets::default(),
            generation: 0,
        }
    }

    pub fn set_mode(&mut self, mode: Mode) {
        self.state.mode = mode;
        self.keymaps = self.dialect.default_keymaps().clone();
        self.generation += 1;
        for (name, binding) in std::mem::take(&mut self.arrows) {
            // Only macros of megabytes could overfill a fresh keymap, and those keys then keep their defaults.
            let _ = self.bind_arrow(name, binding);
        }
    }

    /// Binds one of libedit's named keys, now and after any change of mode.
    pub fn bind_arrow(&mut self, name: &'static str, binding: Option<Binding>) -> Result<(), TooLarge> {
        let sequences = keymap::sequences_of(name).unwrap_or_default();
        self.bind(sequences, binding.as_ref(), true, self.state.mode == Mode::Vi)?;
        self.arrows.insert(name, binding);
        Ok(())
    }

    /// Binds each of `sequences` in the present mode's chosen keymaps; `None` unbinds them.
    pub fn bind(
        &mut self,
        sequences: &[impl AsRef<str>],
        binding: Option<&Binding>,
        in_insert: bool,
        in_command: bool,
    ) -> Result<(), TooLarge> {
        let chosen = [in_insert.then_some(self.keymap_name(false)), in_command.then_some(KeymapName::ViCommand)];
        chosen.into_iter().flatten().try_for_each(|name| {
            let keymap = self.keymaps.get_mut(name);
            sequences.iter().try_for_each(|keys| match binding {
                Some(binding) => keymap.bind(keys.as_ref(), binding.clone()),
                None => keymap.unbind(keys.as_ref()),
            })
        })
    }

    pub fn keymap_name(&self, command_mode: bool) -> KeymapName {
        KeymapName::of(self.state.mode, command_mode)
    }

    pub fn is_vi(&self) -> bool {
        self.state.editing && self.state.mode == Mode::Vi
    }

    pub fn look(&self) -> Look {
        Look { color: self.color, char_widths: self.preferences.char_widths, charset: self.charset }
    }
}
