//! An editrc file, and after a zero byte the keys that meet its bindings.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (file, keys) = bytes.split_at(bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len()));
    let mut editor = editd_engine::Editor::new();
    let report = editor.source("editrc", &editor.charset().decode_file(file));
    assert!(report.errors.iter().all(|error| error.starts_with("editrc")), "a mistake does not name its file");
    editd_fuzz::edit(editor, [0, 24, 80], keys);
});
