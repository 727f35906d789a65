use editd_tokenizer::{Quote, Status, Tokenizer, escape, split_entered, tokenize, word_at_cursor};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

#[test]
fn agrees_with_every_answer_recorded_from_libedit() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/conformance/tokenizer.jsonl");
    let recorded = std::fs::read_to_string(path).unwrap();
    assert_eq!(recorded.lines().count(), 600);
    for line in recorded.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let cursor = case["cursor"].as_u64().map(|cursor| cursor as usize);
        let tokens = tokenize(case["text"].as_str().unwrap(), case["ifs"].as_str(), cursor);
        let answer = json!({"status": tokens.status.name(), "argv": tokens.argv,
            "cursor_word": tokens.cursor_word, "cursor_offset": tokens.cursor_offset});
        for (key, expected) in case["expect"].as_object().unwrap() {
            assert_eq!(&answer[key], expected, "{key} of {line}");
        }
    }
}

#[test]
fn an_open_quote_goes_on_in_the_next_piece() {
    let mut tokenizer = Tokenizer::new(None);
    assert_eq!(tokenizer.feed("echo 'a\n", None).status, Status::OpenSingleQuote);
    assert_eq!(tokenizer.feed("b' c\n", None).argv, ["echo", "a\nb", "c"]);
    tokenizer.reset();
    assert_eq!(tokenizer.feed("d", None).argv, ["d"]);
}

#[test]
fn an_entered_buffer_keeps_every_row() {
    assert_eq!(split_entered("a b\nc").argv, ["a", "b", "c"]);
    assert_eq!(split_entered("a \\").status, Status::Continued);
    assert_eq!(split_entered("a \\\n  b").argv, ["a", "b"]);
    assert_eq!(split_entered("a \"b").status, Status::OpenDoubleQuote);
}

#[test]
fn finds_the_word_being_typed() {
    let word = word_at_cursor("cp é \"my f");
    assert_eq!((word.start, word.index, word.text.as_str(), word.quote), (6, 2, "my f", Quote::Double));
    assert_eq!(word_at_cursor("cp ").text, "");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn escaped_text_reads_back(text in "[a'\"\\\\ \t\n$é]{1,12}") {
        for (quote, mark) in [(Quote::None, ""), (Quote::Single, "'"), (Quote::Double, "\"")] {
            let line = format!("{mark}{}{mark}", escape(&text, quote));
            prop_assert_eq!(tokenize(&line, None, None).argv, [text.clone()]);
        }
    }
}
