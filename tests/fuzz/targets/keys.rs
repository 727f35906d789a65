//! The key decoder with the engine. The first three bytes choose the mode, the options and the window.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&setup, keys)) = bytes.split_first_chunk() {
        editd_fuzz::edit(editd_engine::Editor::new(), setup, keys);
    }
});
