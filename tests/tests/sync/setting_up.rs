//! `setup`, `join`, `invite` and `off`.

use std::fs;
use std::os::unix::fs::MetadataExt;

use editd_tests::{Terminal, Window};

use crate::rig::{Folder, Machine, assert_refused, files_in, holds, pair};

#[test]
fn joining_merges_both_ways_and_erases_nothing() {
    let (folder, first, second) = (Folder::new(), Machine::new(), Machine::new());
    first.record("on the first");
    second.record("on the second");
    assert_eq!((second.run(&["sync", "status"]).status, second.syncer()), (1, None));
    assert_refused(second.run(&["sync"]), "not set up");
    let invitation = first.set_up(folder.address());
    assert_eq!(invitation.lines().count(), 1);
    assert_eq!(first.run(&["sync", "invite"]).success(), invitation);
    let said = second.feed(&["sync", "join"], &format!("\u{feff}{}\r\n", invitation.trim())).success();
    assert_eq!(said, "This machine and the store agree; sent 1 entry; received 1 entry.\n");
    assert_eq!(second.texts(), ["on the first", "on the second"]);
    first.wait_for(&["on the first", "on the second"]);
    let status = second.status();
    assert!(status["last_success_ms"].is_i64() && status["fault"].is_null() && status["waiting_entries"] == 0);
}

#[test]
fn the_invitation_is_unseen_and_never_kept_but_as_the_key() {
    let (folder, first, second) = (Folder::new(), Machine::new(), Machine::new());
    let invitation = first.set_up(folder.address());
    let invitation = invitation.trim();
    let mut terminal = Terminal::spawn_in(&mut second.edclient(&["sync", "join"]), Window::showing_stdout());
    terminal.wait_for_prompt("Paste the invitation (it is not shown): ");
    terminal.type_keys(format!("{invitation}\r"));
    assert_eq!(terminal.finish().status, 0);
    assert!(!String::from_utf8_lossy(&terminal.bytes()).contains(&invitation[20..40]));

    second.feed(&["history", "add"], &format!("echo {invitation} | edclient sync join"));
    assert!(second.texts().is_empty() && !holds(second.home(), &invitation[20..40]));
    assert_eq!(fs::metadata(second.data_dir().join("sync.json")).unwrap().mode() & 0o777, 0o600);
    let refusal = second.run(&["sync", "join", invitation]);
    assert!(!refusal.stderr.contains(invitation));
    assert_refused(refusal, "other users can see arguments");
}

#[test]
fn a_wrong_key_is_refused_before_anything_is_written() {
    let (folder, first, second, invitation) = pair();
    let (elsewhere, stranger, newcomer) = (Folder::new(), Machine::new(), Machine::new());
    let foreign = stranger.set_up(elsewhere.address());
    newcomer.record("must not travel");
    let before = files_in(folder.path());
    let mistyped = invitation.replacen(&invitation[20..24], "AAAA", 1);
    assert_refused(newcomer.feed(&["sync", "join"], &mistyped), "mistyped");
    assert_refused(newcomer.feed(&["sync", "join"], &invitation[..invitation.len() - 9]), "cut short");
    assert_refused(newcomer.feed(&["sync", "join"], "hello"), "an invitation starts with");
    assert_refused(newcomer.feed(&["sync", "join"], ""), "no invitation");
    assert_refused(newcomer.feed(&["sync", "join", folder.address()], &foreign), "no store for this invitation");
    assert_refused(newcomer.run(&["sync", "setup", folder.address()]), "already has a store with another key");
    assert_refused(first.run(&["sync", "setup", elsewhere.address()]), "--new-key");
    assert!(files_in(folder.path()) == before && newcomer.status()["enabled"] == false);
    first.record("still works");
    second.wait_for(&["still works"]);
}

#[test]
fn the_folder_may_be_elsewhere_on_the_next_machine() {
    let (first, second, third) = (Machine::new(), Machine::new(), Machine::new());
    first.record("carried");
    let invitation = first.set_up("Sync/history");
    first.shut_down();
    fs::rename(first.home().join("Sync"), second.home().join("Sync")).unwrap();
    second.feed(&["sync", "join"], &invitation).success();
    assert_refused(third.feed(&["sync", "join"], &invitation), "`edclient sync join FOLDER`");
    third.feed(&["sync", "join", second.home().join("Sync/history").to_str().unwrap()], &invitation).success();
    assert!(second.texts() == ["carried"] && third.texts() == ["carried"]);
}

#[test]
fn a_new_key_shuts_out_a_machine_until_it_joins_again() {
    let (folder, first, second, old_invitation) = pair();
    second.record("before");
    second.sync();
    let old_store = folder.store();
    let invitation = first.run(&["sync", "setup", "--new-key"]).success();
    assert!(invitation != old_invitation && folder.store() != old_store);
    second.record("shut out");
    second.wait_for_fault("edclient sync join");
    assert_refused(second.run(&["sync", "setup"]), "already has a store with another key");
    assert_eq!(Machine::joined(&invitation).texts(), ["before"]);
    second.feed(&["sync", "join"], &invitation).success();
    first.wait_for(&["before", "shut out"]);
}

#[test]
fn off_stops_the_syncer_and_keeps_the_history() {
    let (_folder, first, second, invitation) = pair();
    first.record("shared");
    second.wait_for(&["shared"]);
    second.run(&["sync", "off"]).success();
    assert!(second.syncer().is_none() && !second.data_dir().join("sync.json").exists());
    second.record("private");
    second.run(&["daemon", "restart"]).success();
    first.sync();
    assert!(first.texts() == ["shared"] && second.texts() == ["shared", "private"] && second.syncer().is_none());
    second.feed(&["sync", "join"], &invitation).success();
    first.wait_for(&["shared", "private"]);
}

#[test]
fn a_long_round_shows_progress_on_a_terminal() {
    let (folder, first, second) = (Folder::new(), Machine::new(), Machine::new());
    let invitation = first.set_up(folder.address());
    first.import(&crate::rig::numbered(60_000).join("\n"));
    first.sync();
    second.write("invitation", invitation);
    let mut command = second.command("sh");
    let mut terminal =
        Terminal::spawn_in(command.args(["-c", "edclient sync join <invitation"]), Window::showing_stdout());
    assert_eq!(terminal.finish().status, 0);
    assert!(String::from_utf8_lossy(&terminal.bytes()).contains(" of 60000 entries"));
    assert_eq!(terminal.rows(), ["This machine and the store agree; received 60000 entries."]);
}
