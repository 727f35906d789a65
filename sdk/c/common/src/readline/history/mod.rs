//! The history library: a list in the program's memory. Shared entries never enter it, or the program's file.

mod entry;
mod expansion;
mod file;
pub mod list;
mod search;
pub mod typed;
