//! What a client has said about itself, and what editrc has changed. It holds for all of an editor's reads.

mod dialect;
mod keymaps;
mod tty;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use dialect::Dialect;
pub use editd_protocol::readline::KeymapName;
use editd_protocol::{EditorState, Mode};
use editd_text::Charset;
pub use keymaps::Keymaps;
pub use tty::TtySets;

use crate::command::Command;
use crate::commands::readline;
use crate::key_names;
use crate::keymap::Binding;
use crate::screen::{Look, Terminal};
use crate::state::Variables;
use crate::{Preferences, TooLarge};

pub struct Settings {
    pub program: String,
    pub state: EditorState,
    pub dialect: &'static dyn Dialect,
    pub keymaps: Keymaps,
    /// What `bind -k` has said about libedit's named keys. It outlasts a change of mode.
    arrows: BTreeMap<&'static str, Option<Binding>>,
    /// The arguments of the program's own `bind` commands, if those are to outlast the user's `bind -e` and `bind -v`.
    pub program_bindings: Option<Vec<Vec<String>>>,
    /// The client's functions, with their help texts.
    pub functions: BTreeMap<Arc<str>, String>,
    /// Whether a function with the name of one of readline's commands is called in that command's place.
    pub functions_replace_commands: bool,
    /// From `wordchars`, until the next change of mode.
    pub word_marks: Option<String>,
    pub variables: Variables,
    /// What inputrc's `set keymap` has chosen, with the key that bindings come after.
    pub binding_keymap: Option<(KeymapName, &'static str)>,
    pub terminal_name: String,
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
            program_bindings: None,
            functions: BTreeMap::new(),
            functions_replace_commands: false,
            word_marks: None,
            variables: Variables::default(),
            binding_keymap: None,
            terminal_name: String::new(),
            terminal: Terminal::default(),
            charset: Charset::UTF_8,
            color: true,
            preferences: Preferences::default(),
            tty: TtySets::default(),
            generation: 0,
        }
    }

    /// Brings in the dialect's default keys.
    pub fn set_dialect(&mut self, dialect: &'static dyn Dialect) {
        (self.dialect, self.keymaps) = (dialect, dialect.default_keymaps().clone());
        self.arrows.clear();
        self.generation += 1;
    }

    /// The bindings stay.
    pub fn switch_mode(&mut self, mode: Mode) {
        (self.state.mode, self.binding_keymap) = (mode, None);
        self.generation += 1;
    }

    pub fn set_mode(&mut self, mode: Mode) {
        self.switch_mode(mode);
        self.word_marks = None;
        if self.dialect.keeps_keys_across_modes() {
            return;
        }
        self.keymaps = self.dialect.default_keymaps().clone();
        for (name, binding) in std::mem::take(&mut self.arrows) {
            // Only macros of megabytes could overfill a fresh keymap, and those keys then keep their defaults.
            let _ = self.bind_arrow(name, binding);
        }
    }

    /// Binds one of libedit's named keys, now and after any change of mode.
    pub fn bind_arrow(&mut self, name: &'static str, binding: Option<Binding>) -> Result<(), TooLarge> {
        let sequences = key_names::sequences_of(name).unwrap_or_default();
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
        // Where the mode can change under them, the bindings are for both.
        let inserts = |mode| in_insert && (mode == self.state.mode || self.dialect.keeps_keys_across_modes());
        let chosen = [
            inserts(Mode::Emacs).then_some(KeymapName::Emacs),
            inserts(Mode::Vi).then_some(KeymapName::ViInsert),
            in_command.then_some(KeymapName::ViCommand),
        ];
        chosen.into_iter().flatten().try_for_each(|name| {
            let keymap = self.keymaps.get_mut(name);
            sequences.iter().try_for_each(|keys| match binding {
                Some(binding) => keymap.bind(keys.as_ref(), binding.clone()),
                None => keymap.unbind(keys.as_ref()),
            })
        })
    }

    /// Emacs mode has a command mode too, if a key is bound to `vi-command-mode`.
    pub fn keymap_name(&self, command_mode: bool) -> KeymapName {
        match self.state.mode {
            _ if command_mode => KeymapName::ViCommand,
            Mode::Emacs => KeymapName::Emacs,
            Mode::Vi => KeymapName::ViInsert,
        }
    }

    /// The client's function that is called in place of `command`.
    pub fn replacement_of(&self, command: &Command) -> Option<&Arc<str>> {
        let (name, _) = self.functions.get_key_value(command.name).filter(|_| self.functions_replace_commands)?;
        readline::owns(command).then_some(name)
    }

    pub fn is_vi(&self) -> bool {
        self.state.editing && self.state.mode == Mode::Vi
    }

    pub fn look(&self) -> Look {
        Look { color: self.color, char_widths: self.preferences.char_widths, charset: self.charset }
    }
}
