use editd_protocol::history::*;
use editd_protocol::{HistoryName, Size};

use super::results::BATCH;
use super::*;
use crate::ReadOptions;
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

fn picker_with(query: &str, settings: PickerSettings) -> Picker {
    let location =
        Location { directory: vec!["/src/a".into()], repository: vec!["/src".into()], home: Some("/home/user".into()) };
    Picker::new(
        query,
        &ReadOptions { history: Some(HistoryName::default()), location, ..ReadOptions::default() },
        settings,
    )
}

fn picker(query: &str) -> Picker {
    picker_with(query, PickerSettings::default())
}

/// Answers the next request with this summary, and returns its filters.
fn sum_up(picker: &mut Picker, runs: Runs) -> Vec<Filter> {
    let Some(HistoryRequest::Summarize { filters, topic: Topic::Runs }) = picker.next_request() else {
        panic!("no summary")
    };
    picker.reply(Ok(HistoryReply::Summary(Summary::Runs(runs))), NOW);
    filters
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
fn a_row_has_age_text_and_status_and_the_preview_has_the_rest() {
    let mut picker = picker("mk");
    let (mut made, mut failed) = (found("make all"), found("for f in *\ndo make -C $f a-target-with-a-very-long-name"));
    (made.entry.exit, made.entry.cwd) = (Some(0), Some("/src".into()));
    (failed.entry.exit, failed.entry.cwd) = (Some(2), Some("/home/user/projects/editd".into()));
    (failed.entry.host, failed.entry.duration_ms) = (Some("box".into()), Some(125_000));
    (failed.entry.time_ms, failed.matched) = (NOW - 76 * 3_600_000, vec![(14, 15), (16, 17)]);
    answer(&mut picker, vec![made, failed], None);
    picker.key(PickerKey::Down);
    let expected = [
        "search: mk                               2/2  [this history]",
        "    1m  make all                                         ✓",
        ">   3d  for f in *↵do make -C $f …-very-long-name        ✗ 2",
        "─ exit 2 · took 2m 5s · 3d 4h ago · ~/projects/editd · box ─",
        "  for f in *",
        "  do make -C $f a-target-with-a-very-long-name",
        "  Enter choose  Tab scope  ^O inspect  ^T successes",
    ];
    assert_eq!(rows(&mut picker, 61, 24), expected);
    assert!(rows(&mut picker, 200, 24)[2].ends_with("✗ 2  2m 5s  ~/projects/editd"));
    let (rows, cursor) = picker.rows(Size { rows: 24, columns: 61 }, Look::default());
    let marked: Vec<_> = rows[2].pieces.iter().filter(|piece| piece.1.bold).map(|piece| &piece.0).collect();
    assert_eq!((marked, cursor), (vec![&"m".to_owned(), &"k".to_owned()], (0, 10)));
}

#[test]
fn long_rows_are_cut_where_they_agree() {
    let shapes: [fn(usize) -> String; 3] = [
        |n| {
            format!(
                "docker run --rm -it -v /home/user/projects/shop:/app -w /app -e MODE=dev -e PORT=80 shop:v{n} npm test"
            )
        },
        |n| format!("scp {}{n}{} host:", "a".repeat(150), "b".repeat(150)),
        |n| format!("echo {} 第{}章 {} 第{}節", "日本語".repeat(20), n / 3, "日本語".repeat(20), n % 3),
    ];
    for shape in shapes {
        let texts: Vec<_> = (0..9).map(shape).collect();
        let mut picker = listing(&texts.iter().map(String::as_str).collect::<Vec<_>>());
        for columns in [40, 80] {
            let rows = rows(&mut picker, columns, 30);
            let distinct: std::collections::HashSet<_> = rows[1..10].iter().map(|row| &row[2..]).collect();
            assert!(distinct.len() == 9 && rows[1].contains(&texts[0][..3]), "{rows:#?}");
            let preview = rows[11..rows.len() - 1].concat();
            assert_eq!(preview.replace(' ', ""), texts[0].replace(' ', ""));
        }
    }
}

#[test]
fn a_match_far_into_a_line_is_brought_into_sight_in_any_window() {
    let mut picker = picker("needle");
    let mut far = found(&format!("{} needle \x1b{}", "日".repeat(100_000), "x".repeat(100_000)));
    (far.matched, far.entry.cwd) = (vec![(300_001, 300_007), (7, 7)], Some("/日本".repeat(50)));
    answer(&mut picker, vec![far], None);
    assert!(rows(&mut picker, 25, 24)[1].contains("needle"));
    for (columns, height) in (1..70).zip((1..9).cycle()) {
        let rows = rows(&mut picker, columns, height);
        assert!(rows.len() <= usize::from(height - 1).max(2));
        assert!(
            columns < 12 || rows.iter().all(|row| glyph::width(row, Look::default()) < columns.into()),
            "{columns}: {rows:?}"
        );
    }
}

#[test]
fn the_height_follows_the_window_unless_it_is_set() {
    let heights = |settings, text: &str| {
        let mut picker = picker_with("", settings);
        answer(&mut picker, vec![found(text); 60], None);
        [10, 24, 60].map(|window| rows(&mut picker, 80, window).len())
    };
    let (usual, long) = (PickerSettings::default(), "a\n".repeat(100));
    assert_eq!(heights(usual, "a"), [7, 14, 38]);
    assert_eq!(heights(usual, &long), [9, 23, 59]);
    assert_eq!(heights(PickerSettings { height: Some(12), ..usual }, &long), [9, 12, 12]);
    assert_eq!(heights(PickerSettings { no_preview: true, ..usual }, &long), [9, 16, 40]);
}

#[test]
fn a_new_query_is_asked_at_once_and_keys_wait_for_its_list() {
    let mut picker = picker("git c");
    assert!(picker.next_request().is_some() && !picker.is_settled());
    picker.set_query("git c ", 2);
    assert_eq!(picker.next_request(), None);
    picker.set_query("git p", 5);
    let (filters, options) = answer(&mut picker, vec![found("git push")], None);
    assert_eq!(filters[1], Filter::Query("git p".into()));
    assert_eq!(options[..2], [SearchOption::Order(Order::Rank), SearchOption::Fold]);
    assert!(picker.is_settled());
    assert_eq!(picker.key(PickerKey::Accept), Picked::Chosen(Choice::Edit("git push".into())));
    assert_eq!(picker.key(PickerKey::AcceptOther), Picked::Chosen(Choice::Run("git push".into())));
}

#[test]
fn the_scope_goes_round() {
    let mut picker = listing(&[]);
    let history = Filter::History(HistoryName::default());
    let scopes = [
        vec![history.clone(), Filter::ThisTerminal],
        vec![history.clone(), Filter::Directories(vec!["/src/a".into()])],
        vec![history.clone(), Filter::Below(vec!["/src".into()])],
        vec![history.clone(), Filter::ThisHost],
        vec![],
        vec![history],
    ];
    for filters in scopes {
        picker.key(PickerKey::Scope);
        assert_eq!(answer(&mut picker, vec![found("ls")], None).0, filters);
        assert_eq!(rows(&mut picker, 80, 24)[1].ends_with("default"), filters.is_empty());
    }
    picker.key(PickerKey::PreviousScope);
    picker.key(PickerKey::Successes);
    assert_eq!(answer(&mut picker, vec![], None).0, [Filter::NotFailed]);
}

#[test]
fn more_is_fetched_before_the_selection_reaches_the_end() {
    let batch = |first: usize| (first..first + BATCH).map(|number| found(&format!("line {number}"))).collect();
    let mut picker = picker("");
    answer(&mut picker, batch(0), Some(vec![7]));
    assert!(rows(&mut picker, 80, 24)[0].contains("1/64+"));
    while picker.is_settled() {
        picker.key(PickerKey::PageDown);
    }
    assert!(answer(&mut picker, batch(BATCH), None).1.contains(&SearchOption::After(vec![7])));
    picker.key(PickerKey::PageDown);
    picker.key(PickerKey::Up);
    assert_eq!(rows(&mut picker, 80, 24)[10], ">   1m  line 69");
}

#[test]
fn deleting_asks_first_and_takes_the_runs_that_were_asked_about() {
    let mut picker = listing(&["one", "two"]);
    picker.key(PickerKey::Delete);
    assert_eq!(picker.key(PickerKey::Dismiss), Picked::Open);
    picker.key(PickerKey::Down);
    picker.key(PickerKey::Delete);
    assert!(!picker.is_settled());
    let mut filters = sum_up(&mut picker, Runs { count: 3, last_id: 9, ..Runs::default() });
    assert_eq!(filters, [Filter::History(HistoryName::default()), Filter::Exact("two".into())]);
    picker.refresh(false);
    answer(&mut picker, vec![found("two"), found("one")], None);
    let question = "  Del again deletes 3 entries with this line from this history for good";
    assert_eq!(rows(&mut picker, 80, 24).last().unwrap(), question);
    picker.key(PickerKey::Delete);
    filters.push(Filter::UpToId(9));
    assert_eq!(picker.next_request(), Some(HistoryRequest::Delete { filters, dry_run: false }));
    picker.reply(Ok(HistoryReply::Deleted { count: 3 }), NOW);
    assert!(!picker.is_settled());
    answer(&mut picker, vec![found("one")], None);
    assert_eq!(rows(&mut picker, 80, 24).last().unwrap(), "  deleted 3 entries");
}

#[test]
fn the_inspector_follows_the_selection_and_scrolls() {
    let mut picker = listing(&["make", &"row\n".repeat(30)]);
    picker.key(PickerKey::Inspect);
    let runs = Runs {
        count: 8,
        failed: 2,
        oldest_ms: Some(NOW - 86_400_000),
        durations_ms: Some((40, 1250, 61_000)),
        directories: vec![("/home/user".into(), 7), ("/home/username".into(), 1)],
        hosts: vec![("box".into(), 8)],
        before: vec![found("vim a.c").entry],
        after: vec![found("./a").entry],
        ..Runs::default()
    };
    sum_up(&mut picker, runs.clone());
    let expected = [
        "  make",
        "  ran     8 times, first 1d ago",
        "  failed  2 times (25%)",
        "  took    1.2s (40ms to 1m 1s)",
        "  in      ~ (7)",
        "          /home/username (1)",
        "  on      box (8)",
        "  before  vim a.c",
        "  after   ./a",
    ];
    assert_eq!(rows(&mut picker, 40, 24)[2..11], expected);
    picker.key(PickerKey::Down);
    sum_up(&mut picker, runs);
    assert_eq!(rows(&mut picker, 40, 24)[21], "  … PgDn shows more");
    picker.key(PickerKey::PageDown);
    assert_eq!(rows(&mut picker, 40, 24)[21], "  after   ./a");
    assert_eq!([PickerKey::Dismiss; 2].map(|key| picker.key(key)), [Picked::Open, Picked::Dismissed]);
}

#[test]
fn a_failure_is_shown_and_enter_keeps_the_query() {
    let (mut picker, query) = (listing(&["stale"]), "x".repeat(10_000));
    picker.set_query(&query, query.len());
    picker.next_request();
    picker.reply(Err("the disk is full".into()), NOW);
    assert_eq!(rows(&mut picker, 80, 24)[1..], ["  no match", "  the disk is full"]);
    assert_eq!(picker.rows(Size { rows: 24, columns: 80 }, Look::default()).1, (0, 79));
    assert!(picker.is_settled());
    assert_eq!(picker.key(PickerKey::Accept), Picked::Chosen(Choice::Query(query)));
}
