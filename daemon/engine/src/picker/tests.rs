use editd_protocol::Size;
use editd_protocol::history::Entry;

use super::*;
use crate::screen::{Look, Row, glyph};

const NOW: i64 = 1_800_000_000_000;

fn found(text: &str) -> Match {
    let entry = Entry {
        id: 1,
        history: HistoryName::default(),
        text: text.into(),
        time_ms: NOW - 90_000,
        cwd: None,
        host: None,
        terminal: None,
        exit: None,
        duration_ms: None,
    };
    Match { entry, count: 1, matched: Vec::new() }
}

fn picker(query: &str) -> Picker {
    Picker::new(query, Some(HistoryName::default()), Some("/src".into()))
}

/// Answers the next request with these matches, and returns its filters and options.
fn answer(picker: &mut Picker, matches: Vec<Match>, next: Option<Vec<u8>>) -> (Vec<Filter>, Vec<SearchOption>) {
    let Some(HistoryRequest::Search { filters, options }) = picker.next_request() else { panic!("no search") };
    picker.reply(Ok(HistoryReply::Page { matches, next }), NOW);
    (filters, options)
}

fn listing(texts: &[&str]) -> Picker {
    let mut picker = picker("");
    answer(&mut picker, texts.iter().map(|text| found(text)).collect(), None);
    picker
}

fn rows(picker: &mut Picker, columns: u16, rows: u16) -> Vec<String> {
    picker.rows(Size { rows, columns }, Look::default()).0.iter().map(Row::text).collect()
}

#[test]
fn a_row_has_age_text_status_and_directory() {
    let mut picker = picker("mk");
    let (mut made, mut failed) = (found("make all"), found("for f in *\ndo make -C $f a-target-with-a-long-name"));
    (made.entry.exit, made.entry.cwd) = (Some(0), Some("/src".into()));
    (failed.entry.exit, failed.entry.cwd) = (Some(2), Some("/home/user/projects/editd".into()));
    (failed.entry.time_ms, failed.matched) = (NOW - 3 * 86_400_000, vec![(14, 15), (16, 17)]);
    answer(&mut picker, vec![made, failed], None);
    let expected = [
        "search: mk                               1/2  [this history]",
        ">   1m  make all                                ✓    /src",
        "    3d  for f in *↵do make -C $f a-target-wit…  ✗ 2  …/editd",
        "  Enter choose  Tab scope  Del delete  Esc close",
    ];
    assert_eq!(rows(&mut picker, 61, 24), expected);
    let (rows, cursor) = picker.rows(Size { rows: 24, columns: 61 }, Look::default());
    let marked: Vec<_> = rows[2].pieces.iter().filter(|piece| piece.1.bold).map(|piece| &piece.0).collect();
    assert_eq!((marked, cursor), (vec![&"m".to_owned(), &"k".to_owned()], (0, 10)));
}

#[test]
fn a_match_far_into_a_line_is_brought_into_sight_in_any_window() {
    let mut picker = picker("needle");
    let mut far = found(&format!("{}needle\x1b{}", "日".repeat(100_000), "x".repeat(100_000)));
    (far.matched, far.entry.cwd) = (vec![(300_000, 300_006), (7, u32::MAX)], Some("/日本".repeat(50)));
    answer(&mut picker, vec![far], None);
    assert_eq!(rows(&mut picker, 25, 24)[1], "> …日日needle\x1bxxxxxxxx…");
    for (columns, height) in (1..70).zip((1..7).cycle()) {
        let rows = rows(&mut picker, columns, height);
        assert!(rows.len() <= usize::from(height - 1).max(2));
        assert!(columns < 6 || glyph::width(&rows[1], Look::default()) < columns.into(), "{columns}: {rows:?}");
    }
}

#[test]
fn keys_wait_until_the_list_is_that_of_the_query() {
    let mut picker = picker("git  cö");
    assert!(picker.next_request().is_some() && !picker.is_settled());
    picker.key(PickerKey::Backspace);
    picker.key(PickerKey::DeleteWord);
    picker.key(PickerKey::Text("p".into()));
    assert_eq!(picker.next_request(), None);
    picker.reply(Ok(HistoryReply::Page { matches: vec![found("git commit")], next: None }), NOW);
    assert!(!picker.is_settled());
    let (filters, options) = answer(&mut picker, vec![found("git push")], None);
    assert_eq!(filters[1], Filter::Fuzzy("git  p".into()));
    assert_eq!(options[..2], [SearchOption::Order(Order::Rank), SearchOption::Fold]);
    assert!(picker.is_settled());
    assert_eq!(picker.key(PickerKey::Accept), Picked::Chosen("git push".into()));
}

#[test]
fn the_scope_goes_round() {
    let mut picker = listing(&[]);
    let history = Filter::History(HistoryName::default());
    let scopes = [
        vec![history.clone(), Filter::ThisTerminal],
        vec![history.clone(), Filter::Directory("/src".into())],
        vec![],
        vec![history],
    ];
    for filters in scopes {
        picker.key(PickerKey::Scope);
        assert_eq!(answer(&mut picker, vec![found("ls")], None).0, filters);
        assert_eq!(rows(&mut picker, 80, 24)[1].ends_with("default"), filters.is_empty());
    }
}

#[test]
fn more_is_fetched_before_the_selection_reaches_the_end() {
    let batch = |first: usize| (first..first + BATCH).map(|number| found(&format!("line {number}"))).collect();
    let mut picker = picker("");
    answer(&mut picker, batch(0), Some(vec![7]));
    assert!(rows(&mut picker, 80, 24)[0].contains("1/48+"));
    while picker.is_settled() {
        picker.key(PickerKey::PageDown);
    }
    assert!(answer(&mut picker, batch(BATCH), None).1.contains(&SearchOption::After(vec![7])));
    picker.key(PickerKey::PageDown);
    picker.key(PickerKey::Up);
    assert_eq!(rows(&mut picker, 80, 24)[10], ">   1m  line 49");
}

#[test]
fn deleting_asks_first_and_takes_the_line_that_was_asked_about() {
    let mut picker = listing(&["one", "two"]);
    picker.key(PickerKey::Delete);
    assert_eq!(picker.key(PickerKey::Dismiss), Picked::Open);
    picker.key(PickerKey::Down);
    picker.key(PickerKey::Delete);
    assert_eq!(picker.next_request(), None);
    picker.refresh();
    answer(&mut picker, vec![found("new"), found("one"), found("two")], None);
    assert_eq!(
        rows(&mut picker, 80, 24)[3..],
        [">   1m  two", "  Del again deletes this line from this history for good"]
    );
    picker.key(PickerKey::Delete);
    let filters = vec![Filter::History(HistoryName::default()), Filter::Exact("two".into())];
    assert_eq!(picker.next_request(), Some(HistoryRequest::Delete { filters, dry_run: false }));
    picker.reply(Ok(HistoryReply::Deleted { count: 3 }), NOW);
    assert!(!picker.is_settled());
    answer(&mut picker, vec![found("new"), found("one")], None);
    assert_eq!(rows(&mut picker, 80, 24)[2..], [">   1m  one", "  deleted 3 entries"]);
}

#[test]
fn a_failure_is_shown_and_does_not_hold_keys() {
    let mut picker = listing(&["stale"]);
    picker.key(PickerKey::Text("x".repeat(10_000)));
    picker.next_request();
    picker.reply(Err("the disk is full".into()), NOW);
    assert_eq!(rows(&mut picker, 80, 24)[1..], ["  no match", "  the disk is full"]);
    assert!(picker.is_settled());
    assert_eq!(picker.key(PickerKey::Accept), Picked::Dismissed);
}
