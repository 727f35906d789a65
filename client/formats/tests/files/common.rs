//! What the tests of the formats share.

use std::path::{Path, PathBuf};

use editd_formats::{Format, Parsed, Writer, parse};
use editd_protocol::history::{Entry, HistoryName};

pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/histories").join(name)
}

pub fn expected(name: &str) -> Vec<String> {
    let lists: serde_json::Value = serde_json::from_slice(&std::fs::read(sample("expected.json")).unwrap()).unwrap();
    serde_json::from_value(lists[name].clone()).unwrap()
}

pub fn texts(parsed: &Parsed) -> Vec<&str> {
    parsed.entries.iter().map(|entry| entry.text.as_str()).collect()
}

pub fn seconds(parsed: &Parsed) -> Vec<Option<i64>> {
    parsed.entries.iter().map(|entry| entry.time_ms.map(|time| time / 1000)).collect()
}

/// Checks the format that is detected, the texts and the count of damage.
#[track_caller]
pub fn reads(file: impl AsRef<[u8]>, format: Format, expected: &[&str], damaged: u64) -> Parsed {
    let parsed = parse(file.as_ref(), None).unwrap();
    assert_eq!((parsed.format, &texts(&parsed)[..], parsed.skipped.damaged), (format, expected, damaged));
    parsed
}

/// Entries a second apart.
pub fn entries(texts: &[impl AsRef<str>]) -> Vec<Entry> {
    let entry = |(text, id): (&str, u64)| Entry {
        id,
        history: HistoryName::default(),
        text: text.to_owned(),
        time_ms: 1_700_000_000_000 + id as i64 * 1000,
        cwd: None,
        host: None,
        terminal: None,
        exit: None,
        duration_ms: None,
    };
    texts.iter().map(AsRef::as_ref).zip(0..).map(entry).collect()
}

/// The file, and how many entries it does not hold exactly.
pub fn export(entries: &[Entry], format: Format) -> (Vec<u8>, u64) {
    let mut file = Vec::new();
    let mut writer = Writer::new(&mut file, format).unwrap();
    entries.iter().for_each(|entry| writer.write(entry).unwrap());
    let altered = writer.finish().unwrap();
    (file, altered)
}
