//! libedit's keys.

use std::sync::LazyLock;

use editd_protocol::{ControlChars, Mode};

use crate::command::{Command, CommandResult, Context, Invocation, Stop};
use crate::commands::libedit;
use crate::editrc;
use crate::keymap::{self, Binding, Inserting, Keymap};
use crate::settings::{Dialect, Keymaps, Settings, TtySets};
use crate::state::LineState;

const ARROWS: &str = include_str!("../../keymaps/arrows.editrc");
const EMACS: &str = include_str!("../../keymaps/emacs.editrc");
const VI: &str = include_str!("../../keymaps/vi.editrc");

static DEFAULTS: LazyLock<Keymaps> = LazyLock::new(|| {
    parse(Inserting::Printable, &[(Mode::Emacs, EMACS), (Mode::Emacs, ARROWS), (Mode::Vi, VI), (Mode::Vi, ARROWS)])
});
/// The keys after `edit off`.
pub static PLAIN: LazyLock<Keymaps> =
    LazyLock::new(|| parse(Inserting::All, &[(Mode::Emacs, include_str!("../../keymaps/plain.editrc"))]));

fn parse(in_emacs: Inserting, files: &[(Mode, &str)]) -> Keymaps {
    let mut settings =
        Settings::new(&Libedit, Keymaps::new([in_emacs, Inserting::All, Inserting::BeyondLatin1], &libedit::ED_INSERT));
    for &(mode, text) in files {
        settings.state.mode = mode;
        let report = editrc::source(&mut settings, "defaults", text);
        debug_assert_eq!(report, crate::Report::default());
    }
    settings.keymaps
}

pub struct Libedit;

impl Dialect for Libedit {
    fn commands(&self) -> &'static [&'static Command] {
        libedit::ALL
    }

    fn default_keymaps(&self) -> &'static Keymaps {
        &DEFAULTS
    }

    fn keeps_keys_across_modes(&self) -> bool {
        false
    }

    /// The terminal's own erase character and the like work, unless editrc has given the key a job.
    fn binding_of(
        &self,
        settings: &Settings,
        keymap: &Keymap,
        chars: &ControlChars,
        line: &LineState,
        keys: &str,
    ) -> Option<Binding> {
        let binding = keymap.get(keys);
        let Some(usual) = keymap::single(keys).and_then(|key| TtySets::usual_key(chars, key)) else { return binding };
        let is_free =
            !settings.state.editing || binding == DEFAULTS.get(settings.keymap_name(line.command_mode)).get(keys);
        if is_free { keymap.get(usual.encode_utf8(&mut [0; 4])) } else { binding }
    }

    fn note_keys(&self, context: &mut Context<'_>, command: Option<&Command>, keys: &str) {
        if let Some(command) = command {
            libedit::record_keys(context, command, keys);
        }
    }

    fn before_command(&self, context: &mut Context<'_>, invocation: Invocation) {
        if !libedit::joins_undo_step(context, invocation) {
            context.line.buffer.end_undo_step();
        }
    }

    fn after_command(&self, context: &mut Context<'_>) {
        libedit::rest_cursor(context);
    }

    fn run_macro(&self, context: &mut Context<'_>, keys: &str) -> Result<(), Stop> {
        context.queue_macro(keys)
    }

    fn paste(&self, context: &mut Context<'_>, text: &str) -> CommandResult {
        libedit::paste(context, text)
    }
}
