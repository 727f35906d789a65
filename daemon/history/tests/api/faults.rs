use std::fs;
use std::process::Command;

use editd_history::Config;
use editd_history::Pattern;
use editd_protocol::history::*;

use crate::rig::*;

fn await_mended(rig: &mut Rig) {
    rig.until(|rig| rig.histories().problems().is_empty().then_some(()));
}

#[test]
fn lines_wait_for_another_programs_write_lock() {
    let mut rig = Rig::new();
    rig.add("stored");
    rig.close();
    let outsider = rig.outsider();
    outsider.execute_batch("BEGIN IMMEDIATE").unwrap();
    for text in ["zqone", "zqtwo"] {
        assert!(rig.refusal(adding(text, None)).message.ends_with("another program has locked it"));
    }
    assert_eq!(rig.list(), ["stored", "zqone", "zqtwo"]);
    outsider.execute_batch("COMMIT").unwrap();
    await_mended(&mut rig);
    assert_eq!(outsider.query_row("SELECT count(*) FROM entries", [], |row| row.get(0)), Ok(3));
    rig.until(|rig| rig.log.pop_if(|last| last == "history is being saved again"));
    assert!(rig.log.len() == 1 && !rig.log[0].contains("zq"), "{:?}", rig.log);
}

#[test]
fn a_database_that_cannot_even_be_read_is_taken_up_later() {
    let mut rig = Rig::new();
    rig.add("stored");
    rig.close();
    let outsider = rig.outsider();
    outsider.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE").unwrap();
    rig.refusal(adding("typed", None));
    assert_eq!(rig.walk(true, Pattern::Any), ["typed"]);
    drop(outsider);
    await_mended(&mut rig);
    assert_eq!(rig.list(), ["stored", "typed"]);
    rig.close();
    let entries = rig.entries();
    assert!(entries.len() == 2 && entries[0].id < entries[1].id);
}

#[test]
fn deleting_from_an_unreadable_database_fails_and_harms_no_other_entry() {
    let mut rig = Rig::new();
    rig.add_to("default", at("stored", 2));
    rig.close();
    let outsider = rig.outsider();
    outsider.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE").unwrap();
    for time in [1, 3] {
        rig.refusal(HistoryRequest::Add { history: name(), entry: at("typed", time), token: None });
    }
    rig.refusal(HistoryRequest::Delete { filters: vec![Filter::Exact("typed".into())], dry_run: false });
    drop(outsider);
    await_mended(&mut rig);
    rig.close();
    assert_eq!(rig.list(), ["stored"]);
}

#[test]
fn lines_are_saved_once_the_folder_can_be_written() {
    let mut rig = Rig::new();
    let folder = rig.folder.path().join("later");
    rig.open_on(Ok(folder.clone()));
    assert!(rig.refusal(adding("typed", None)).message.contains("later/history.db: No such file"));
    fs::create_dir(&folder).unwrap();
    await_mended(&mut rig);
    rig.close();
    rig.open_on(Ok(folder));
    assert_eq!(rig.list(), ["typed"]);
}

#[test]
fn without_a_folder_history_lives_in_memory() {
    let mut rig = Rig::new();
    rig.open_on(Err("no home".into()));
    assert_eq!(rig.refusal(adding("typed", None)).message, "history is not saved: no home");
    assert_eq!(rig.list(), ["typed"]);
    assert_eq!(rig.warning.as_deref(), Some("history is not saved: no home"));
    assert_eq!(rig.histories().problems(), ["history is not saved: no home"]);
}

#[test]
fn what_waits_to_be_saved_is_bounded() {
    let mut rig = Rig::new();
    rig.configure(Config { ignore_secrets: false, ..Config::default() });
    rig.open_on(Ok(rig.folder.path().join("missing")));
    let long = "x".repeat(ENTRY_BYTES);
    assert!((0..70).any(|_| rig.refusal(adding(&long, None)).message.contains("too much history waits")));
}

#[test]
fn lines_typed_after_the_file_was_removed_go_to_a_new_one() {
    let mut rig = Rig::new();
    rig.add("before");
    fs::remove_file(rig.database()).unwrap();
    rig.add("after");
    rig.close();
    assert_eq!(rig.list(), ["after"]);
}

/// A limit on file size stands in for a full disk. It binds a whole process, so the test runs itself again under one.
#[test]
fn a_full_disk_damages_nothing() {
    const FOLDER: &str = "EDITD_TEST_FULL_FOLDER";
    let mut rig = Rig::new();
    if let Some(folder) = std::env::var_os(FOLDER) {
        rig.open_on(Ok(folder.into()));
        rig.add("fits");
        assert!(rig.refusal(adding(&"x".repeat(ENTRY_BYTES), None)).message.contains("the disk may be full"));
        return assert_eq!(rig.list().len(), 102);
    }
    rig.import(&numbered(100), 100);
    rig.close();
    let script = "trap '' XFSZ; ulimit -f 400; exec \"$0\" --exact faults::a_full_disk_damages_nothing";
    let mut limited = Command::new("sh");
    let output = limited
        .args(["-c", script])
        .arg(std::env::current_exe().unwrap())
        .env(FOLDER, rig.folder.path())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    assert_eq!(rig.list().len(), 101);
    rig.assert_sound();
}
