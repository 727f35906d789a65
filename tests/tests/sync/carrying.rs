//! What travels, and what does not.

use editd::history::NewEntry;
use editd_protocol::history::HistoryRequest;
use editd_protocol::{Event, Request};
use editd_tests::{keys, wait_until};

use crate::rig::{Folder, Machine, holds, numbered, pair};

#[test]
fn a_line_is_one_up_away_at_a_prompt_that_was_open() {
    let (_folder, first, second, _) = pair();
    let open = second.readline(&[]);
    assert_eq!(first.readline(&[]).finish_with("make déjà-vu\r"), "make déjà-vu");
    second.wait_for(&["make déjà-vu"]);
    assert_eq!(open.finish_with(&format!("{}\r", keys::UP)), "make déjà-vu");
}

#[test]
fn every_field_travels_and_the_store_learns_none() {
    let (folder, first, second, _) = pair();
    let mut daemon = first.connect();
    let mut ask =
        |request| daemon.call(&Request::History(request), |event| matches!(event, Event::History(_))).unwrap();
    let (text, cwd, host) = ("deploy\nproduction".into(), Some("/srv/payroll".into()), Some("laptop-7".into()));
    let entry = NewEntry { text, cwd, host, ..NewEntry::default() };
    ask(HistoryRequest::Add { history: "accounts".parse().unwrap(), entry, token: Some(1) });
    wait_until("it arrives", || second.history("accounts").len() == 1);
    ask(HistoryRequest::Finish { token: 1, exit: Some(3), duration_ms: Some(1500) });
    wait_until("its status arrives", || second.entries("accounts")[0]["exit"] == 3);
    assert_eq!(second.entries("accounts"), first.entries("accounts"));
    assert!(!["production", "payroll", "laptop-7", "accounts"].iter().any(|word| holds(folder.path(), word)));
}

#[test]
fn a_deleted_secret_leaves_every_machine_and_the_store() {
    let (folder, first, second, invitation) = pair();
    first.import("ls\nmysql -phunter2\npwd\n");
    second.wait_for(&["ls", "mysql -phunter2", "pwd"]);
    let carriers = folder.segments();
    let said = second.delete("hunter2").stderr;
    assert!(said.contains("every machine") && said.contains("store is clean"), "{said}");
    assert!(carriers.keys().all(|carrier| !carrier.exists()));
    first.wait_for(&["ls", "pwd"]);
    wait_until("its files are scrubbed", || !holds(&first.data_dir(), "hunter2"));
    assert_eq!(Machine::joined(&invitation).texts(), ["ls", "pwd"]);
    first.run(&["history", "clear", "--yes"]).success();
    second.wait_for(&[]);
}

#[test]
fn what_is_deleted_stays_so_after_a_restore_unless_it_is_wanted_back() {
    let (_folder, first, second, _) = pair();
    first.add("default", &["keep", "mistake"]);
    second.wait_for(&["keep", "mistake"]);
    first.run(&["history", "backup", "backup.db"]).success();
    second.delete("mistake");
    second.record("later");
    first.wait_for(&["keep", "later"]);
    let restored = first.run(&["history", "restore", "backup.db", "--yes"]);
    assert!(format!("{restored:?}").contains("--undelete"), "{restored:?}");
    first.wait_for(&["keep", "later"]);
    first.run(&["history", "restore", "backup.db", "--yes", "--undelete"]).success();
    first.wait_for(&["keep", "mistake", "later"]);
    second.wait_for(&["keep", "mistake", "later"]);
}

#[test]
fn an_export_brings_deleted_entries_back_everywhere() {
    let (_folder, first, second, _) = pair();
    first.import("#1700000000\none\n#1700000001\ntwo\n");
    second.wait_for(&["one", "two"]);
    second.shut_down();
    first.run(&["history", "export", "--format", "json", "-o", "saved.json"]).success();
    first.run(&["history", "clear", "--yes"]).success();
    first.run(&["history", "import", "saved.json"]).success();
    first.sync();
    second.sync();
    first.sync();
    assert!(first.texts() == ["one", "two"] && second.texts() == ["one", "two"]);
}

#[test]
fn one_file_imported_on_two_machines_is_there_once_and_in_order() {
    for file in ["b\na\nb\nc\n", "#1700000000\nb\n#1700000000\na\n#1700000000\nb\n#1700000001\nc\n"] {
        let (folder, first, second) = (Folder::new(), Machine::new(), Machine::new());
        first.import(file);
        second.import(file);
        second.feed(&["sync", "join"], &first.set_up(folder.address())).success();
        first.sync();
        assert_eq!([first.texts(), second.texts()], [["b", "a", "b", "c"]; 2]);
    }
}

#[test]
fn a_long_file_with_no_times_keeps_its_order() {
    let (folder, first, lines) = (Folder::new(), Machine::new(), numbered(3 * 8192 + 10));
    first.add("another", &["x"]);
    first.import(&lines.join("\n"));
    let listed = Machine::joined(&first.set_up(folder.address())).run(&["history", "list", "-H", "default"]).success();
    assert!(listed.lines().eq(&lines));
}

#[test]
fn a_skipped_history_stays_at_home_until_it_is_no_longer_skipped() {
    let (_folder, first, second, _) = pair();
    second.write(".config/editd/config.toml", "[sync]\nskip = [\"work\"]\n");
    second.add("work", &["mine"]);
    first.add("work", &["theirs"]);
    [&first, &second, &first].into_iter().for_each(Machine::sync);
    assert!(first.history("work") == ["theirs"] && second.history("work") == ["mine"]);
    assert_eq!(second.status()["waiting_entries"], 0);
    second.write(".config/editd/config.toml", "");
    [&second, &first].into_iter().for_each(Machine::sync);
    assert_eq!([first.history("work"), second.history("work")], [["mine", "theirs"]; 2]);
}

#[test]
fn up_can_keep_to_this_machine_while_search_covers_all() {
    let (_folder, first, second, _) = pair();
    second.write(".config/editd/config.toml", "[sync]\nup = \"this-host\"\n");
    second.record("here");
    let entry = NewEntry { text: "there".into(), host: Some("another-host".into()), ..NewEntry::default() };
    let add = Request::History(HistoryRequest::Add { history: Default::default(), entry, token: None });
    first.connect().call(&add, |event| matches!(event, Event::History(_))).unwrap();
    second.wait_for(&["here", "there"]);
    assert_eq!(second.readline(&[]).finish_with(&format!("{}\r", keys::UP)), "here");
    assert_eq!(second.run(&["history", "search", "there"]).success(), "there\n");
}

#[test]
fn small_segments_are_merged() {
    let (folder, first, second, invitation) = pair();
    let (lines, mut daemon) = (numbered(80), first.connect());
    for text in &lines {
        let (before, entry) = (folder.segments(), NewEntry { text: text.clone(), ..NewEntry::default() });
        let add = HistoryRequest::Add { history: Default::default(), entry, token: None };
        daemon.call(&Request::History(add), |event| matches!(event, Event::History(_))).unwrap();
        wait_until("it is sent", || folder.segments().keys().any(|name| !before.contains_key(name)));
    }
    wait_until("all arrive", || second.texts() == lines);
    wait_until("they are merged", || folder.segments().len() < 64);
    assert_eq!(Machine::joined(&invitation).texts(), lines);
}
