//! Round trips and robustness, on seeded random input.

use editd_formats::{Format, parse, vis};
use editd_protocol::history::NewEntry;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::common::{entries, export, texts};

/// The pieces that mean something to some format.
const PIECES: &[&str] = &[
    "\n",
    "\n",
    "\\",
    "\\",
    " ",
    "\t",
    "\r",
    "\0",
    "'",
    "\"",
    "#",
    "#1700000000",
    ": 1700000000:0;",
    ":",
    "- cmd: ",
    "  when: 1",
    "_HiStOrY_V2_",
    "\\M-",
    "\\0",
    "n",
    "cat <<EOF",
    "EOF",
    "if ",
    "(",
    ")",
    "{",
    "}",
    "\"text\":",
    "ls",
    "日",
    "テ",
    "🦀",
    "\u{feff}",
    "\u{85}",
    "\u{a0}",
    "\x1b",
];

fn text() -> impl Strategy<Value = String> {
    let piece = prop_oneof![4 => select(PIECES).prop_map(str::to_owned), 1 => any::<char>().prop_map(String::from)];
    vec(piece, 1..8).prop_map(|pieces| pieces.concat()).prop_filter("blank", |text| !text.trim().is_empty())
}

fn bytes() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![select(PIECES).prop_map(|piece| piece.as_bytes().to_vec()), vec(any::<u8>(), 1..3)];
    vec(piece, 0..60).prop_map(|pieces| pieces.concat())
}

fn writable() -> impl Iterator<Item = Format> {
    Format::ALL.into_iter().filter(|format| format.is_writable())
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_text_comes_back_the_same_unless_the_writer_said_otherwise(text in text()) {
        let list = ["before", text.as_str(), "after"];
        for format in writable() {
            let (file, altered) = export(&entries(&list), format);
            let parsed = parse(&file, Some(format)).unwrap();
            let read = texts(&parsed);
            prop_assert!(altered == 1 || read == list, "{format}: {read:?}");
            prop_assert_eq!((read[0], read[read.len() - 1]), ("before", "after"), "{}", format);
        }
    }

    #[test]
    fn an_export_is_detected_with_its_times(list in vec(text(), 1..5)) {
        for format in [Format::Bash, Format::Zsh, Format::Fish, Format::Json] {
            let written = entries(&list);
            let (file, altered) = export(&written, format);
            let parsed = parse(&file, None).unwrap();
            prop_assert_eq!(parsed.format, format);
            let times = parsed.entries.iter().map(|entry| entry.time_ms);
            prop_assert!(altered > 0 || times.eq(written.iter().map(|entry| Some(entry.time_ms))), "{format}");
        }
    }

    #[test]
    fn json_keeps_everything(
        text in text(),
        (cwd, host, terminal) in any::<(Option<String>, Option<String>, Option<String>)>(),
        (time_ms, exit, duration_ms) in any::<(i64, Option<i32>, Option<u64>)>(),
    ) {
        let mut written = entries(&[&text]);
        let entry = &mut written[0];
        (entry.cwd, entry.host, entry.terminal) = (cwd.clone(), host.clone(), terminal.clone());
        (entry.time_ms, entry.exit, entry.duration_ms) = (time_ms, exit, duration_ms);
        let read = parse(&export(&written, Format::Json).0, None).unwrap().entries;
        prop_assert_eq!(read, [NewEntry { text, time_ms: Some(time_ms), cwd, host, terminal, exit, duration_ms }]);
    }

    #[test]
    fn vis_keeps_any_bytes_on_one_line(text in bytes()) {
        let mut line = Vec::new();
        vis::encode(&text, &mut line);
        prop_assert!(!line.iter().any(|&byte| byte <= b' '));
        prop_assert_eq!(vis::decode(&line), Some(text));
    }

    #[test]
    fn no_bytes_panic_or_give_a_blank_entry(file in bytes()) {
        for format in writable().map(Some).chain([None]) {
            for entry in parse(&file, format).into_iter().flat_map(|parsed| parsed.entries) {
                prop_assert!(!entry.text.trim().is_empty());
            }
        }
    }
}
