//! Answers searches and summaries from snapshots of the index, on a worker.

mod fold;
mod needle;
mod page;
mod query;
mod rank;
mod sequence;
mod subsequence;
mod summary;

pub use needle::Needle;
pub use page::page;
pub use query::{Asked, Query};
pub use sequence::Group;
pub use summary::{names, stats};
