//! `libreadline.so.8`: the interface of `include/readline/`, over the editd daemon. Its functions are in the common crate.

#![allow(unsafe_code)]

editd_c_common::library!(is_gnu: true, version: 0x0802, c"8.2");
