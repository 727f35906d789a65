//! `edclient readline` and its daemon, as a script and a person meet them.

mod commands;
mod jobs;
mod lines;
mod piped;
mod sharing;
