//! `edclient`, its daemon and the Rust SDK under it, as a script and a person meet them.

mod commands;
mod flow_control;
mod jobs;
mod lines;
mod locale;
mod piped;
mod rust_sdk;
mod setup;
mod sharing;
mod wrap;
