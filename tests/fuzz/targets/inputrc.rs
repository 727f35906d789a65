//! An inputrc, a file that it can include as `a`, and the keys that meet their bindings, with zero bytes between them.
#![no_main]

use editd_protocol::{InputrcFile, Keys};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut editor = editd_engine::Editor::new();
    editor.set_keys(Keys::Readline);
    let mut parts = bytes.splitn(3, |&byte| byte == 0);
    let files = ["inputrc", "a"].map(|name| {
        let text = editor.charset().decode_file(parts.next().unwrap_or_default());
        InputrcFile { name: name.into(), text, error: None }
    });
    for error in editor.source_inputrc(&files).errors {
        assert!(error.starts_with("inputrc:") || error.starts_with("a:"), "a mistake does not name its file");
        assert!(!error.contains(char::is_control), "a mistake would act on the terminal");
    }
    editd_fuzz::edit(editor, [0, 24, 80], parts.next().unwrap_or_default());
});
