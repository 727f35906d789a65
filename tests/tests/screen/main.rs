//! What a prompt shows: text, suggestions, the completion menu and the picker.

mod completion;
mod drawing;
mod keys;
mod picker;
mod tmux;
