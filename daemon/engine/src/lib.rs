//! The editd line editor as a state machine with no I/O.

mod completion;
mod picker;
mod screen;
