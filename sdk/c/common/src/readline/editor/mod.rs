//! The line, the terminal and the screen, and the daemon that edits for them. Each module uses only earlier ones:
//! `line`, `prompt`, `terminal`, `settings`, `link`, `display`, `signals`, `input`.

pub mod display;
pub mod input;
pub mod line;
pub mod link;
pub mod prompt;
pub mod settings;
pub mod signals;
pub mod terminal;
