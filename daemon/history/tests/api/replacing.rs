//! Other programs change the database's file under the store.

use std::fs;
use std::path::Path;

use editd_history::{Pattern, replaced_files};

use crate::rig::*;

/// A store with recent lines in its log, and a stopped one with other entries and greater ids.
fn running_and_other() -> (Rig, Rig) {
    let (mut rig, mut other) = (Rig::new(), Rig::new());
    other.import(&numbered(2000), 1000);
    other.close();
    for text in ["zqone", "zqtwo"] {
        rig.add(text);
    }
    assert_eq!(rig.walk(true, Pattern::Any).len(), 2);
    (rig, other)
}

fn copy_over(from: &Path, to: &Path) {
    fs::copy(from, to).unwrap();
}

fn move_over(from: &Path, to: &Path) {
    fs::rename(from, to).unwrap();
}

#[test]
fn a_file_copied_or_moved_over_the_database_is_taken_up_whole() {
    for (replace, first) in
        [copy_over, move_over].into_iter().flat_map(|how| ["list", "add", "stop"].map(|it| (how, it)))
    {
        let (mut rig, other) = running_and_other();
        replace(&other.database(), &rig.database());
        match first {
            "list" => assert_eq!(rig.list().len(), 2000),
            "stop" => rig.close(),
            _ => {}
        }
        assert_eq!(rig.add("afterwards"), 2001, "{first}");
        assert!(rig.warning.take().unwrap().contains("was replaced while the daemon ran"));
        assert_eq!(rig.walk(true, Pattern::Any).len(), 2001);
        rig.assert_sound();
        let [kept] = &replaced_files(&rig.database())[..] else { panic!("{:?}", rig.log) };
        rig.restore(kept, false);
        assert_eq!(rig.list(), ["zqone", "zqtwo"]);
    }
}

#[test]
fn an_older_copy_of_the_same_database_is_noticed() {
    let (mut rig, _) = running_and_other();
    let backup = rig.backup();
    rig.add("zqthree");
    copy_over(&backup, &rig.database());
    assert_eq!(rig.list(), ["zqone", "zqtwo"]);
    assert_eq!(rig.add("ids are not reused"), 4);
}

#[test]
fn a_log_that_is_copied_along_with_its_database_counts() {
    let (mut rig, mut other) = running_and_other();
    other.add("only in the log");
    let other = other.crashed();
    for file in ["history.db", "history.db-wal"] {
        copy_over(&other.folder.path().join(file), &rig.folder.path().join(file));
    }
    assert_eq!(rig.list().len(), 2001);
    rig.assert_sound();
}

#[test]
fn a_database_that_is_moved_away_is_whole_and_the_history_starts_afresh() {
    let (mut rig, mut other) = running_and_other();
    move_over(&rig.database(), &other.database());
    assert_eq!(rig.list(), [""; 0]);
    assert!(rig.warning.take().unwrap().contains("was removed"));
    assert_eq!((rig.files_holding("zqone"), other.list().len()), (vec![], 2));
}

#[test]
fn a_checkpoint_is_no_replacement_whoever_makes_it() {
    let (mut rig, _) = running_and_other();
    let statements =
        ["PRAGMA wal_checkpoint", "PRAGMA wal_checkpoint(TRUNCATE)", "VACUUM; PRAGMA wal_checkpoint(RESTART)"];
    for sql in statements {
        rig.outsider().execute_batch(sql).unwrap();
        rig.add(sql);
    }
    // The store's own come every thousand pages.
    (0..12).for_each(|number| _ = rig.add(&format!("{number} {}", "x ".repeat(400_000))));
    assert!(std::process::Command::new("touch").arg(rig.database()).status().unwrap().success());
    assert_eq!((rig.list().len(), rig.warning.take()), (17, None));
}

#[test]
fn a_checkpoint_that_was_cut_short_is_no_replacement() {
    use std::os::unix::fs::FileExt;
    let (mut rig, _) = running_and_other();
    let log = fs::read(rig.folder.path().join("history.db-wal")).unwrap();
    let header = log[32..].chunks(24 + 4096).rfind(|frame| frame[..4] == 1_u32.to_be_bytes()).unwrap();
    fs::OpenOptions::new().write(true).open(rig.database()).unwrap().write_all_at(&header[24..], 0).unwrap();
    assert_eq!((rig.list().len(), rig.warning.take()), (2, None));
}

#[test]
fn a_copy_that_is_under_way_when_the_store_opens_is_waited_for() {
    use std::io::Write;
    let (mut rig, other) = running_and_other();
    rig.close();
    let mut file = fs::File::create(rig.database()).unwrap();
    rig.histories();
    // Long enough for the store to meet the empty file.
    std::thread::sleep(std::time::Duration::from_millis(20));
    file.write_all(&fs::read(other.database()).unwrap()).unwrap();
    assert_eq!(rig.list().len(), 2000);
    rig.assert_sound();
}
