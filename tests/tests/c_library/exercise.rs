//! Runs the program in sdk/c/tests, which checks each function and operation.

use std::fs;
use std::path::PathBuf;

use editd_tests::{Output, has_program, repository};

use crate::Installed;

/// The topics that libedit passes too.
const COMMON: [&str; 8] =
    ["tokenizer", "history", "history-files", "piped", "options", "reading", "functions", "signals"];

fn exercise(installed: &Installed) -> PathBuf {
    let files = fs::read_dir(repository().join("sdk/c/tests")).unwrap().map(|entry| entry.unwrap().path());
    installed.compile("exercise", &files.filter(|path| path.extension() == Some("c".as_ref())).collect::<Vec<_>>())
}

#[test]
fn our_library_and_libedit_give_the_same_results() {
    let installed = Installed::new();
    let program = exercise(&installed);
    let ours = Output::of(installed.command(&program).args(COMMON), b"").success();
    assert_eq!(ours.lines().count(), COMMON.len(), "{ours}");
    // Debian's sftp brings libedit along.
    if has_program("sftp") {
        assert_eq!(Output::of(installed.sandbox.command(&program).args(COMMON), b"").success(), ours);
    }
}

#[test]
fn it_keeps_its_further_promises() {
    let installed = Installed::new();
    Output::of(installed.command(exercise(&installed)).arg("extras"), b"").success();
    assert_eq!(installed.sandbox.history("exercise"), ["first\nsecond"]);
}

#[test]
fn lists_words_and_piped_input_start_no_daemon() {
    let installed = Installed::new();
    Output::of(installed.command(exercise(&installed)).args(&COMMON[..4]), b"").success();
    assert!(!installed.sandbox.socket().exists() && !installed.sandbox.data_dir().exists());
}

#[test]
fn it_is_clean_under_valgrind() {
    if !has_program("valgrind") {
        return;
    }
    let installed = Installed::new();
    installed.sandbox.run(&["daemon", "start"]).success();
    let mut valgrind = installed.command("valgrind");
    valgrind.args(["--quiet", "--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=definite,indirect"]);
    Output::of(valgrind.arg(exercise(&installed)).args(COMMON).arg("extras"), b"").success();
}
