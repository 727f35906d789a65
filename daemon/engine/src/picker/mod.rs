//! The history picker: a list below the line that narrows with each key.

mod cut;
mod details;
mod entry;
mod inspector;
mod layout;
mod results;
mod scope;
mod state;
#[cfg(test)]
mod tests;
mod text;

pub use scope::PickerScope;
pub use state::{Picked, Picker, PickerKey, PickerSettings};
