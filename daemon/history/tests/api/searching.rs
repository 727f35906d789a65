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

const RANKED: [SearchOption; 2] = [SearchOption::Order(Order::Rank), SearchOption::Fold];

fn holding(lines: &[&str]) -> Rig {
    let mut rig = Rig::new();
    rig.import(&lines.iter().map(|text| line(text)).collect::<Vec<_>>(), 8192);
    rig
}

fn picked(rig: &mut Rig, query: &str) -> Vec<String> {
    rig.texts(&[Filter::Query(query.into())], &RANKED)
}

#[test]
fn a_query_takes_operators() {
    let mut rig = holding(&["git log", "sudo git gc", "logout", "gist", "echo $ ! ^", "a b"]);
    for (query, wanted) in [
        ("^git", &["git log"][..]),
        ("log$", &["git log"]),
        ("^gist$", &["gist"]),
        ("^gis$", &[]),
        ("git !sudo", &["gist", "git log"]),
        ("'git", &["git log", "sudo git gc"]),
        ("'log'", &["git log"]),
        ("g !^g !gc$", &["logout"]),
        ("$ ! ^", &["echo $ ! ^"]),
        ("'a\\ b", &["a b"]),
        ("log git", &["git log"]),
        ("'Git", &[]),
    ] {
        let mut found = picked(&mut rig, query);
        found.sort();
        assert_eq!(found, wanted, "{query}");
    }
}

#[test]
fn a_typo_is_forgiven_in_a_word_that_no_entry_has() {
    let mut rig = holding(&["kubectl get pods", "git status", "make", "cake", "ssh host12", "эхо привет"]);
    rig.add_to("default", NewEntry { exit: Some(127), ..line("gti") });
    for query in ["kuebctl", "kubctl", "kubbectl", "kubextl", "ukbectl", "jubectl pdos", "kueb"] {
        assert_eq!(picked(&mut rig, query), ["kubectl get pods"], "{query}");
    }
    assert_eq!(picked(&mut rig, "gti status"), ["git status"]);
    assert_eq!(picked(&mut rig, "пирвет"), ["эхо привет"]);
    assert_eq!(picked(&mut rig, "make"), ["make"]);
    for query in ["kuebclt", "'kuebctl", "host13", "gut"] {
        assert_eq!(picked(&mut rig, query), [""; 0], "{query}");
    }
    assert_eq!(rig.texts(&[Filter::Fuzzy("kuebctl".into())], &[]), [""; 0]);
}

#[test]
fn accents_are_folded_however_they_are_written() {
    let mut rig = holding(&["cat Résumé.txt", "cd cafe\u{301} x", "ping łódź", "echo がき"]);
    let mut matched =
        |query: &str| rig.search(&[Filter::Query(query.into())], &RANKED).pop().map(|found| found.matched);
    assert_eq!(matched("resume"), Some(vec![(4, 12)]));
    assert_eq!(matched("Resume"), Some(vec![(4, 12)]));
    assert_eq!(matched("café"), Some(vec![(3, 9)]));
    assert_eq!(matched("'lodz"), Some(vec![(5, 12)]));
    assert_eq!(matched("かき"), None);
    assert_eq!(rig.texts(&[Filter::Substring("resume".into())], &[]), [""; 0]);
}

#[test]
fn the_likeliest_meaning_comes_first() {
    for (query, older, newer) in [
        ("tar", "sudo tar xf a.tgz", "cargo build --all-targets"),
        ("tar", "sudo tar xf a.tgz", "target/debug/app"),
        ("rm", "rm -r build", "terraform fmt"),
        ("gcm", "git commit -m wip", "magic command"),
        ("git com", "git commit", "git clone https://example.com/a"),
        ("dokcer", "docker ps", "sudo kill $(cat server.pid)"),
    ] {
        let mut rig = holding(&[&[older][..], &[newer; 200]].concat());
        assert_eq!(picked(&mut rig, query)[0], older, "{query}");
    }
}

#[test]
fn an_old_line_that_matches_better_is_first_and_no_line_is_lost_or_repeated() {
    let mut rig = Rig::new();
    rig.import(&[vec![at("tar xf mtd", -1)], numbered(5000), numbered(5000)].concat(), 8192);
    for query in ["tar", "mtd"] {
        let found = rig.search(&[Filter::Query(query.into())], &RANKED);
        let distinct: std::collections::HashSet<_> = found.iter().map(|found| &found.entry.text).collect();
        assert_eq!((found[0].entry.text.as_str(), found.len(), distinct.len()), ("tar xf mtd", 5001, 5001));
        assert!(found[1..].iter().all(|found| found.count == 2));
    }
}

#[test]
fn typing_on_finds_what_a_fresh_search_does() {
    let mut rig = Rig::new();
    rig.import(&[vec![at("kubectl apply -f zone.yaml", -1)], numbered(6000)].concat(), 8192);
    for typed in ["kuebctl zoen", "5999 !x dnoe"] {
        let queries: Vec<_> = (1..=typed.len()).map(|length| Filter::Query(typed[..length].into())).collect();
        let options = [&RANKED[..], &[SearchOption::Limit(5)]].concat();
        let first = |rig: &mut Rig, query: &Filter| rig.page(std::slice::from_ref(query), &options).0;
        rig.close();
        // Going backwards, no earlier query is wider.
        let fresh: Vec<_> = queries.iter().rev().map(|query| first(&mut rig, query)).collect();
        rig.close();
        assert!(!fresh[0].is_empty() && queries.iter().map(|query| first(&mut rig, query)).eq(fresh.into_iter().rev()));
    }
    assert_eq!(picked(&mut rig, "zon").len(), 1);
    rig.add("ozone");
    assert_eq!(picked(&mut rig, "zone").len(), 2);
}

#[test]
fn nothing_is_deleted_by_a_forgiving_filter() {
    let mut rig = holding(&["kubectl"]);
    for filter in [Filter::Query("kubectl".into()), Filter::Words(vec![])] {
        assert_eq!(
            rig.refusal(HistoryRequest::Delete { filters: vec![filter], dry_run: false }).kind,
            ErrorKind::Invalid
        );
    }
    assert_eq!(rig.list(), ["kubectl"]);
}

#[test]
fn the_runs_of_a_command_are_summed_up() {
    let mut rig = Rig::new();
    for (text, terminal, cwd, exit, duration_ms) in [
        ("make", "one", "/a", 0, 30),
        ("make", "one", "/b", 2, 10),
        ("vim", "two", "/b", 0, 1),
        ("other", "one", "/b", 0, 1),
        ("make", "two", "/b", 0, 20),
        ("./app", "two", "/b", 0, 1),
    ] {
        let (terminal, cwd) = (Some(terminal.into()), Some(cwd.into()));
        rig.add_to(
            "default",
            NewEntry { terminal, cwd, exit: Some(exit), duration_ms: Some(duration_ms), ..line(text) },
        );
    }
    let reply = rig.ask(HistoryRequest::Summarize { filters: vec![Filter::Exact("make".into())], topic: Topic::Runs });
    let Ok(HistoryReply::Summary(Summary::Runs(runs))) = reply else { panic!("{reply:?}") };
    assert_eq!((runs.count, runs.failed, runs.last_id, runs.durations_ms), (3, 1, 5, Some((10, 20, 30))));
    assert_eq!(runs.directories, [("/b".into(), 2), ("/a".into(), 1)]);
    let texts = |entries: &[Entry]| entries.iter().map(|entry| entry.text.clone()).collect::<Vec<_>>();
    assert_eq!([texts(&runs.before), texts(&runs.after)], [["vim"], ["./app"]]);
}

#[test]
fn every_single_typo_finds_the_oldest_of_many_entries() {
    let mut rig = Rig::new();
    rig.import(&[vec![at("sudo Journalctl -f", -1)], numbered(64_000)].concat(), 8192);
    let word = "journalctl";
    for at in 0..word.len() - 1 {
        let (start, this, next, end) = (&word[..at], &word[at..=at], &word[at + 1..at + 2], &word[at + 2..]);
        for slip in [[next, this, ""], [next, "", ""], ["x", this, next], ["x", next, ""]] {
            let query = format!("sduo {start}{}{end}", slip.concat());
            assert_eq!(picked(&mut rig, &query), ["sudo Journalctl -f"], "{query}");
        }
    }
}
