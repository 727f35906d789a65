use editd_history::Config;
use editd_history::{Pattern, Rest, Walk};
use editd_protocol::history::*;

use crate::rig::*;

#[test]
fn a_walk_does_not_shift() {
    let (mut rig, history) = (Rig::new(), name());
    for (text, time) in [("a", 1000), ("b", 3000), ("c", 5000)] {
        rig.add_to("default", at(text, time));
    }
    let walk = Walk { history: &history, terminal: None, host: None, as_of: rig.histories().latest_id() };
    let (place, text) = rig.step(&walk, None, true, Pattern::Any).unwrap();
    assert_eq!(text, "c");
    rig.add("typed elsewhere");
    rig.import(&[at("imported", 4000)], 1);
    rig.delete(&[Filter::Exact("c".into())], false);
    assert_eq!(rig.step(&walk, Some(place), true, Pattern::Any).unwrap().1, "b");
    assert_eq!(rig.step(&walk, Some(place), false, Pattern::Any), None);
}

#[test]
fn a_count_stops_at_the_end() {
    let (mut rig, history) = (Rig::new(), name());
    rig.import(&numbered(3), 3);
    let walk = Walk { history: &history, terminal: None, host: None, as_of: u64::MAX };
    for (count, matches, text) in [(2, 2, "make target-1-done"), (9, 3, "make target-0-done")] {
        let found = rig.histories().find(&walk, None, true, Pattern::Any, count);
        assert_eq!((found.matches, found.furthest.unwrap().1.as_str()), (matches, text));
        assert_ne!(found.rest, Rest::Loading);
    }
}

#[test]
fn a_cold_walk_meets_every_match_in_order() {
    let mut rig = Rig::new();
    rig.import(&numbered(20_000), 8192);
    let regex = regex::Regex::new("^make target-1?999[89]-").unwrap();
    let mut wanted = [9998, 9999, 19_998, 19_999].map(|number| format!("make target-{number}-done"));
    for older in [false, true] {
        rig.close();
        assert_eq!(rig.walk(older, Pattern::Regex(&regex)), wanted);
        wanted.reverse();
    }
}

#[test]
fn a_suggestion_is_the_newest_longer_entry() {
    let mut rig = Rig::new();
    rig.import(&numbered(20_000), 8192);
    rig.close();
    assert_eq!(rig.suggest("make target-1").as_deref(), Some("make target-19999-done"));
    assert_eq!(rig.suggest("make target-0").as_deref(), Some("make target-0-done"));
    assert_eq!(rig.suggest("make target-0-done"), None);
    rig.add("make target-0 again");
    assert_eq!(rig.suggest("make target-0").as_deref(), Some("make target-0 again"));
    assert_eq!(rig.histories().contains(&name(), "make target-5-done"), Some(true));
    assert_eq!(rig.histories().contains(&name(), "make target-5"), Some(false));
}

#[test]
fn up_is_merged_unless_the_settings_say_otherwise() {
    let mut rig = Rig::new();
    for (terminal, text) in [("here", "git log"), ("there", "git diff"), ("there", "ls")] {
        rig.add_to("default", NewEntry { terminal: Some(terminal.into()), ..line(text) });
    }
    rig.caller.terminal = Some("here".into());
    let recall = [SearchOption::Recall("git".into()), SearchOption::Limit(1)];
    assert_eq!(rig.texts(&[], &recall), ["ls", "git diff", "git log"]);
    assert_eq!(rig.walk(true, Pattern::Any), ["ls", "git diff", "git log"]);
    rig.configure(Config { own_first: true, prefix_recall: true, ..Config::default() });
    assert_eq!(rig.texts(&[], &recall), ["git log", "git diff"]);
    assert_eq!(rig.walk(true, Pattern::Any), ["git log", "ls", "git diff"]);
    assert_eq!(rig.texts(&[Filter::ThisTerminal], &[]), ["git log"]);
}

#[test]
fn a_suggestion_prefers_this_directory_and_skips_what_was_not_found() {
    let ran = |text, cwd: &str, exit| NewEntry { cwd: Some(cwd.into()), exit: Some(exit), ..line(text) };
    let entries =
        [ran("cargo test", "/a", 1), ran("cargo run", "/b", 0), ran("cargoo x", "/a", 127), ran("sl", "/a", 127)];
    // Once among the newest entries, and once in the index.
    for later in [0, 20_000] {
        let mut rig = Rig::new();
        rig.import(&[&entries[..], &numbered(later)].concat(), 8192);
        assert_eq!(rig.suggest("car").as_deref(), Some("cargo run"));
        let mut suggest = |prefix, directory| rig.histories().suggest(&name(), prefix, Some(directory));
        assert_eq!(suggest("car", "/a").as_deref(), Some("cargo test"));
        assert_eq!(suggest("cargo r", "/a").as_deref(), Some("cargo run"));
        assert_eq!(suggest("car", "/c").as_deref(), Some("cargo run"));
        assert_eq!(suggest("s", "/a"), None);
        assert_eq!(rig.histories().contains(&name(), "sl"), Some(true));
    }
}

#[test]
fn up_can_be_kept_to_this_host_while_a_search_covers_all() {
    let (mut rig, history) = (Rig::new(), name());
    let on = |text, host: &str| NewEntry { host: Some(host.into()), ..line(text) };
    rig.import(&[line("unknown"), on("mine", "here"), on("theirs", "there")], 9);
    rig.caller.host = Some("here".into());
    let walk = Walk { history: &history, terminal: None, host: Some("here"), as_of: u64::MAX };
    assert_eq!(rig.step(&walk, None, true, Pattern::Any).unwrap().1, "theirs");
    rig.configure(Config { this_host_only: true, ..Config::default() });
    assert_eq!(rig.step(&walk, None, true, Pattern::Any).unwrap().1, "mine");
    assert_eq!(rig.texts(&[], &[SearchOption::Recall(String::new())]), ["mine", "unknown"]);
    assert_eq!(rig.texts(&[], &[]).len(), 3);
}
