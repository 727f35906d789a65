//! The bytes of segments. The files in `fixtures/` were written by a release, and must open for ever.

use editd_protocol::history::ENTRY_BYTES;
use editd_protocol::sync::{BATCH_ITEMS, Batch, SyncEntry, Uid};
use editd_sync::Key;
use editd_sync::segment::{self, SEALED_BYTES, Segment, Unreadable};

const SEGMENT: &[u8] = include_bytes!("fixtures/format-1.segment");
const COLUMNS: &[u8] = include_bytes!("fixtures/format-1.columns");
const NAME: &str = "4b4036154116ef9045a410fff7490bcc";

fn key() -> Key {
    Key::new(&std::array::from_fn(|index| index as u8))
}

fn open(sealed: &[u8]) -> Result<Batch, Unreadable> {
    Segment::open(&key(), NAME.into(), sealed.to_vec()).map(|segment| segment.batch)
}

fn entry(tag: u64, text: &str) -> SyncEntry {
    SyncEntry {
        uid: Uid { time_ms: 1_700_000_000_000, tag },
        history: "shell".parse().unwrap(),
        text: text.into(),
        undated: false,
        occurrence: None,
        cwd: None,
        host: None,
        terminal: None,
        exit: None,
        duration_ms: None,
    }
}

fn sample() -> Batch {
    let full = SyncEntry {
        cwd: Some("/home/zoë".into()),
        host: Some("laptop".into()),
        terminal: Some(String::new()),
        exit: Some(i32::MIN),
        duration_ms: Some(u64::MAX),
        ..entry(u64::MAX, "echo 'こんにちは\n\0'")
    };
    let imported = SyncEntry {
        uid: Uid { time_ms: i64::MIN, tag: 0 },
        history: "psql".parse().unwrap(),
        undated: true,
        occurrence: Some(300),
        ..entry(0, "select 1;")
    };
    Batch { entries: vec![full, imported, entry(5, "ls")], tombstones: vec![Uid { time_ms: i64::MAX, tag: 1 << 63 }] }
}

/// Printable text that does not compress.
fn noise(mut state: u64, length: usize) -> String {
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        char::from(b'!' + ((state >> 33) % 94) as u8)
    };
    (0..length).map(|_| next()).collect()
}

#[test]
fn format_1_opens_and_is_still_written() {
    assert_eq!(open(SEGMENT), Ok(sample()));
    assert_eq!(open(&segment::seal(&key(), NAME, COLUMNS)), Ok(sample()));
    assert_eq!(key().store(), "editd-299156b7b6e543b2");
    let [packed] = &segment::pack(&key(), sample())[..] else { panic!("not one segment") };
    assert_eq!((&packed.name[..], packed.sealed.len() % 256), (NAME, 0));
    assert_eq!(open(&packed.sealed), Ok(sample()));
}

#[test]
fn no_change_goes_unnoticed() {
    for at in 0..SEGMENT.len() {
        let mut changed = SEGMENT.to_vec();
        changed[at] ^= 1;
        assert_eq!(open(&changed), Err(Unreadable::Damaged), "byte {at}");
        assert_eq!(open(&SEGMENT[..at]), Err(Unreadable::Damaged), "cut at {at}");
    }
    assert!(Segment::open(&key(), "0".repeat(32), SEGMENT.to_vec()).is_err(), "renamed");
    assert!(Segment::open(&Key::new(&[0; 32]), NAME.into(), SEGMENT.to_vec()).is_err(), "another key");
}

#[test]
fn what_is_newer_or_too_large_is_named() {
    assert_eq!(open(b"edsy\x02whatever follows"), Err(Unreadable::Newer(2)));
    assert_eq!(open(&vec![0; SEALED_BYTES + 1]), Err(Unreadable::Oversized));
}

#[test]
fn a_holder_of_the_key_is_bounded_too() {
    let sealed = |plain: &[u8]| open(&segment::seal(&key(), NAME, plain));
    // Well formed, but for a host name of 5 MB.
    let swollen = [&b"\0\x01\0\0\0shell\xff\xfe"[..], &vec![b'h'; 5 << 20], b"\xff\xfels\xff"].concat();
    assert_eq!(sealed(&swollen), Err(Unreadable::Damaged));
    assert!(sealed(b"\0\x01\0\0\0shell\xff\xfeh\xff\xfels\xff").is_ok());
    assert_eq!(sealed(b"\xff\xff\xff\xff\xff\xff\xff\xff\x7f"), Err(Unreadable::Damaged));
    (0..COLUMNS.len()).for_each(|length| assert_eq!(sealed(&COLUMNS[..length]), Err(Unreadable::Damaged)));
}

#[test]
fn a_name_follows_all_that_can_change_and_not_the_text() {
    let name =
        |entry: SyncEntry| segment::pack(&key(), Batch { entries: vec![entry], ..Batch::default() }).remove(0).name;
    assert_eq!(name(entry(1, "hunter2")), name(entry(1, "letmein")));
    assert_ne!(name(entry(1, "ls")), name(entry(2, "ls")));
    assert_ne!(name(entry(1, "ls")), name(entry(1, "ls -l")));
    assert_ne!(name(entry(1, "ls")), name(SyncEntry { exit: Some(0), ..entry(1, "ls") }));
}

#[test]
fn a_large_batch_is_split_in_order() {
    let mut entries: Vec<_> = (0..BATCH_ITEMS as u64 + 1).map(|tag| entry(tag, "ls")).collect();
    entries[7].text = noise(1, ENTRY_BYTES);
    entries[8].text = noise(2, ENTRY_BYTES / 2);
    let segments = segment::pack(&key(), Batch { entries: entries.clone(), ..Batch::default() });
    for Segment { sealed, batch, .. } in &segments {
        // The larger is what NATS takes by default.
        assert!(sealed.len() <= if batch.len() == 1 { 1 << 20 } else { 512 << 10 });
    }
    let reopened = segments.into_iter().map(|segment| Segment::open(&key(), segment.name, segment.sealed).unwrap());
    assert!(reopened.flat_map(|segment| segment.batch.entries).eq(entries));
}
