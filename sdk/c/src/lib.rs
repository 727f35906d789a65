//! `libedit.so.2`: the editline(3) interface of `include/histedit.h`, over the editd daemon. Its emulation of readline
//! is in the common crate.
//!
//! Every exported function is unsafe in the same way: its pointers must be what the header and the manual say they are.
//! "By the interface" in a safety comment refers to that.

#![allow(unsafe_code)]

mod arguments;
mod editor;
mod history;
mod tokenizer;

use editd_c_common::{boundary, locale, sharing, streams, text};
use libc::wchar_t;

editd_c_common::library!(is_gnu: false, version: 0x0402, c"EditLine wrapper");

editd_c_common::variadic! {
    el_set: shim_el_set => editor::set::<u8>;
    el_wset: shim_el_wset => editor::set::<wchar_t>;
    el_get: shim_el_get => editor::get::<u8>;
    el_wget: shim_el_wget => editor::get::<wchar_t>;
    history: shim_history => history::operate::<u8>;
    history_w: shim_history_w => history::operate::<wchar_t>;
}
