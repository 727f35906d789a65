//! What one set of keys does differently from another, whether in emacs mode or in vi's.

use super::Keymaps;
use crate::command::{Command, CommandResult, Context, Invocation, Stop};

pub trait Dialect: Sync {
    fn default_keymaps(&self) -> &'static Keymaps;

    /// `keys` were typed, and are about to run `command`.
    fn note_keys(&self, context: &mut Context<'_>, command: &Command, keys: &str);

    /// Comes before each run of a command, while `context.recent` still tells of the one before.
    fn before_command(&self, context: &mut Context<'_>, invocation: Invocation);

    /// Comes when a command is over, with the count and operator still set.
    fn after_command(&self, context: &mut Context<'_>, result: Result<(), Stop>) -> Result<(), Stop>;

    fn paste(&self, context: &mut Context<'_>, text: &str) -> CommandResult;
}
