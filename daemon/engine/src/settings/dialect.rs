//! What one set of keys does differently from another, whether in emacs mode or in vi's.

use editd_protocol::ControlChars;

use super::{Keymaps, Settings};
use crate::command::{Command, CommandResult, Context, Invocation, Stop};
use crate::keymap::{Binding, Keymap};
use crate::state::LineState;

pub trait Dialect: Sync {
    fn commands(&self) -> &'static [&'static Command];

    fn default_keymaps(&self) -> &'static Keymaps;

    /// Otherwise a change of mode brings back the default keys.
    fn keeps_keys_across_modes(&self) -> bool;

    /// What `keys` do in `keymap`, on a terminal with these characters of its own.
    fn binding_of(
        &self,
        settings: &Settings,
        keymap: &Keymap,
        chars: &ControlChars,
        line: &LineState,
        keys: &str,
    ) -> Option<Binding>;

    /// What keys run that lead nowhere. With none the bell rings, and after several keys the count stays.
    fn unbound_command(&self) -> Option<&'static Command> {
        None
    }

    /// Returns a command to run before the first key.
    fn begin_line(&self, _: &mut Context<'_>) -> Option<&'static Command> {
        None
    }

    /// `keys` were typed, and are about to run `command`, or have gone to something else.
    fn note_keys(&self, context: &mut Context<'_>, command: Option<&Command>, keys: &str);

    /// Comes before each run of a command, while `context.recent` still tells of the one before.
    fn before_command(&self, context: &mut Context<'_>, invocation: Invocation);

    /// Comes when a command is over.
    fn after_command(&self, context: &mut Context<'_>);

    /// Whether `command` only starts a count, and so is not remembered as the last command.
    fn is_count(&self, _: &Command) -> bool {
        false
    }

    fn run_macro(&self, context: &mut Context<'_>, keys: &str) -> Result<(), Stop>;

    fn paste(&self, context: &mut Context<'_>, text: &str) -> CommandResult;
}
