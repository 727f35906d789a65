//! The entries of a history in memory. Blocks are shared and copied on write, so a worker reads a snapshot with no lock.

mod block;
mod column;
mod letters;
mod prefix;
mod timeline;
pub mod vocabulary;

pub use block::{Block, Line, Packer};
pub use letters::{Letters, bare_letter, bare_text};
pub use prefix::PrefixIndex;
pub use timeline::{Direction, Splice, Timeline};
