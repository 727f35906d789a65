//! The history store and search index of editd.
//!
//! This crate is internal to editd: its interface can change in any release.
//!
//! The daemon's loop owns a [`Histories`], which never waits for the database or for a long scan. Every question is
//! answered from an index in memory; one thread writes the index's changes to SQLite, and others load, search and import.

mod add;
mod amend;
mod arrivals;
mod config;
mod edits;
mod histories;
mod history_cache;
mod import;
mod index;
mod load;
mod lock;
mod notice;
mod privacy;
mod queue;
mod recall;
mod record;
mod remarks;
mod remove;
mod search;
mod shared;
mod stamp;
mod store;
mod tokens;
mod workers;

pub use config::{Config, Retention};
pub use histories::{Caller, Histories, Setup};
pub use notice::{Notice, Refusal, Ticket};
pub use recall::{Found, Pattern, Rest, Walk};
pub use record::now_ms;
pub use store::{Backup, DATABASE_FILE, StoreError, back_up, quarantined_files, replaced_files};

// The model test shares its rig with the tests of the public interface, which name the crate.
#[cfg(test)]
extern crate self as editd_history;
#[cfg(test)]
mod model_test;
