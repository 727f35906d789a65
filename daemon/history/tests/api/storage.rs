use std::fs;
use std::os::unix::fs::PermissionsExt;

use editd_protocol::history::*;

use crate::machines::*;
use crate::rig::*;

/// Written by the first release. Never write it again: add a file beside it for each new schema.
pub const SCHEMA_1: &[u8] = include_bytes!("../fixtures/schema-1.db");
/// The same database after the upgrade, a deletion, and one round of sync with another machine.
const SCHEMA_2: &[u8] = include_bytes!("../fixtures/schema-2.db");

#[test]
fn a_database_of_the_first_release_opens_whole() {
    let mut rig = Rig::new();
    fs::write(rig.database(), SCHEMA_1).unwrap();
    assert_eq!(rig.list(), ["echo 'two\nlines' 日本語", "ls", "cd", "ls", &"long ".repeat(2000), "select 1"]);
    let detailed = Entry {
        id: 1,
        history: "shell".parse().unwrap(),
        text: "echo 'two\nlines' 日本語".into(),
        time_ms: 1_700_000_000_123,
        cwd: Some("/home/user".into()),
        host: Some("box".into()),
        terminal: Some("pts/1".into()),
        exit: Some(7),
        duration_ms: Some(250),
    };
    assert_eq!(rig.entries()[0], detailed);
    assert_eq!(rig.ask(adding("its token is remembered", Some(42))), Ok(HistoryReply::Added { id: 1 }));
    assert_eq!(rig.add("the deleted entry's id is not reused"), 8);
    assert_eq!(rig.import(&["cd", "ls", "ls"].map(line), 9).added, 1);
    assert_eq!(rig.histories().problems(), [""; 0]);
    rig.assert_sound();
}

#[test]
fn a_database_of_schema_2_opens_whole() {
    let mut rig = Rig::new();
    fs::write(rig.database(), SCHEMA_2).unwrap();
    let texts = ["echo 'two\nlines' 日本語", "ls", "cd", "ls", &"long ".repeat(2000), "from afar", "not sent yet"];
    assert_eq!(rig.list(), texts);
    assert_eq!(rig.segments().iter().map(|segment| segment.items).collect::<Vec<_>>(), [6, 1]);
    assert_eq!(texts_of(&rig.unsent()), ["not sent yet"]);
    // Its tombstone still names the entry in a copy from before the upgrade.
    let old = rig.folder.path().join("old");
    fs::write(&old, SCHEMA_1).unwrap();
    assert_eq!(rig.restore(&old, false).left_out, 1);
    assert_eq!(rig.list(), texts[..5]);
    rig.assert_sound();
}

#[test]
fn an_upgrade_that_cannot_be_written_leaves_schema_1_as_it_was() {
    let mut rig = Rig::new();
    fs::write(rig.database(), SCHEMA_1).unwrap();
    let outsider = rig.outsider();
    outsider.execute_batch("PRAGMA journal_mode = WAL; BEGIN IMMEDIATE").unwrap();
    rig.refusal(adding("typed", None));
    assert_eq!(outsider.query_row("PRAGMA user_version", [], |row| row.get(0)), Ok(1));
    drop(outsider);
    rig.until(|rig| rig.histories().problems().is_empty().then_some(()));
    assert_eq!(rig.list().len(), 7);
}

#[test]
fn the_files_are_private_and_each_database_has_its_own_origin() {
    let origins = [(); 2].map(|()| {
        let mut rig = Rig::new();
        rig.add("ls");
        let modes =
            fs::read_dir(rig.folder.path()).unwrap().map(|file| file.unwrap().metadata().unwrap().permissions().mode());
        assert_eq!(modes.map(|mode| mode & 0o777).collect::<Vec<_>>(), [0o600; 3]);
        let text = |sql| rig.outsider().query_row(sql, [], |row| row.get::<_, String>(0)).unwrap();
        assert_eq!(text("PRAGMA journal_mode"), "wal");
        text("SELECT value FROM meta WHERE key = 'origin'")
    });
    assert_ne!(origins[0], origins[1]);
}

#[test]
fn a_database_from_a_newer_release_is_refused_untouched() {
    let mut rig = Rig::new();
    rig.add("stored");
    rig.close();
    rig.outsider().execute_batch("PRAGMA user_version = 99").unwrap();
    let before = fs::read(rig.database()).unwrap();
    let requests = [
        adding("typed", None),
        HistoryRequest::Import { history: name(), entries: vec![line("imported")], last: true },
        HistoryRequest::Delete { filters: vec![Filter::Exact("stored".into())], dry_run: false },
        HistoryRequest::Search { filters: vec![], options: vec![] },
        HistoryRequest::Names,
    ];
    for request in requests {
        assert!(rig.refusal(request).message.contains("newer release of editd (schema 99"));
    }
    assert_eq!(rig.walk(true, editd_history::Pattern::Any), ["typed"]);
    rig.close();
    assert!(fs::read(rig.database()).unwrap() == before);
    assert_eq!(fs::read_dir(rig.folder.path()).unwrap().count(), 1);
}

#[test]
fn a_newer_schema_that_is_only_in_the_log_is_refused_too() {
    let (mut newer, mut rig) = (Rig::new(), Rig::new());
    newer.add("stored");
    newer.outsider().execute_batch("PRAGMA user_version = 99").unwrap();
    let files = ["history.db", "history.db-wal"];
    let read = |rig: &Rig| files.map(|file| fs::read(rig.folder.path().join(file)).unwrap());
    for (file, bytes) in files.iter().zip(read(&newer)) {
        fs::write(rig.folder.path().join(file), bytes).unwrap();
    }
    assert!(rig.refusal(adding("typed", None)).message.contains("newer release"));
    rig.close();
    assert!(read(&rig) == read(&newer));
}
