//! libedit's keys.

use std::sync::LazyLock;

use editd_protocol::Mode;

use crate::command::{Command, CommandResult, Context, Invocation, Stop};
use crate::commands::libedit;
use crate::editrc;
use crate::keymap::Inserting;
use crate::settings::{Dialect, Keymaps, Settings};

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
    let mut settings = Settings::new(&Libedit, Keymaps::new([in_emacs, Inserting::All, Inserting::BeyondLatin1]));
    for &(mode, text) in files {
        settings.state.mode = mode;
        let report = editrc::source(&mut settings, "defaults", text);
        debug_assert_eq!(report, crate::Report::default());
    }
    settings.keymaps
}

pub struct Libedit;

impl Dialect for Libedit {
    fn default_keymaps(&self) -> &'static Keymaps {
        &DEFAULTS
    }

    fn note_keys(&self, context: &mut Context<'_>, command: &Command, keys: &str) {
        libedit::record_keys(context, command, keys);
    }

    fn before_command(&self, context: &mut Context<'_>, invocation: Invocation) {
        if !libedit::joins_undo_step(context, invocation) {
            context.line.buffer.end_undo_step();
        }
    }

    fn after_command(&self, context: &mut Context<'_>, result: Result<(), Stop>) -> Result<(), Stop> {
        libedit::rest_cursor(context);
        result
    }

    fn paste(&self, context: &mut Context<'_>, text: &str) -> CommandResult {
        libedit::paste(context, text)
    }
}
