//! The cursor is always placed, and text that was quoted reads back as one word.
#![no_main]

use editd_tokenizer::{Quote, escape, split_entered, tokenize, word_at_cursor};

libfuzzer_sys::fuzz_target!(|input: (&str, Option<&str>, Option<u8>)| {
    let (text, separators, cursor) = input;
    let tokens = tokenize(text, separators, cursor.map(usize::from));
    assert!(tokens.cursor_word <= tokens.argv.len());
    assert!(text.is_char_boundary(word_at_cursor(text).start));
    if !text.is_empty() && !text.contains('\0') {
        assert_eq!(split_entered(&escape(text, Quote::None)).argv, [text]);
    }
});
