use std::fs;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use editd_protocol::history::*;

use crate::rig::*;

const PAGE: usize = 4096;
const COUNT: usize = 3000;

fn stored() -> (Rig, Vec<Entry>) {
    let mut rig = Rig::new();
    let mut entries = numbered(COUNT);
    entries[7] = NewEntry { cwd: Some("/é".into()), exit: Some(-300), ..at(&"zqlong text ".repeat(3000), -7000) };
    rig.import(&entries, 1000);
    let entries = rig.entries();
    rig.close();
    (rig, entries)
}

fn copy(rig: &Rig) -> PathBuf {
    let files = fs::read_dir(rig.folder.path()).unwrap().map(|file| file.unwrap().path());
    files.filter(|file| file.to_string_lossy().contains(".damaged-")).min().expect("nothing was set aside")
}

/// Damages the file, checks that it is set aside as it is, and gives how many entries came through.
fn recovered(damage: impl FnOnce(&mut Vec<u8>)) -> usize {
    let (mut rig, entries) = stored();
    let mut bytes = fs::read(rig.database()).unwrap();
    damage(&mut bytes);
    fs::write(rig.database(), &bytes).unwrap();
    let kept = rig.entries();
    let copy = copy(&rig);
    assert!(rig.histories().problems()[0].contains(copy.to_str().unwrap()));
    assert!(kept.iter().all(|entry| {
        entries.binary_search_by_key(&entry.time_ms, |old| old.time_ms).is_ok_and(|at| entries[at] == *entry)
    }));
    rig.add("afterwards");
    rig.assert_sound();
    rig.close();
    assert_eq!(rig.list().len(), kept.len() + 1);
    assert!(fs::read(copy).unwrap() == bytes);
    kept.len()
}

#[test]
fn a_ruined_header_and_schema_lose_nothing() {
    assert_eq!(recovered(|bytes| bytes[..PAGE].fill(0xa5)), COUNT);
}

#[test]
fn a_ruined_page_loses_only_its_own_entries() {
    for page in [2, 20] {
        assert!((COUNT - 120..COUNT).contains(&recovered(|bytes| bytes[page * PAGE..][..PAGE].fill(0xff))));
    }
}

#[test]
fn a_truncated_file_gives_up_what_is_left() {
    assert!(recovered(|bytes| bytes.truncate(bytes.len() / 2 + 100)) > COUNT / 4);
}

#[test]
fn a_file_that_is_no_database_is_set_aside() {
    assert_eq!(recovered(|bytes| *bytes = b"ls\ncd\n".repeat(99)), 0);
}

#[test]
fn entries_that_were_only_in_the_log_are_recovered() {
    let (mut killed, mut rig) = (Rig::new(), Rig::new());
    killed.add("one");
    killed.add("two");
    fs::copy(killed.folder.path().join("history.db-wal"), rig.folder.path().join("history.db-wal")).unwrap();
    fs::write(rig.database(), "").unwrap();
    assert_eq!(rig.list(), ["one", "two"]);
    assert!(rig.warning.take().unwrap().contains("2 entries were recovered"));
}

#[test]
fn damage_under_a_running_daemon_is_made_good_from_memory() {
    let (mut rig, entries) = stored();
    assert_eq!(rig.list().len(), COUNT);
    let file = fs::OpenOptions::new().write(true).open(rig.database()).unwrap();
    file.write_all_at(&[0xff; 9 * PAGE], 15 * PAGE as u64).unwrap();
    let Ok(HistoryReply::Problems(problems)) = rig.ask(HistoryRequest::Check) else { panic!() };
    assert!(problems[0].contains("failed its check"));
    rig.close();
    assert!(rig.entries() == entries);
    rig.assert_sound();
}

#[test]
fn deleting_reaches_a_copy_that_was_set_aside() {
    let (mut rig, _) = stored();
    fs::OpenOptions::new().write(true).open(rig.database()).unwrap().write_all_at(b"ruined", 0).unwrap();
    assert_eq!(rig.delete(&[Filter::Containing("zqlong".into())], false), 1);
    assert!(rig.warning.take().unwrap().contains("blanked in"));
    assert_eq!(rig.delete(&[Filter::Ids(vec![100])], false), 1);
    assert_eq!([rig.files_holding("zqlong"), rig.files_holding("target-99-")], [[""; 0]; 2]);
    assert_eq!(rig.files_holding("target-98-").len(), 2);
}

#[test]
fn random_damage_never_stops_the_store() {
    let (original, _) = stored();
    let mut seed = 7_u64;
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % below
    };
    for round in 0..25 {
        let (mut rig, mut bytes) = (Rig::new(), fs::read(original.database()).unwrap());
        for _ in 0..1 + round {
            // Page headers and the schema are where a wrong byte does most harm.
            let page = if round % 2 == 0 { random(4) } else { random(bytes.len() / PAGE) };
            let offset = if round % 3 == 0 { random(PAGE) } else { [random(24), PAGE - 1 - random(600)][random(2)] };
            bytes[page * PAGE + offset] = random(256) as u8;
        }
        fs::write(rig.database(), bytes).unwrap();
        rig.add("typed");
        rig.list();
        rig.ask(HistoryRequest::Check).unwrap();
        rig.close();
        assert!(rig.list().len() > COUNT / 2, "round {round}: {:?}", rig.log);
        assert!(rig.list().contains(&"typed".to_owned()), "round {round}: {:?}", rig.log);
    }
}

#[test]
fn a_deletion_that_runs_into_damage_names_the_copy() {
    let (mut rig, _) = stored();
    assert_eq!(rig.list().len(), COUNT);
    let file = fs::OpenOptions::new().write(true).open(rig.database()).unwrap();
    file.write_all_at(&[0xff; 9 * PAGE], 30 * PAGE as u64).unwrap();
    let filters = vec![Filter::Containing("target-99-".into())];
    let refusal = rig.refusal(HistoryRequest::Delete { filters, dry_run: false });
    assert!(refusal.message.contains(copy(&rig).to_str().unwrap()), "{refusal}");
    assert!(rig.files_holding("target-99-").iter().all(|file| file.contains(".damaged-")));
    rig.close();
    assert_eq!(rig.list().len(), COUNT - 1);
}

/// A crashed store whose log has a commit for each of 40 lines, after `COUNT` entries in the file.
fn with_log() -> (Rig, Vec<u8>) {
    let (mut rig, _) = stored();
    (0..40).for_each(|number| _ = rig.add(&format!("logged {number}")));
    let rig = rig.crashed();
    fs::OpenOptions::new().write(true).open(rig.database()).unwrap().write_all_at(b"ruined", 0).unwrap();
    let log = fs::read(rig.folder.path().join("history.db-wal")).unwrap();
    (rig, log)
}

const FRAME: usize = 24 + PAGE;

#[test]
fn a_log_frame_with_a_wrong_checksum_is_not_trusted() {
    // The frame names a page that is sound in the file; or its text is garbled; or its own sum is.
    let damages: [fn(&mut [u8]); 3] = [
        |frame| frame[..4].copy_from_slice(&20_u32.to_be_bytes()),
        |frame| frame[24..].iter_mut().filter(|byte| **byte == b'g').for_each(|byte| *byte = b'G'),
        |frame| frame[16] ^= 1,
    ];
    for damage in damages {
        let (mut rig, mut log) = with_log();
        let mut frames = log[32..].chunks_mut(FRAME);
        damage(frames.rfind(|frame| memchr::memmem::find(frame, b"logged 39").is_some()).unwrap());
        fs::write(rig.folder.path().join("history.db-wal"), log).unwrap();
        let kept = rig.list();
        assert_eq!(kept[COUNT..], (0..39).map(|number| format!("logged {number}")).collect::<Vec<_>>());
    }
}

#[test]
fn the_sound_frames_after_a_bad_one_are_recovered() {
    for offset in [5, 17, 25, 32 + 2 * FRAME + 17, 32 + 2 * FRAME + 100] {
        let (mut rig, mut log) = with_log();
        log[offset] ^= 0x40;
        fs::write(rig.folder.path().join("history.db-wal"), log).unwrap();
        assert_eq!(rig.list().len(), COUNT + 40, "byte {offset}");
    }
}
