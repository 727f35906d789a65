//! What comes in from terminals, pipes and files that nobody has tidied.

mod endless;
mod importing;
mod questions;
mod recalling;
mod sequences;
mod widths;
