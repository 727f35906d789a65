//! What a client has said about itself, and what editrc has changed. It holds for all of an editor's reads.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use editd_protocol::{EditorState, Mode};
use editd_text::Charset;

use crate::editrc::{self, TtySets};
use crate::keymap::{self, Binding, Inserting, Keymap};
use crate::screen::{Look, Terminal};
use crate::{Preferences, TooLarge};

/// A mode's two keymaps. They are shared between editors until one binds a key.
#[derive(Clone, Debug)]
pub struct Keymaps {
    pub insert: Arc<Keymap>,
    /// vi's command mode, which emacs mode reaches only if a key is bound to `vi-command-mode`.
    pub command: Arc<Keymap>,
}

static VI: LazyLock<Keymaps> = LazyLock::new(|| {
    Keymaps::parse(Mode::Vi, Inserting::All, concat!(include_str!("../keymaps/vi.editrc"), arrows!()))
});
static EMACS: LazyLock<Keymaps> = LazyLock::new(|| Keymaps {
    command: VI.command.clone(),
    ..Keymaps::parse(Mode::Emacs, Inserting::Printable, concat!(include_str!("../keymaps/emacs.editrc"), arrows!()))
});
static PLAIN: LazyLock<Keymaps> =
    LazyLock::new(|| Keymaps::parse(Mode::Emacs, Inserting::All, include_str!("../keymaps/plain.editrc")));

macro_rules! arrows {
    () => {
        include_str!("../keymaps/arrows.editrc")
    };
}
use arrows;

impl Keymaps {
    pub fn defaults(mode: Mode) -> &'static Self {
        match mode {
            Mode::Emacs => &EMACS,
            Mode::Vi => &VI,
        }
    }

    fn parse(mode: Mode, inserting: Inserting, text: &str) -> Self {
        let empty =
            Self { insert: Keymap::new(inserting).into(), command: Keymap::new(Inserting::BeyondLatin1).into() };
        let mut settings = Settings::with_keymaps(mode, empty);
        let report = editrc::source(&mut settings, "defaults", text);
        debug_assert_eq!(report, crate::Report::default());
        settings.keymaps
    }

    /// Binds each of `sequences` in the chosen keymaps; `None` unbinds them.
    pub fn bind(
        &mut self,
        sequences: &[impl AsRef<str>],
        binding: Option<&Binding>,
        in_insert: bool,
        in_command: bool,
    ) -> Result<(), TooLarge> {
        let chosen = [in_insert.then_some(&mut self.insert), in_command.then_some(&mut self.command)];
        chosen.into_iter().flatten().map(Arc::make_mut).try_for_each(|keymap| {
            sequences.iter().try_for_each(|keys| match binding {
                Some(binding) => keymap.bind(keys.as_ref(), binding.clone()),
                None => keymap.unbind(keys.as_ref()),
            })
        })
    }

    pub fn get(&self, command_mode: bool) -> &Keymap {
        if command_mode { &self.command } else { &self.insert }
    }
}

pub struct Settings {
    pub program: String,
    pub state: EditorState,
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

impl Default for Settings {
    fn default() -> Self {
        Self::with_keymaps(Mode::Emacs, EMACS.clone())
    }
}

impl Settings {
    fn with_keymaps(mode: Mode, keymaps: Keymaps) -> Self {
        Self {
            program: String::new(),
            state: EditorState { mode, editing: true, history_size: None, history_unique: false },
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
        self.keymaps = Keymaps::defaults(mode).clone();
        self.generation += 1;
        for (name, binding) in std::mem::take(&mut self.arrows) {
            // Only macros of megabytes could overfill a fresh keymap, and those keys then keep their defaults.
            let _ = self.bind_arrow(name, binding);
        }
    }

    /// Binds one of libedit's named keys, now and after any change of mode.
    pub fn bind_arrow(&mut self, name: &'static str, binding: Option<Binding>) -> Result<(), TooLarge> {
        let sequences = keymap::sequences_of(name).unwrap_or_default();
        self.keymaps.bind(sequences, binding.as_ref(), true, self.state.mode == Mode::Vi)?;
        self.arrows.insert(name, binding);
        Ok(())
    }

    /// The keymaps that keys are looked up in now.
    pub fn active_keymaps(&self) -> &Keymaps {
        if self.state.editing { &self.keymaps } else { &PLAIN }
    }

    pub fn is_vi(&self) -> bool {
        self.state.editing && self.state.mode == Mode::Vi
    }

    pub fn look(&self) -> Look {
        Look { color: self.color, char_widths: self.preferences.char_widths, charset: self.charset }
    }
}
