//! readline's interface, over a read in the daemon.
//!
//! The library holds the terminal and reads the keys, so signals and the program's own input functions work as they
//! would in a linked editor. The daemon edits the line and says what to draw. Completion runs here, among its hooks.
//!
//! A program may call back in from any hook or signal handler, or jump out of one. So no lock is held and no state is
//! borrowed while its code runs, and a jump can at worst leak memory.

mod cells;
mod commands;
mod completion;
mod editor;
mod history;
mod keys;
mod library;
mod memory;
mod reading;
mod snapshot;
mod tilde;
mod variables;

pub use cells::Var;
pub use library::Slot;
