//! What commands work on: the line being edited, and what lasts from one line to the next. It knows no command.

mod line_state;
mod memory;
mod walk;

pub use line_state::{Inserted, LineState, Mark, Operator, Overwrite};
pub use memory::Memory;
pub use walk::{Entry, Walk};
