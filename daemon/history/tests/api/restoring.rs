use std::fs;

use editd_history::{Backup, Pattern, StoreError};
use editd_protocol::history::*;

use crate::rig::*;
use crate::storage::SCHEMA_1;

#[test]
fn a_restore_undoes_deletions_and_keeps_the_replaced_database() {
    let mut rig = Rig::new();
    rig.import(&numbered(3000), 1000);
    let (entries, backup) = (rig.entries(), rig.backup());
    rig.delete(&[Filter::History(name())], false);
    let newer = rig.add("newer");
    let restored = rig.restore(&backup, false);
    assert_eq!((restored.entries, restored.left_out), (3000, 0));
    assert_eq!(rig.suggest("make target-7-").as_deref(), Some("make target-7-done"));
    assert!(rig.entries() == entries && rig.warning.is_none());
    assert!(rig.add("ids are not reused") > newer);
    rig.restore(restored.replaced.as_ref(), false);
    assert_eq!(rig.walk(true, Pattern::Any), ["newer"]);
    rig.assert_sound();
}

#[test]
fn lines_entered_during_a_restore_are_in_the_restored_history_once() {
    let (mut rig, mut other) = (Rig::new(), Rig::new());
    other.import(&numbered(3000), 1000);
    rig.add("replaced");
    let mut backup = Backup::open(&other.backup()).unwrap();
    let staged = backup.stage(&rig.database()).unwrap();
    let ticket = rig.submit(HistoryRequest::Restore { staged, undelete: false });
    // A greater id than the backup's shows that the restore has begun.
    let mut ids = Vec::new();
    while ids.len() < 200 || !rig.has_reply(ticket) {
        ids.extend(Some(rig.add("typed")).filter(|&id| id > 3000));
    }
    rig.reply(ticket).unwrap();
    ids.push(rig.add("typed"));
    let listed = rig.entries();
    let kept: Vec<_> = listed.iter().skip(3000).map(|entry| entry.id).collect();
    assert!(!kept.is_empty() && ids.ends_with(&kept), "{kept:?} of {ids:?}");
    rig.close();
    assert!(rig.entries() == listed);
}

#[test]
fn a_deletion_reaches_the_replaced_database_and_takes_no_more_from_it() {
    let mut rig = Rig::new();
    let id = ["same text", "same text", "zqshared"].map(|text| rig.add(text))[0];
    let backup = rig.backup();
    rig.add("zqshared and newer");
    let replaced = rig.restore(&backup, false).replaced;
    rig.delete(&[Filter::Ids(vec![id])], false);
    assert!(rig.warning.take().unwrap().contains(&replaced));
    rig.delete(&[Filter::Containing("zqshared".into())], false);
    assert_eq!(rig.files_holding("zqshared"), [""; 0]);
    rig.restore(replaced.as_ref(), false);
    assert_eq!(rig.list(), ["same text"]);
}

#[test]
fn a_copy_of_the_first_releases_database_or_one_with_its_log_is_restored() {
    let (mut rig, mut other) = (Rig::new(), Rig::new());
    other.add("only in the log");
    let crashed = other.crashed();
    assert_eq!(rig.restore(&crashed.database(), false).entries, 1);
    let old = other.folder.path().join("old");
    fs::write(&old, SCHEMA_1).unwrap();
    assert_eq!(rig.restore(&old, false).entries, 6);
    assert!(fs::read(old).unwrap() == SCHEMA_1);
}

#[test]
fn anything_else_is_refused_and_leaves_nothing_behind() {
    let (mut rig, other) = (Rig::new(), Rig::new());
    rig.import(&numbered(3000), 1000);
    let sound = fs::read(rig.backup()).unwrap();
    other.outsider().execute_batch("CREATE TABLE history (command)").unwrap();
    let with = |offset: usize, bytes: &[u8]| [&sound[..offset], bytes, &sound[offset + bytes.len()..]].concat();
    let refusal = |bytes: &[u8]| {
        let file = other.folder.path().join("candidate");
        fs::write(&file, bytes).unwrap();
        Backup::open(&file).and_then(|mut backup| backup.stage(&rig.database())).unwrap_err()
    };
    for foreign in [&b""[..], b"ls\ncd\n", &fs::read(other.database()).unwrap()] {
        assert!(matches!(refusal(foreign), StoreError::Foreign));
    }
    for damaged in [&sound[..sound.len() / 2], &with(20 * 4096, &[0xff; 4096])] {
        assert!(matches!(refusal(damaged), StoreError::Damaged(_)));
    }
    assert!(matches!(refusal(&with(63, &[99])), StoreError::Newer(99)));
    assert!(
        rig.refusal(HistoryRequest::Restore { staged: 1, undelete: false }).message.contains("nothing was changed")
    );
    assert_eq!((rig.list().len(), rig.warning.take()), (3000, None));
    assert_eq!(fs::read_dir(rig.folder.path()).unwrap().count(), 3);
}
