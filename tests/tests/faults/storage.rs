//! Prompts work, and history is kept as well as it can be, whatever the disk does.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use editd_protocol::Event;
use editd_sys::paths;
use editd_tests::{BOTH_MODES, Sandbox, wait_until};

use crate::support::*;

/// Enters a line, and gives the warnings that follow it on the screen.
#[track_caller]
fn enter(sandbox: &Sandbox, mode: &[&str], line: &str) -> Vec<String> {
    let mut terminal = sandbox.readline(mode);
    terminal.type_keys(format!("{line}\r"));
    assert_eq!(terminal.line(), line);
    assert!(terminal.is_restored());
    shown(&terminal).lines().skip(1).map(str::to_owned).collect()
}

#[track_caller]
fn edits_with_one_warning(sandbox: &Sandbox, cause: &str) {
    wait_until("the daemon knows of the trouble", || !status(sandbox).problems.is_empty());
    for (index, mode) in BOTH_MODES.into_iter().enumerate() {
        let warnings = enter(sandbox, mode, &format!("unsaved {index}"));
        assert!(matches!(&warnings[..], [warning] if warning.contains(cause)), "{warnings:?}");
    }
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys(format!("{UP}{UP}\r"));
    assert_eq!(terminal.line(), "unsaved 0");
}

/// Adds long lines until one is refused, and gives those that were acknowledged.
fn fill(sandbox: &Sandbox) -> Vec<String> {
    let mut connection = sandbox.connect();
    let mut add = |text: &String| connection.call(&add_request(text, None), |event| matches!(event, Event::History(_)));
    let lines = (0..1000).map(|index| format!("{index} {}", "filler ".repeat(1000)));
    let acknowledged: Vec<_> = lines.take_while(|text| add(text).is_ok()).collect();
    assert!((1..1000).contains(&acknowledged.len()));
    acknowledged
}

#[test]
fn a_limit_on_file_size_damages_nothing() {
    let sandbox = Sandbox::new();
    start_daemon_after(&sandbox, "ulimit -f 256");
    let acknowledged = fill(&sandbox);
    edits_with_one_warning(&sandbox, "history");
    sandbox.kill_daemon();
    assert!(stored_texts(&sandbox).starts_with(&acknowledged));
}

#[test]
fn lines_typed_on_a_full_disk_are_saved_once_there_is_room() {
    if !can_mount() {
        return;
    }
    let sandbox = Sandbox::new();
    let script = "mkdir data && mount -t tmpfs -o size=2m,mode=700 tmpfs data && head -c 1500k /dev/zero >data/ballast \
                  && edclient daemon start";
    // The lock is on a disk that only the daemon sees.
    editd_tests::Output::of(sandbox.command("unshare").args(["--mount", "sh", "-c", script]), b"").success();
    let data = PathBuf::from(format!("/proc/{}/root{}", status(&sandbox).pid, sandbox.data_dir().display()));
    let acknowledged = fill(&sandbox);
    edits_with_one_warning(&sandbox, "full");
    fs::remove_file(data.join("ballast")).unwrap();
    wait_until("the trouble is over", || status(&sandbox).problems.is_empty());
    sandbox.add("default", &["saved"]);
    for name in ["history.db", "history.db-wal"] {
        fs::copy(data.join(name), sandbox.data_dir().join(name)).unwrap();
    }
    let stored = stored_texts(&sandbox);
    assert!(stored.starts_with(&acknowledged));
    assert_eq!(stored[stored.len() - 4..], ["unsaved 0", "unsaved 1", "unsaved 0", "saved"]);
}

#[test]
fn a_data_folder_that_cannot_be_made() {
    let sandbox = Sandbox::new();
    sandbox.write("data", "a file is in the way");
    edits_with_one_warning(&sandbox, "EDITD_DATA_DIR");
    sandbox.run(&["daemon", "stop"]).success();
    assert_eq!(fs::read_to_string(sandbox.data_dir()).unwrap(), "a file is in the way");
}

#[test]
fn lines_wait_for_another_programs_write_lock() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["before"]);
    let lock = database(&sandbox);
    lock.execute_batch("BEGIN IMMEDIATE").unwrap();
    enter(&sandbox, &[], "direct");
    enter(&sandbox, &["--relay"], "relayed");
    assert_eq!(stored_texts(&sandbox), ["before"]);
    lock.execute_batch("COMMIT").unwrap();
    wait_until("they are saved", || stored_texts(&sandbox) == ["before", "direct", "relayed"]);
}

fn stopped_with(lines: &[&str]) -> (Sandbox, PathBuf) {
    let sandbox = Sandbox::new();
    sandbox.add("default", lines);
    sandbox.run(&["daemon", "stop"]).success();
    let file = sandbox.data_dir().join("history.db");
    (sandbox, file)
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn a_corrupt_database_is_set_aside_and_its_entries_recovered() {
    let (sandbox, file) = stopped_with(&["one", "two"]);
    let mut damaged = fs::read(&file).unwrap();
    damaged[..200].fill(0xff);
    fs::write(&file, &damaged).unwrap();
    let listed = sandbox.run(&["history", "list"]);
    let copies: Vec<_> = files_in(&sandbox.data_dir()).into_iter().filter(|path| path != &file).collect();
    let copy = copies.iter().find(|path| fs::read(path).unwrap() == damaged).expect("an unchanged copy");
    assert_mentions(&listed.stderr, &[copy.file_name().unwrap().to_str().unwrap()]);
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys(format!("{UP}!\r"));
    assert_eq!(terminal.line(), "two!");
    sandbox.run(&["daemon", "stop"]).success();
    assert_eq!(stored_texts(&sandbox), ["one", "two", "two!"]);
}

#[test]
fn a_database_from_a_newer_release_is_refused_untouched() {
    let (sandbox, file) = stopped_with(&["one"]);
    database(&sandbox).pragma_update(None, "user_version", 99).unwrap();
    let before = fs::read(&file).unwrap();
    assert_mentions(&complaint(sandbox.run(&["history", "list"])), &["newer", "upgrade"]);
    assert_mentions(&complaint(sandbox.run(&["history", "clear", "--yes"])), &["newer"]);
    edits_with_one_warning(&sandbox, "newer");
    sandbox.run(&["daemon", "stop"]).success();
    assert!(fs::read(&file).unwrap() == before);
}

#[test]
fn under_umask_000_every_file_is_private() {
    let sandbox = Sandbox::new();
    let script = "umask 000; EDITD_SOCKET=run/editd/socket EDITD_DATA_DIR=share/editd edclient history add line";
    sandbox.script(script).success();
    let folders = ["run", "run/editd", "share", "share/editd"].map(|name| sandbox.home().join(name));
    let files = [files_in(&folders[1]), files_in(&folders[3])].concat();
    assert!(files.contains(&paths::log_file(&folders[3])) && files.contains(&folders[3].join("history.db-wal")));
    for path in folders.iter().chain(&files) {
        assert_eq!(fs::metadata(path).unwrap().mode() & 0o077, 0, "{path:?}");
    }
    // With this mask, none was open to others even for a moment.
    let daemon = editd_sys::process::lock_holder(&paths::lock_file(&folders[3])).unwrap();
    assert_mentions(&fs::read_to_string(format!("/proc/{daemon}/status")).unwrap(), &["Umask:\t0077"]);
}
