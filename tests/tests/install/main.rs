//! Installing, setting up and upgrading.

mod installer;
mod setup;
mod upgrade;
