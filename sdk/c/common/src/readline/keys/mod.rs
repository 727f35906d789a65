//! Key bindings. The program has keymaps as arrays, which it may write to; `mirror` keeps them and the engine's alike.

mod bind;
mod choose;
mod dump;
pub mod init;
pub mod keymap;
mod lookup;
pub mod mirror;
pub mod names;
mod notation;
