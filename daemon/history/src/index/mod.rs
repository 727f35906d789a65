//! The entries of a history in memory. Blocks are shared and copied on write, so a worker reads a snapshot with no lock.

mod block;
mod letters;
mod prefix;
mod timeline;

pub use block::{Block, Line};
pub use letters::{Letters, bare_letter, bare_text};
pub use prefix::PrefixIndex;
pub use timeline::{Direction, Splice, Timeline};
