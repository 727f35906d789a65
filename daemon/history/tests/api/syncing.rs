use std::fs;
use std::os::unix::fs::FileExt;

use editd_history::{Config, Pattern, Retention};
use editd_protocol::history::*;
use editd_protocol::sync::*;

use crate::machines::*;
use crate::rig::*;
use crate::storage::SCHEMA_1;

fn pair() -> (Rig, Rig, Store) {
    (Rig::new(), Rig::new(), Store::default())
}

fn without_ids(rig: &mut Rig) -> Vec<Entry> {
    rig.entries().into_iter().map(|entry| Entry { id: 0, ..entry }).collect()
}

#[test]
fn entries_travel_whole_and_show_at_the_next_up() {
    let (mut here, mut there, mut store) = pair();
    there.add_to("default", at("own", 1000));
    assert_eq!(there.walk(true, Pattern::Any), ["own"]);
    let entry = NewEntry { cwd: Some("/é".into()), host: Some("box".into()), ..line("make") };
    let Ok(HistoryReply::Added { id }) = here.ask(HistoryRequest::Add { history: name(), entry, token: Some(1) })
    else {
        panic!()
    };
    store.settle([&mut here, &mut there]);
    assert_eq!(there.walk(true, Pattern::Any), ["make", "own"]);
    assert!(matches!(there.changes.last(), Some(HistoryChange::Added(entry)) if entry.text == "make"));
    here.ask(HistoryRequest::Finish { token: 1, exit: Some(2), duration_ms: Some(30) }).unwrap();
    here.ask(HistoryRequest::Amend { history: name(), id, text: "make all".into() }).unwrap();
    store.settle([&mut here, &mut there]);
    assert!(store.0.iter().all(|batch| batch.tombstones.is_empty()));
    for _ in 0..2 {
        assert_eq!(without_ids(&mut there), without_ids(&mut here));
        assert_eq!((there.entries()[1].exit, there.suggest("mak")), (Some(2), Some("make all".into())));
        there.close();
    }
}

#[test]
fn a_status_that_comes_while_its_entry_is_being_sent_is_sent_too() {
    let mut rig = Rig::new();
    rig.ask(adding("make", Some(1))).unwrap();
    let batch = rig.unsent();
    rig.ask(HistoryRequest::Finish { token: 1, exit: Some(0), duration_ms: None }).unwrap();
    rig.apply("sent", &batch);
    assert_eq!(rig.unsent().entries[0].exit, Some(0));
}

#[test]
fn arrivals_meet_a_history_that_is_not_loaded_or_is_loading() {
    let (mut here, mut there, mut store) = pair();
    here.import(&numbered(3000), 1000);
    store.round(&mut here);
    store.round(&mut there);
    for round in 1..4 {
        there.close();
        there.add("own");
        here.add_to("default", at("old", round));
        here.delete_text(&format!("make target-{round}-done"));
        store.round(&mut here);
        if round > 1 {
            there.histories().prepare(&name());
        }
        store.settle([&mut there, &mut here]);
        assert_eq!(there.list(), here.list());
    }
}

#[test]
fn a_deletion_leaves_every_file_and_the_entry_never_returns() {
    let (mut here, mut there, mut store) = pair();
    for text in ["ls", "echo zqsecret"] {
        here.add(text);
    }
    store.settle([&mut here, &mut there]);
    here.delete_text("echo zqsecret");
    assert!(here.segments()[0].suspect);
    store.settle([&mut here, &mut there]);
    assert_eq!((there.list(), there.files_holding("zqsecret")), (vec!["ls".to_owned()], vec![]));
    let entries: Vec<_> = store.0[0].entries.iter().map(|entry| entry.uid).collect();
    let screened = there.sync(SyncRequest::Screen { name: "0".into(), entries: entries.clone() });
    assert_eq!(screened, SyncReply::Deleted(vec![entries[1]]));
    assert_eq!(there.apply("copy", &store.0[0]), SyncReply::Applied { added: 0, removed: 0 });
    assert!(there.segments().iter().any(|segment| segment.name == "copy" && segment.suspect));
}

#[test]
fn what_a_lost_segment_carried_is_unsent_again() {
    let (mut rig, _, mut store) = pair();
    for text in ["one", "two"] {
        rig.add(text);
    }
    rig.delete_text("one");
    store.round(&mut rig);
    assert_eq!(rig.sync(SyncRequest::Waiting), SyncReply::Waiting { entries: 0, tombstones: 0 });
    rig.sync(SyncRequest::Forget(vec!["0".into(), "never known".into()]));
    assert_eq!(rig.sync(SyncRequest::Waiting), SyncReply::Waiting { entries: 1, tombstones: 1 });
    assert_eq!((rig.segments(), rig.unsent()), (vec![], store.0.remove(0)));
}

#[test]
fn a_skipped_history_neither_leaves_nor_arrives_until_it_is_wanted() {
    let (mut here, mut there, mut store) = pair();
    there.configure(Config { sync_skip: vec!["private".parse().unwrap()], ..Config::default() });
    here.add_to("private", at("theirs", 1));
    for history in ["a", "private", "z"] {
        there.add_to(history, at(history, 2));
    }
    assert_eq!(there.sync(SyncRequest::Waiting), SyncReply::Waiting { entries: 2, tombstones: 0 });
    store.settle([&mut here, &mut there]);
    assert_eq!([here.list(), there.list()], [["theirs", "a", "z"], ["a", "private", "z"]]);
    there.close();
    there.configure(Config::default());
    store.settle([&mut here, &mut there]);
    assert_eq!([here.list().len(), there.list().len()], [4, 4]);
}

#[test]
fn retention_stays_local_and_its_floor_keeps_old_entries_out() {
    let (mut here, mut there, mut store) = pair();
    let retention = Retention { max_entries: Some(2), max_age_ms: None };
    there.configure(Config { retention, ..Config::default() });
    here.import(&numbered(5), 5);
    store.settle([&mut here, &mut there]);
    assert_eq!([here.list().len(), there.list().len()], [5, 2]);
    assert_eq!(there.apply("copy", &store.0[0]), SyncReply::Applied { added: 0, removed: 0 });
}

#[test]
fn a_time_in_the_future_does_not_stay_last_and_an_oversized_entry_stays_out() {
    let (mut here, mut there, _) = pair();
    for text in ["from tomorrow", "huge"] {
        here.add(text);
    }
    let mut batch = here.unsent();
    batch.entries[0].uid.time_ms = i64::MAX;
    batch.entries[1].text = "x".repeat(ENTRY_BYTES + 1);
    there.apply("odd", &batch);
    there.add("now");
    assert_eq!(there.list(), ["from tomorrow", "now"]);
}

#[test]
fn clones_of_a_schema_1_database_name_its_entries_alike() {
    let (mut here, mut there, mut store) = pair();
    for rig in [&here, &there] {
        fs::write(rig.database(), SCHEMA_1).unwrap();
    }
    here.delete_text("select 1");
    assert_eq!([here.add("here"), there.add("there")], [8, 8]);
    store.settle([&mut here, &mut there]);
    assert_eq!(here.list()[5..], ["here", "there"]);
    assert_eq!(without_ids(&mut here), without_ids(&mut there));
}

#[test]
fn recovery_keeps_uids_and_tombstones_and_the_store_fills_the_gaps() {
    let (mut here, mut there, mut store) = pair();
    fs::write(here.database(), SCHEMA_1).unwrap();
    here.import(&numbered(3000), 1000);
    store.settle([&mut here, &mut there]);
    here.delete_text("select 1");
    here.close();
    let bytes = fs::read(here.database()).unwrap();
    let page = memchr::memmem::find(&bytes, b"target-1500-").unwrap() / 4096 * 4096;
    let file = fs::OpenOptions::new().write(true).open(here.database()).unwrap();
    for offset in [0, page] {
        file.write_all_at(&[0xff; 4096], offset as u64).unwrap();
    }
    assert!(here.list().len() < 3005);
    let sent = store.0.len();
    store.settle([&mut here, &mut there]);
    assert_eq!(
        store.0[sent..].iter().map(|batch| (batch.entries.len(), batch.tombstones.len())).collect::<Vec<_>>(),
        [(0, 1)]
    );
    assert_eq!((here.list().len(), there.list().len()), (3005, 3005));
}

#[test]
fn a_restore_brings_nothing_deleted_back_except_on_purpose() {
    let (mut here, mut there, mut store) = pair();
    for text in ["kept", "zqsent", "zqunsent"] {
        here.add(text);
    }
    let backup = here.backup();
    here.add("newer");
    store.settle([&mut here, &mut there]);
    there.delete_text("zqsent");
    store.settle([&mut here, &mut there]);
    here.delete_text("zqunsent");
    assert_eq!(here.restore(&backup, false).left_out, 2);
    assert_eq!(here.files_holding("zqsent"), [""; 0]);
    store.settle([&mut here, &mut there]);
    assert_eq!([here.list(), there.list()], [["kept", "newer"]; 2]);
    here.restore(&backup, true);
    store.settle([&mut here, &mut there]);
    assert_eq!([here.list(), there.list()], [["kept", "zqsent", "zqunsent", "newer"]; 2]);
}
