//! What a command is: what it can reach, and what it can ask for. The commands themselves are in `commands`.

mod context;
mod flow;
mod modal;
mod recent;

use std::{fmt, ptr};

pub use context::Context;
pub use flow::{CommandResult, Dump, Effect, Flow, Stop, TakeCandidates, TakeHome};
pub use modal::{Awaited, AwaitedKind, Modal, ModalKey, ModalKind, Overlay, Response, await_character};
pub use recent::{Invocation, NOTHING, Recent, Repeat};

pub struct Command {
    pub name: &'static str,
    pub help: &'static str,
    pub run: fn(&mut Context<'_>) -> CommandResult,
}

impl PartialEq for Command {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl fmt::Debug for Command {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

/// Declares a static for each command, and `ALL`, which feeds look-ups by name, listings and the key reference.
macro_rules! commands {
    ($($constant:ident $name:literal $run:expr, $help:literal;)*) => {
        $(pub static $constant: Command = Command { name: $name, help: $help, run: $run };)*
        pub static ALL: &[&Command] = &[$(&$constant),*];
    };
}
pub(crate) use commands;
