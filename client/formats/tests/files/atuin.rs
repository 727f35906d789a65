//! atuin's database: live, copied and damaged.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use editd_formats::{Error, Parsed, Reader};
use rusqlite::Connection;
use tempfile::TempDir;

use crate::common::{expected, sample, texts};

/// A copy of the sample, under a name that means something in a URI.
fn copy() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a?b #%.db");
    fs::write(&path, fs::read(sample("atuin.db")).unwrap()).unwrap();
    (folder, path)
}

fn insert(database: &Connection, seconds: i64, command: &str) {
    let sql = "INSERT INTO history (id, timestamp, duration, exit, command, cwd, session, hostname)
               VALUES (?1, ?1 * 1000000000, -1, -1, ?2, 'unknown', 's', 'h:u')";
    database.execute(sql, (seconds, command)).unwrap();
}

/// Reads the database, and checks that no file in its folder was made or changed.
fn read(path: &Path) -> Parsed {
    let files = || -> BTreeMap<_, _> {
        let paths = fs::read_dir(path.parent().unwrap()).unwrap().map(|file| file.unwrap().path());
        paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect()
    };
    let before = files();
    let parsed = Reader::open(path, None).unwrap().read_all().unwrap();
    let after = files();
    assert!(before.keys().eq(after.keys()));
    // Connections in one process share the log's index, which this test's own writer has open for writing.
    assert!(before.iter().all(|(name, bytes)| name.to_string_lossy().ends_with("-shm") || after[name] == *bytes));
    parsed
}

#[test]
fn the_sample_gives_its_list_and_details() {
    let (_folder, path) = copy();
    let parsed = read(&path);
    assert_eq!(texts(&parsed), expected("atuin.db"));
    let first = &parsed.entries[0];
    assert_eq!((first.time_ms, first.duration_ms, first.exit), (Some(1_797_825_043_856), Some(50), Some(0)));
    assert_eq!((first.cwd.as_deref(), first.host.as_deref()), (Some("/"), Some("host")));
}

#[test]
fn rows_still_in_the_log_count_and_deleted_ones_do_not() {
    let (_folder, path) = copy();
    let live = Connection::open(&path).unwrap();
    live.execute_batch("PRAGMA journal_mode = WAL; UPDATE history SET deleted_at = 1 WHERE command != 'ls -la'")
        .unwrap();
    insert(&live, 1_000_000_000, "older");
    let parsed = read(&path);
    assert_eq!(texts(&parsed), ["older", "ls -la", "ls -la"]);
    let older = &parsed.entries[0];
    assert_eq!((older.exit, older.duration_ms, older.cwd.as_deref()), (None, None, None));

    let backup = TempDir::new().unwrap();
    fs::copy(&path, backup.path().join("h.db")).unwrap();
    fs::copy(format!("{}-wal", path.display()), backup.path().join("h.db-wal")).unwrap();
    assert_eq!(read(&backup.path().join("h.db")), parsed);

    drop(live);
    assert_eq!(read(&path), parsed);
}

#[test]
fn a_damaged_or_cut_database_gives_up_its_good_rows() {
    let (_folder, path) = copy();
    let database = Connection::open(&path).unwrap();
    database.execute_batch("BEGIN").unwrap();
    (0..400).for_each(|number| insert(&database, 1_800_000_000 + number, &format!("{number:03}{:-<200}", "")));
    database.execute_batch("COMMIT").unwrap();
    drop(database);
    let whole = fs::read(&path).unwrap();

    let mut holed = whole.clone();
    let is_table_leaf = |page: &[u8]| page[0] == 13 && page.windows(5).any(|bytes| bytes == b"200--");
    holed.chunks_mut(4096).filter(|page| is_table_leaf(page)).for_each(|page| page.fill(0));
    fs::write(&path, holed).unwrap();
    let parsed = read(&path);
    assert!((1..40).contains(&parsed.skipped.damaged), "{:?}", parsed.skipped);
    assert_eq!(parsed.entries.len() as u64 + parsed.skipped.damaged, 407);

    fs::write(&path, &whole[..whole.len() / 2]).unwrap();
    let parsed = read(&path);
    assert!(parsed.entries.len() > 100 && parsed.skipped.damaged > 0, "{}", parsed.entries.len());
}

#[test]
fn what_a_coding_agent_ran_is_left_out_and_counted() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("history.db");
    let database = Connection::open(&path).unwrap();
    let read_after = |sql: &str| {
        database.execute_batch(sql).unwrap();
        let parsed = read(&path);
        (texts(&parsed).join(" "), parsed.skipped.by_agents, parsed.skipped.damaged)
    };
    let by_name = "CREATE TABLE history (command, timestamp, duration, exit, cwd, hostname, session, author);
        INSERT INTO history (command, timestamp, hostname, author) VALUES
        ('a', 1, 'h:u', 'u'), ('b', 2, 'h:u', 'codex'), ('c', 3, 'h:u', 'claude-code'), ('d', 4, 'h:pi', 'pi')";
    assert_eq!(read_after(by_name), ("a d".into(), 2, 0));
    let by_kind = "ALTER TABLE history ADD author_kind;
        UPDATE history SET author_kind = 2 WHERE command = 'a'; UPDATE history SET author_kind = 1 WHERE command = 'b'";
    assert_eq!(read_after(by_kind), ("b d".into(), 2, 0));
}

#[test]
fn another_program_s_database_is_refused() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("other.db");
    Connection::open(&path).unwrap().execute_batch("CREATE TABLE notes (text)").unwrap();
    assert!(matches!(Reader::open(&path, None), Err(Error::Database(cause)) if cause.contains("history")));
}
