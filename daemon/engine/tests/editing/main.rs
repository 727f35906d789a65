//! The editor, driven through its public API.

mod completion;
mod editrc;
mod emacs;
mod history;
mod input;
mod picker;
mod picker_query;
mod prompts;
mod property;
mod questions;
mod readline;
mod reads;
mod recordings;
mod reference;
mod rig;
mod scripts;
mod vi;
