//! The text being edited, and pure functions over it.

mod buffer;
pub mod graphemes;
pub mod indent;
mod kill_ring;
pub mod motion;
pub mod pattern;
pub mod text_object;
mod undo;

pub use buffer::{Buffer, Version};
pub use kill_ring::KillRing;
pub use undo::StepKind;
