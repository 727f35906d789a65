//! Installing, setting up and upgrading.

mod setup;
