//! Carries editd's history between machines, encrypted end to end. `docs/sync-format.md` has the format and the rules.
//!
//! This crate is internal to editd: its interface can change in any release.
//!
//! Only the `editd-sync` executable calls [`serve`] and [`work`]. `edclient` uses the plain data of [`job`], [`status`]
//! and [`address`], and so links no network code.

pub mod address;
mod database;
mod error;
mod files;
mod invitation;
pub mod job;
mod key;
mod round;
pub mod segment;
mod settings;
mod setup;
pub mod status;
pub mod store;
mod syncer;
mod wakeups;
mod watchdog;
mod worker;

pub use database::Database;
pub use error::{Error, Result};
pub use files::Files;
pub use key::Key;
pub use round::{Pace, Rounds};
pub use settings::Settings;
pub use syncer::serve;
pub use wakeups::Wakeups;
pub use worker::work;
