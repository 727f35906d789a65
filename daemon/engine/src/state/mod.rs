//! What commands work on: the line being edited, and what lasts from one line to the next. It knows no command.

mod line_state;
mod memory;
mod readline;
mod variables;
mod walk;

pub use line_state::{Inserted, LineState, Mark, Operator, Overwrite};
pub use memory::Memory;
pub use readline::{KeyboardMacro, Kills, Series, ViAction, ViChange, ViMotion, ViSpan};
pub use variables::{Variable, VariableKind, Variables};
pub use walk::{Entry, Walk};
