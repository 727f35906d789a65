//! Stores that lose, damage and delay files, and processes that die.

use std::fs::{self, File};

use editd_tests::wait_until;
use nix::sys::signal::Signal;
use serde_json::Value;

use crate::rig::{Folder, Machine, assert_refused, files_in, numbered, pair};

#[test]
fn a_missing_folder_pauses_sync_and_is_not_kept_quiet() {
    let (folder, first, second, _) = pair();
    let (store, away) = (folder.store(), first.home().join("unmounted"));
    fs::rename(&store, &away).unwrap();
    first.record("meanwhile");
    first.wait_for_fault("is missing");
    assert_refused(first.run(&["sync"]), "is missing");
    assert!(first.run(&["sync", "status"]).success().contains("waiting:      1 entry"));
    let doctor = first.run(&["doctor"]).stdout;
    assert!(doctor.lines().any(|line| line.starts_with("PROBLEM sync") && line.contains("is missing")), "{doctor}");
    assert!(files_in(folder.path()).is_empty());
    fs::rename(&away, &store).unwrap();
    second.wait_for(&["meanwhile"]);
    first.wait_until_well();
}

#[test]
fn a_fault_that_has_lasted_a_day_is_told_once_at_a_prompt() {
    let (folder, first, _second, _) = pair();
    fs::remove_dir_all(folder.store()).unwrap();
    first.wait_for_fault("is missing");
    let is_told = || {
        let mut terminal = first.readline(&[]);
        terminal.type_keys("ls\r");
        terminal.finish();
        terminal.rows().concat().contains("over a day")
    };
    assert!(!is_told());
    first.shut_down();
    let path = first.data_dir().join("sync-status.json");
    let mut status: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    status["fault"]["since_ms"] = (status["fault"]["since_ms"].as_i64().unwrap() - 25 * 3_600_000).into();
    fs::write(&path, status.to_string()).unwrap();
    first.run(&["sync"]);
    assert!(is_told());
    first.run(&["sync"]);
    assert!(!is_told());
}

#[test]
fn the_machines_refill_a_store_that_lost_some_or_all() {
    let (folder, first, second, invitation) = pair();
    first.add("default", &["one", "secret", "two"]);
    first.delete("secret");
    second.wait_for(&["one", "two"]);
    first.shut_down();
    folder.segments().keys().for_each(|segment| fs::remove_file(segment).unwrap());
    second.sync();
    assert_eq!(Machine::joined(&invitation).texts(), ["one", "two"]);
    fs::remove_dir_all(folder.store()).unwrap();
    assert_eq!(second.run(&["sync", "setup"]).success(), invitation);
    assert_eq!(Machine::joined(&invitation).texts(), ["one", "two"]);
}

#[test]
fn files_may_come_late_out_of_order_half_written_or_as_conflict_copies() {
    let (here, there, first, second) = (Folder::new(), Folder::new(), Machine::new(), Machine::new());
    let invitation = first.set_up(here.address());
    let store = there.path().join(here.store().file_name().unwrap());
    fs::create_dir(&store).unwrap();
    fs::copy(here.store().join("marker"), store.join("marker")).unwrap();
    second.feed(&["sync", "join", there.address()], &invitation).success();
    first.import("ls\nsecret\n");
    first.sync();
    let (original, bytes) = here.segments().pop_first().unwrap();
    let name = original.file_name().unwrap().to_str().unwrap();

    fs::write(store.join(name), &bytes[..100]).unwrap();
    second.wait_for_fault("has not arrived whole");
    fs::write(store.join(name), &bytes).unwrap();
    second.wait_for(&["ls", "secret"]);
    second.wait_until_well();

    first.delete("secret");
    for (path, bytes) in here.segments() {
        fs::write(store.join(path.file_name().unwrap()), bytes).unwrap();
    }
    second.wait_for(&["ls"]);
    second.sync();
    for suffix in [".sync-conflict-20250301-143000-ABCDEFG", " (laptop's conflicted copy 2025-03-01)"] {
        fs::write(store.join(format!("{name}{suffix}")), &bytes).unwrap();
    }
    fs::write(store.join(".DS_Store"), "not ours").unwrap();
    assert_eq!(second.run(&["sync"]).stderr, "");
    assert!(second.texts() == ["ls"] && there.segments().values().all(|kept| *kept != bytes));
}

#[test]
fn bad_segments_are_reported_and_skipped_and_repair_mends_them() {
    let (folder, first) = (Folder::new(), Machine::new());
    first.record("damaged on the way");
    let invitation = first.set_up(folder.address());
    let (damaged, mut bytes) = folder.segments().pop_first().unwrap();
    let [forged, huge, newer] = ["0", "1", "2"].map(|digit| folder.store().join(digit.repeat(32)));
    fs::write(&forged, &bytes).unwrap();
    File::create(&huge).unwrap().set_len(64 << 30).unwrap();
    fs::write(&newer, b"edsy\x09").unwrap();
    bytes[99] ^= 1;
    fs::write(&damaged, bytes).unwrap();
    first.record("sound");

    let second = Machine::joined(&invitation);
    second.wait_for(&["sound"]);
    second.wait_for_fault("(and 3 more) is skipped");
    assert!([&damaged, &forged, &huge, &newer].iter().all(|path| path.exists()));
    let repaired = first.run(&["sync", "repair"]);
    assert!(repaired.stderr.contains("format 9, from a newer release"), "{repaired:?}");
    second.wait_for(&["damaged on the way", "sound"]);
    assert!(newer.exists() && !forged.exists() && !huge.exists());
}

#[test]
fn sync_goes_on_after_its_processes_are_killed() {
    let (_folder, first, second, _) = pair();
    first.signal_syncer(Signal::SIGKILL);
    first.record("one");
    second.wait_for(&["one"]);
    second.kill_daemon();
    wait_until("the syncer has gone with the daemon", || second.syncer().is_none());
    first.record("two");
    second.wait_for(&["one", "two"]);
}

#[test]
fn a_syncer_that_hangs_holds_up_no_key() {
    let (_folder, first, second, _) = pair();
    first.signal_syncer(Signal::SIGSTOP);
    assert_eq!(first.readline(&[]).finish_with("typed\r"), "typed");
    first.signal_syncer(Signal::SIGCONT);
    second.wait_for(&["typed"]);
}

#[test]
fn an_interrupted_download_heals_by_itself() {
    let (folder, first, second, lines) = (Folder::new(), Machine::new(), Machine::new(), numbered(40_000));
    first.import(&lines.join("\n"));
    let invitation = first.set_up(folder.address());
    let listed = || second.run(&["history", "list", "-H", "default"]).stdout;
    std::thread::scope(|scope| {
        scope.spawn(|| second.feed(&["sync", "join"], &invitation));
        wait_until("some has arrived", || {
            second.run(&["history", "list", "-H", "default", "--limit", "1"]).stdout.len() > 1
        });
        second.kill_daemon();
    });
    wait_until("all has arrived", || listed().lines().eq(&lines));
}
