//! What `libedit.so.2` and `libreadline.so.8` share: the boundary with C, and readline's interface, which both export.
//!
//! Every exported function is unsafe in the same way: its pointers must be what the header and the manual say they are.
//! "By the interface" in a safety comment refers to that.

#![allow(unsafe_code)]

pub mod boundary;
pub mod locale;
pub mod readline;
pub mod sharing;
pub mod streams;
pub mod text;
mod variadic;
