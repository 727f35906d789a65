//! Reading and writing each history format.

#[cfg(feature = "atuin")]
mod atuin;
mod common;
mod encodings;
mod programs;
mod properties;
mod rules;
mod samples;
