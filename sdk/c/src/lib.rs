//! `libedit.so.2`: the editline(3) interface of `include/histedit.h`, over the editd daemon.
//!
//! Every exported function is unsafe in the same way: its pointers must be what the header and the manual say they are.
//! "By the interface" in a safety comment refers to that.

#![allow(unsafe_code)]

mod boundary;
mod editor;
mod history;
mod locale;
mod text;
mod tokenizer;
mod variadic;
mod witness;
