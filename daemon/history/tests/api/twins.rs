//! One file imported on two machines is there once.

use editd_protocol::history::*;

use crate::machines::*;
use crate::rig::*;

const LINES: [&str; 5] = ["ls", "cd", "ls", "make", "ls"];

fn files() -> [Vec<NewEntry>; 2] {
    [LINES.map(line).into(), LINES.map(|text| at(text, 5000)).into()]
}

#[test]
fn a_file_imported_on_both_is_there_once_with_its_repeats() {
    for (file, is_syncing) in files().iter().flat_map(|file| [(file, false), (file, true)]) {
        let (mut here, mut there, mut third, mut store) = (Rig::new(), Rig::new(), Rig::new(), Store::default());
        if is_syncing {
            store.settle([&mut here, &mut there]);
        }
        here.import(file, 2);
        there.import(file, 9);
        store.settle([&mut here, &mut there, &mut third]);
        assert_eq!([here.list(), there.list(), third.list()], [LINES; 3]);
        // Neither copy of a line outlives its deletion.
        third.delete_text("make");
        store.settle([&mut third, &mut here, &mut there]);
        let mut late = Rig::new();
        store.round(&mut late);
        assert_eq!([here.list(), late.list()], [["ls", "cd", "ls", "ls"]; 2]);
    }
}

#[test]
fn a_grown_file_adds_only_its_end() {
    let (mut here, mut there, mut store) = (Rig::new(), Rig::new(), Store::default());
    here.import(&LINES[..3].iter().map(|text| line(text)).collect::<Vec<_>>(), 9);
    store.settle([&mut here, &mut there]);
    assert_eq!(there.import(&LINES.map(line), 9).added, 2);
    store.settle([&mut there, &mut here]);
    assert_eq!([here.list(), there.list()], [LINES; 2]);
}

#[test]
fn the_file_may_arrive_in_the_middle_of_its_import() {
    for file in files() {
        let (mut here, mut there, mut store) = (Rig::new(), Rig::new(), Store::default());
        here.import(&file, 9);
        store.round(&mut here);
        there.import_batch(&file[..2], false);
        store.round(&mut there);
        there.import_batch(&file[2..], true);
        store.settle([&mut there, &mut here]);
        assert_eq!([here.list().len(), there.list().len()], [LINES.len(); 2]);
    }
}

#[test]
fn a_recorded_line_and_its_imported_twin_keep_all_that_is_known() {
    let (mut here, mut there, mut store) = (Rig::new(), Rig::new(), Store::default());
    here.add_to("default", NewEntry { cwd: Some("/src".into()), ..at("make", 5250) });
    there.import(&[NewEntry { duration_ms: Some(9), ..at("make", 5000) }], 9);
    store.settle([&mut here, &mut there]);
    for rig in [&mut here, &mut there] {
        let known: Vec<_> = rig.entries().into_iter().map(|entry| (entry.cwd, entry.duration_ms)).collect();
        assert_eq!(known, [(Some("/src".to_owned()), Some(9))]);
    }
}

#[test]
fn lines_typed_alike_after_sync_began_are_both_kept() {
    let (mut here, mut there, mut store) = (Rig::new(), Rig::new(), Store::default());
    store.settle([&mut here, &mut there]);
    for rig in [&mut here, &mut there] {
        rig.add_to("default", at("ls", 5000));
    }
    store.settle([&mut here, &mut there]);
    assert_eq!([here.list(), there.list()], [["ls", "ls"]; 2]);
}

#[test]
fn a_line_imported_again_on_purpose_survives_segments_out_of_order() {
    let (mut here, mut late, mut store) = (Rig::new(), Rig::new(), Store::default());
    std::fs::write(here.database(), crate::storage::SCHEMA_1).unwrap();
    store.settle([&mut here, &mut late]);
    let Entry { history, text, time_ms, .. } = here.entries().pop().unwrap();
    here.delete_text(&text);
    store.round(&mut here);
    here.ask(HistoryRequest::Import { history, entries: vec![at(&text, time_ms)], last: true }).unwrap();
    store.round(&mut here);
    late.apply("2", &store.0[2]);
    store.settle([&mut late, &mut here]);
    assert_eq!([here.list().pop(), late.list().pop()], [Some(text.clone()), Some(text)]);
}
