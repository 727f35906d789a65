//! What comes in from terminals, pipes and files that nobody has tidied.

mod endless;
mod importing;
mod recalling;
mod sequences;
mod widths;
