//! `edclient history`, and the rules by which lines are recorded.

mod import;
mod live;
mod privacy;
mod search;
