use editd_protocol::ErrorKind;
use editd_protocol::history::*;

use crate::rig::*;

/// Of lines entered in this order.
fn best(lines: &[&str], query: &str) -> String {
    let mut rig = Rig::new();
    rig.import(&lines.iter().map(|text| line(text)).collect::<Vec<_>>(), 100);
    rig.texts(&[Filter::Fuzzy(query.into())], &[SearchOption::Order(Order::Rank), SearchOption::Fold]).remove(0)
}

#[test]
fn ranking_weighs_match_recency_and_frequency() {
    assert_eq!(best(&["git status", "grep -i test status.log"], "git st"), "git status");
    assert_eq!(best(&["git checkout", "grep -c foo"], "gch"), "git checkout");
    assert_eq!(best(&["make one", "make two"], "make"), "make two");
    assert_eq!(best(&["make one", "make one", "make one", "make two"], "make"), "make one");
    assert_eq!(best(&["ls", "pwd"], ""), "pwd");
}

#[test]
fn an_old_close_match_beats_any_number_of_scattered_ones() {
    let mut rig = Rig::new();
    rig.import(&[vec![at("mtd", -1)], numbered(10_000)].concat(), 8192);
    let ranked = rig.texts(&[Filter::Fuzzy("mtd".into())], &[SearchOption::Order(Order::Rank), SearchOption::Fold]);
    assert_eq!((ranked[0].as_str(), ranked.len()), ("mtd", 10_001));
}

#[test]
fn matched_stretches_are_given_in_bytes() {
    let mut rig = Rig::new();
    rig.add("É git GIT commit");
    let mut matched = |filter| rig.search(&[filter], &[]).pop().map(|found| found.matched);
    assert_eq!(matched(Filter::Substring("git".into())), Some(vec![(3, 6), (7, 10)]));
    assert_eq!(matched(Filter::Substring("GIT".into())), Some(vec![(7, 10)]));
    assert_eq!(matched(Filter::Substring("Git".into())), None);
    assert_eq!(matched(Filter::Substring("é g".into())), Some(vec![(0, 4)]));
    assert_eq!(matched(Filter::Prefix("É ".into())), Some(vec![(0, 3)]));
    assert_eq!(matched(Filter::Fuzzy("gco mit".into())), Some(vec![(7, 8), (11, 13), (14, 17)]));
}

#[test]
fn a_match_does_not_span_two_entries() {
    let mut rig = Rig::new();
    rig.import(&["ab", "cd", "abc"].map(line), 9);
    assert_eq!(rig.texts(&[Filter::Substring("bc".into())], &[]), ["abc"]);
}

#[test]
fn later_pages_leave_out_what_came_since() {
    let mut rig = Rig::new();
    rig.import(&["a", "b", "c"].map(line), 9);
    let (_, next) = rig.page(&[], &[SearchOption::Fold, SearchOption::Limit(1)]);
    rig.add("b");
    assert_eq!(rig.texts(&[], &[SearchOption::Fold, SearchOption::After(next.unwrap())]), ["b", "a"]);
}

#[test]
fn a_page_of_long_entries_is_cut_short() {
    let mut rig = Rig::new();
    rig.import(&vec![line(&"x".repeat(ENTRY_BYTES)); 3], 1);
    assert_eq!(rig.page(&[], &[]).0.len(), 1);
    assert_eq!(rig.list().len(), 3);
}

#[test]
fn odd_requests_are_refused_or_answered() {
    let mut rig = Rig::new();
    rig.add("ls");
    let search = |filter, option| HistoryRequest::Search { filters: vec![filter], options: vec![option] };
    assert_eq!(rig.refusal(search(Filter::Failed, SearchOption::After(vec![1]))).kind, ErrorKind::Invalid);
    assert_eq!(rig.refusal(search(Filter::Fuzzy("a ".repeat(999)), SearchOption::Fold)).kind, ErrorKind::TooLarge);
    for option in [SearchOption::After(vec![255; 32]), SearchOption::Offset(u64::MAX), SearchOption::Limit(0)] {
        for order in [Order::Newest, Order::Oldest, Order::Rank] {
            assert_eq!(
                rig.page(&[], &[option.clone(), SearchOption::Fold, SearchOption::Order(order)]),
                (vec![], None)
            );
        }
    }
    assert_eq!(rig.texts(&[Filter::ThisTerminal], &[]), [""; 0]);
}

#[test]
fn a_cancelled_search_is_still_answered_and_a_cancelled_add_is_kept() {
    let mut rig = Rig::new();
    let tickets = [adding("ls", None), HistoryRequest::Search { filters: vec![], options: vec![] }]
        .map(|request| rig.submit(request));
    tickets.into_iter().for_each(|ticket| rig.histories().cancel(ticket));
    assert_eq!(rig.reply(tickets[0]), Ok(HistoryReply::Added { id: 1 }));
    match rig.reply(tickets[1]) {
        Ok(HistoryReply::Page { matches, .. }) => assert_eq!(matches.len(), 1),
        other => assert!(other.unwrap_err().message.contains("cancelled")),
    }
}

#[test]
fn names_and_stats_count_what_is_stored() {
    // A Sunday at 23:30 UTC.
    const TIME: i64 = 1_700_436_600_000;
    let mut rig = Rig::new();
    for (text, exit) in [("git log", 0), ("ls", 2), ("git log", 0), ("git diff", 0)] {
        rig.add_to("shell", NewEntry { exit: Some(exit), ..at(text, TIME) });
    }
    rig.add_to("sql", at("select", 5));
    rig.add("gone");
    rig.delete(&[Filter::History(name())], false);
    rig.close();
    let summary = |name: &str, entries, newest_ms| NameSummary { name: name.parse().unwrap(), entries, newest_ms };
    assert_eq!(
        rig.ask(HistoryRequest::Names),
        Ok(HistoryReply::Names(vec![summary("shell", 4, TIME), summary("sql", 1, 5)]))
    );
    let filters = vec![Filter::History("shell".parse().unwrap())];
    let wanted = Stats {
        entries: 4,
        distinct: 3,
        failed: 1,
        oldest_ms: Some(TIME),
        newest_ms: Some(TIME),
        top_commands: vec![("git".into(), 3)],
        by_hour: [vec![4], vec![0; 23]].concat(),
        by_weekday: vec![4, 0, 0, 0, 0, 0, 0],
    };
    assert_eq!(
        rig.ask(HistoryRequest::Stats { filters, top: 1, utc_offset_seconds: 3600 }),
        Ok(HistoryReply::Stats(wanted))
    );
}
