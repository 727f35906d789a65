use editd_history::Config;
use editd_protocol::history::*;

use crate::rig::*;

/// A word is a line; `ls@5` has the time 5 s.
fn file(words: &str) -> Vec<NewEntry> {
    let entry = |word: &str| {
        word.split_once('@').map_or(line(word), |(text, time)| at(text, time.parse::<i64>().unwrap() * 1000))
    };
    words.split(' ').map(entry).collect()
}

/// Imports the files in turn, each twice, in batches of several sizes, with and without restarts between.
#[track_caller]
fn check(files: &[&str], wanted: &str) {
    for (batch, restart) in [(1, false), (2, true), (100, false)] {
        let mut rig = Rig::new();
        for words in files {
            let entries = file(words);
            rig.import(&entries, batch);
            if restart {
                rig.close();
            }
            assert_eq!(
                rig.import(&entries, batch),
                ImportCounts { already_there: entries.len() as u64, ..Default::default() }
            );
        }
        assert_eq!(rig.list().join(" "), wanted, "in batches of {batch}");
    }
}

#[test]
fn a_command_that_ran_twice_is_kept_twice() {
    check(&["ls cd ls ls"], "ls cd ls ls");
    check(&["ls@1 ls@1 ls@2"], "ls ls ls");
}

#[test]
fn a_file_that_grew_adds_only_its_new_end() {
    check(&["ls cd", "ls cd ls vi"], "ls cd ls vi");
    check(&["ls@1 cd@2", "ls@1 cd@2 ls@3"], "ls cd ls");
}

#[test]
fn a_file_that_lost_its_head_still_adds_its_new_end() {
    check(&["ls cd vi", "cd vi"], "ls cd vi");
    check(&["ls cd vi", "cd vi ls", "vi ls cd ls"], "ls cd vi ls cd ls");
    check(&["ls@1 cd@2", "cd@2 ls@3"], "ls cd ls");
}

#[test]
fn a_file_that_was_reordered_or_thinned_adds_nothing() {
    check(&["a b c d", "d a c"], "a b c d");
    check(&["p a b", "a b p", "p a b"], "p a b p");
    check(&["p q", "a b p"], "p q a b");
}

#[test]
fn entries_go_by_their_time_or_else_by_their_neighbours() {
    check(&["b@2 d@4", "e@5 a@1 c@3"], "a b c d e");
    check(&["z y c@3 x d@4"], "z y c x d");
    check(&["c@3", "z y"], "z y c");
}

#[test]
fn lines_without_times_go_before_what_was_typed() {
    let mut rig = Rig::new();
    rig.add("typed");
    rig.import(&file("a b"), 1);
    rig.add("later");
    rig.import(&file("a b c"), 1);
    assert_eq!(rig.list(), ["a", "b", "c", "typed", "later"]);
    assert!(rig.entries().is_sorted_by_key(|entry| entry.time_ms));
}

#[test]
fn an_export_adds_nothing_to_its_own_history() {
    let mut rig = Rig::new();
    rig.add_to("default", at("ls", 5432));
    assert_eq!(rig.import(&file("ls@5"), 1).added, 0);
    assert_eq!(rig.import(&file("ls"), 1).added, 0);
}

#[test]
fn what_is_left_out_is_counted() {
    let mut rig = Rig::new();
    rig.configure(Config { ignore: vec!["^pass".parse().unwrap()], ..Config::default() });
    let texts = ["ls", " indented", "", &"x".repeat(ENTRY_BYTES + 1), "pass x", &format!("npm_{}", "a1".repeat(18))];
    let counts = rig.import(&texts.map(line), 2);
    assert_eq!(counts, ImportCounts { added: 2, already_there: 0, secret: 1, ignored: 1, unusable: 2 });
    assert_eq!(rig.until(|rig| rig.changes.pop()), HistoryChange::Imported { history: name(), count: 2 });
}

#[test]
fn two_imports_of_one_file_at_once_add_it_once() {
    let mut rig = Rig::new();
    for (words, last) in [("a b", false), ("a c", false), ("d", true)] {
        for client in [1, 2] {
            rig.caller.client = client;
            rig.import_batch(&file(words), last);
        }
    }
    assert_eq!(rig.list(), ["a", "b", "a", "c", "d"]);
}

#[test]
fn an_interrupted_import_keeps_what_it_sent_and_can_be_repeated() {
    let mut rig = Rig::new();
    rig.import_batch(&file("a b"), false);
    rig.histories().forget_client(0);
    assert_eq!(rig.import(&file("a b a"), 9), ImportCounts { added: 1, already_there: 2, ..Default::default() });
    assert_eq!(rig.list(), ["a", "b", "a"]);
}

#[test]
fn a_long_file_without_times_keeps_its_order() {
    let mut rig = Rig::new();
    let entries: Vec<_> = (0..120_000).map(|number| line(&number.to_string())).collect();
    rig.import(&entries, 8192);
    rig.close();
    assert!(rig.list().iter().eq(entries.iter().map(|entry| &entry.text)));
}
