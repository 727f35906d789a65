use editd_history::Pattern;
use editd_protocol::ErrorKind;
use editd_protocol::history::*;

use crate::rig::*;

#[test]
fn deleting_shows_at_once_everywhere() {
    let mut rig = Rig::new();
    rig.import(&numbered(3000), 1000);
    assert_eq!(rig.suggest("make target-7-").as_deref(), Some("make target-7-done"));
    let filters = [Filter::Containing("target-7-".into())];
    assert_eq!(rig.delete(&filters, true), 1);
    assert_eq!(rig.list().len(), 3000);
    assert_eq!(rig.delete(&filters, false), 1);
    assert_eq!(rig.histories().suggest(&name(), "make target-7-", None), None);
    assert_eq!(rig.walk(true, Pattern::Contains("target-7-")), [""; 0]);
    assert_eq!(rig.changes.last(), Some(&HistoryChange::Deleted { history: name(), ids: vec![8] }));
    rig.close();
    assert_eq!(rig.list().len(), 2999);
}

#[test]
fn deleted_bytes_stay_in_no_file() {
    let mut rig = Rig::new();
    // Scattered times and sizes make SQLite move rows about, which leaves stale copies of them.
    let entries = (0..6000_i64).map(|number| {
        let word = if number % 3 == 0 { "zqsecret " } else { "harmless " };
        at(&word.repeat(if number % 100 == 0 { 2000 } else { 1 + number as usize % 17 }), number * 7919 % 6007 * 1000)
    });
    rig.import(&entries.collect::<Vec<_>>(), 50);
    rig.ask(adding("echo zqsecret", Some(1))).unwrap();
    rig.ask(HistoryRequest::Finish { token: 1, exit: Some(300), duration_ms: None }).unwrap();
    assert_ne!(rig.files_holding("zqsecret"), [""; 0]);
    assert_eq!(rig.delete(&[Filter::Containing("zqsecret".into())], false), 2001);
    assert_eq!(rig.files_holding("zqsecret"), [""; 0]);
    assert_eq!(rig.delete(&[Filter::History(name())], false), 4000);
    assert_eq!(rig.files_holding("harmless"), [""; 0]);
    rig.assert_sound();
}

#[test]
fn erasing_waits_for_a_reader_and_is_resumed_after_a_restart() {
    let mut rig = Rig::new();
    rig.add("echo zqsecret");
    let reader = rig.outsider();
    reader.execute_batch("BEGIN; SELECT count(*) FROM entries;").unwrap();
    rig.submit(HistoryRequest::Delete { filters: vec![Filter::Containing("zqsecret".into())], dry_run: false });
    rig.until(|rig| rig.changes.iter().any(|change| matches!(change, HistoryChange::Deleted { .. })).then_some(()));
    rig.add("others are not held up");
    rig.close();
    reader.execute_batch("COMMIT").unwrap();
    assert_eq!(rig.delete(&[Filter::Ids(vec![0])], false), 0);
    assert_eq!(rig.files_holding("zqsecret"), [""; 0]);
}

#[test]
fn ids_are_not_reused() {
    let mut rig = Rig::new();
    let id = rig.add("one");
    rig.delete(&[Filter::Ids(vec![id])], false);
    rig.close();
    assert!(rig.add("two") > id);
}

#[test]
fn a_line_added_after_the_request_is_spared() {
    let mut rig = Rig::new();
    rig.add("before");
    rig.close();
    let ticket = rig.submit(HistoryRequest::Delete { filters: vec![Filter::History(name())], dry_run: false });
    rig.add_to("default", at("after", 0));
    assert_eq!(rig.reply(ticket), Ok(HistoryReply::Deleted { count: 1 }));
    rig.close();
    assert_eq!(rig.list(), ["after"]);
}

#[test]
fn a_filter_that_would_match_anything_is_refused() {
    let mut rig = Rig::new();
    rig.add("ls -l");
    let empty = [
        Filter::Containing(String::new()),
        Filter::Fuzzy(" ".into()),
        Filter::Terminal(String::new()),
        Filter::Directory(String::new()),
        Filter::Below(vec![String::new()]),
        Filter::Ids(Vec::new()),
    ];
    for filters in empty.map(|filter| vec![Filter::History(name()), filter]).into_iter().chain([vec![]]) {
        assert_eq!(rig.refusal(HistoryRequest::Delete { filters, dry_run: false }).kind, ErrorKind::Invalid);
    }
    assert_eq!(rig.list(), ["ls -l"]);
}
