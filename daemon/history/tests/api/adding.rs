use editd_history::Caller;
use editd_history::Config;
use editd_protocol::ErrorKind;
use editd_protocol::history::*;

use crate::rig::*;

#[test]
fn an_entry_gets_its_callers_details_and_is_announced() {
    let mut rig = Rig::new();
    rig.caller = Caller { client: 1, host: Some("box".into()), terminal: Some("pts/1".into()), ..Caller::default() };
    rig.add("ls\0\n'; DROP TABLE entries; --");
    rig.close();
    let [entry] = &rig.entries()[..] else { panic!() };
    assert_eq!(entry.text, "ls\0\n'; DROP TABLE entries; --");
    assert_eq!((entry.host.as_deref(), entry.terminal.as_deref()), (Some("box"), Some("pts/1")));
    assert_eq!(rig.changes, [HistoryChange::Added(entry.clone())]);
}

#[test]
fn an_entry_is_found_before_its_reply_even_on_a_cold_start() {
    let mut rig = Rig::new();
    rig.add("old");
    rig.close();
    rig.submit(adding("new", None));
    assert_eq!(rig.list(), ["old", "new"]);
    rig.submit(adding("newer", None));
    assert_eq!(rig.histories().suggest(&name(), "n", None).as_deref(), Some("newer"));
}

#[test]
fn closing_saves_what_is_queued() {
    let mut rig = Rig::new();
    for number in 0..100 {
        rig.submit(adding(&number.to_string(), None));
    }
    rig.close();
    assert_eq!(rig.list(), (0..100).map(|number| number.to_string()).collect::<Vec<_>>());
}

#[test]
fn a_token_makes_a_repeat_harmless_across_a_restart() {
    let mut rig = Rig::new();
    let request = || adding("make", Some(u64::MAX));
    let first = rig.ask(request());
    assert_eq!(rig.ask(request()), first);
    rig.close();
    assert_eq!(rig.ask(request()), first);
    assert_eq!(rig.list(), ["make"]);
}

#[test]
fn finish_notes_the_outcome_even_after_a_restart() {
    let mut rig = Rig::new();
    let finish = |token, exit| HistoryRequest::Finish { token, exit: Some(exit), duration_ms: Some(12) };
    for token in [1, 2] {
        rig.ask(adding("make", Some(token))).unwrap();
    }
    assert_eq!(rig.ask(finish(1, 7)), Ok(HistoryReply::Done));
    rig.close();
    assert_eq!(rig.ask(finish(2, -9)), Ok(HistoryReply::Done));
    assert_eq!(rig.ask(finish(3, 1)), Ok(HistoryReply::Done));
    rig.close();
    let entries = rig.entries();
    let outcomes: Vec<_> = entries.iter().map(|entry| (entry.exit, entry.duration_ms)).collect();
    assert_eq!(outcomes, [(Some(7), Some(12)), (Some(-9), Some(12))]);
    assert_eq!(rig.changes[2..], entries.into_iter().map(HistoryChange::Finished).collect::<Vec<_>>());
}

#[test]
fn private_lines_are_skipped_and_reach_no_file() {
    let mut rig = Rig::new();
    rig.configure(Config { ignore: vec!["^pass ".parse().unwrap()], ..Config::default() });
    let token = format!("echo ghp_{}", "zqhidden".repeat(5));
    let cases = [
        (" \t", SkipReason::Blank),
        (" echo zqhidden", SkipReason::LeadingSpace),
        ("pass zqhidden", SkipReason::Ignored),
        (&token, SkipReason::Secret),
    ];
    for (text, reason) in cases {
        assert_eq!(rig.ask(adding(text, None)), Ok(HistoryReply::Skipped(reason)));
    }
    rig.add("passwd");
    assert_eq!(rig.list(), ["passwd"]);
    assert_eq!(rig.files_holding("zqhidden"), [""; 0]);
    rig.configure(Config { ignore_space: false, ignore_secrets: false, ..Config::default() });
    rig.add(" ls");
    rig.add(&token);
}

#[test]
fn duplicates_are_kept_unless_the_user_skips_them() {
    let mut rig = Rig::new();
    rig.add("ls");
    rig.add("ls");
    rig.close();
    rig.configure(Config { skip_duplicates: true, ..Config::default() });
    let tickets = ["ls", "pwd", "ls"].map(|text| rig.submit(adding(text, None)));
    assert_eq!(rig.reply(tickets[0]), Ok(HistoryReply::Skipped(SkipReason::Duplicate)));
    assert_eq!(rig.list(), ["ls", "ls", "pwd", "ls"]);
}

#[test]
fn the_longest_entry_is_kept_and_a_longer_one_is_refused_by_size() {
    let mut rig = Rig::new();
    let longest = "x".repeat(ENTRY_BYTES);
    rig.add(&longest);
    let refusal = rig.refusal(adding(&format!("{longest}x"), None));
    assert_eq!(refusal.kind, ErrorKind::TooLarge);
    assert!(refusal.message.contains("1048577 bytes") && refusal.message.contains("1 MiB"), "{refusal}");
    rig.close();
    assert!(rig.list() == [longest]);
}

#[test]
fn any_time_is_kept_and_a_future_one_does_not_stay_newest() {
    let mut rig = Rig::new();
    rig.add_to("default", at("future", i64::MAX));
    rig.add_to("default", at("past", i64::MIN));
    rig.add("now");
    rig.close();
    assert_eq!(rig.list(), ["past", "future", "now"]);
    assert_eq!(rig.entries()[..2].iter().map(|entry| entry.time_ms).collect::<Vec<_>>(), [i64::MIN, i64::MAX]);
}

#[test]
fn a_caller_may_have_its_indented_lines_recorded() {
    let mut rig = Rig::new();
    rig.caller.records_indented = true;
    rig.add("    return 1");
    rig.caller.records_indented = false;
    assert_eq!(rig.ask(adding(" hidden", None)), Ok(HistoryReply::Skipped(SkipReason::LeadingSpace)));
}
