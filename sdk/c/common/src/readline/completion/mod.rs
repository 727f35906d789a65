//! Completion. It runs in the program, since the program has a hook at nearly every step.

pub mod commands;
mod files;
mod insert;
mod listing;
pub mod matches;
pub mod menu;
pub mod word;
