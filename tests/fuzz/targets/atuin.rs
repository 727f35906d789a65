//! Any bytes as atuin's database give entries or an error.
#![no_main]

use editd_formats::{Format, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("editd-fuzz-{}.db", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let read = Reader::open(&path, Some(Format::Atuin)).and_then(Reader::read_all);
    assert_eq!(std::fs::read(&path).unwrap(), bytes, "the user's file was changed");
    std::fs::remove_file(&path).unwrap();
    read.iter().for_each(editd_fuzz::check_entries);
});
