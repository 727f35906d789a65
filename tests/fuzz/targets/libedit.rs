#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| editd_fuzz::import(bytes, editd_formats::Format::Libedit));
