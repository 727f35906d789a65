//! Answers searches and summaries from snapshots of the index, on a worker.

mod commands;
mod conditions;
mod counts;
mod fold;
mod narrowing;
mod needle;
mod page;
mod placement;
mod prefilter;
mod query;
mod rank;
mod runs;
mod sequence;
mod shortlist;
mod subsequence;
mod summary;
mod term;
mod words;

pub use narrowing::Narrowing;
pub use needle::Needle;
pub use page::page;
pub use query::{Asked, Query};
pub use sequence::Group;
pub use summary::{names, stats, summarize};
