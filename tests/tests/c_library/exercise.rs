//! Runs the programs in sdk/c/tests, which check each function and operation.

use std::path::PathBuf;

use editd_tests::{Output, has_program};

use crate::Installed;

struct Exercise {
    folder: &'static str,
    library: &'static str,
    /// The topics that the system's library passes too. The first few need no terminal.
    common: &'static [&'static str],
    without_terminal: usize,
    /// A program that brings the system's library along.
    user: &'static str,
}

const EDITLINE: Exercise = Exercise {
    folder: "editline",
    library: "edit",
    common: &[
        "tokenizer",
        "history",
        "history-files",
        "piped",
        "options",
        "reading",
        "functions",
        "signals",
        "emulation",
    ],
    without_terminal: 4,
    user: "sftp",
};

const READLINE: Exercise = Exercise {
    folder: "readline",
    library: "readline",
    common: &["history", "keymaps", "piped", "reading", "functions", "completion", "callback", "signals"],
    without_terminal: 3,
    user: "sqlite3",
};

impl Exercise {
    fn build(&self) -> (Installed, PathBuf) {
        let installed = Installed::new();
        // In place of the machine's own.
        installed.sandbox.write(".inputrc", "");
        let program = installed.exercise(self.folder, self.library);
        (installed, program)
    }

    fn compare(&self) {
        let (installed, program) = self.build();
        let ours = Output::of(installed.command(&program).args(self.common), b"").success();
        assert_eq!(ours.lines().count(), self.common.len(), "{ours}");
        if has_program(self.user) {
            assert_eq!(Output::of(installed.sandbox.command(&program).args(self.common), b"").success(), ours);
        }
    }

    fn check_memory(&self, more_topics: &[&str]) {
        if !has_program("valgrind") {
            return;
        }
        let (installed, program) = self.build();
        installed.sandbox.run(&["daemon", "start"]).success();
        let mut valgrind = installed.command("valgrind");
        valgrind.args([
            "--quiet",
            "--error-exitcode=9",
            "--leak-check=full",
            "--errors-for-leak-kinds=definite,indirect,possible",
        ]);
        Output::of(valgrind.arg(program).args(self.common).args(more_topics), b"").success();
    }
}

#[test]
fn our_library_and_libedit_give_the_same_results() {
    EDITLINE.compare();
}

#[test]
fn our_library_and_gnu_readline_give_the_same_results() {
    READLINE.compare();
}

#[test]
fn libedit_keeps_its_further_promises() {
    let (installed, program) = EDITLINE.build();
    Output::of(installed.command(program).arg("extras"), b"").success();
    assert_eq!(installed.sandbox.history("exercise"), ["first\nsecond"]);
}

#[test]
fn lists_words_keys_and_piped_input_start_no_daemon() {
    for exercise in [EDITLINE, READLINE] {
        let (installed, program) = exercise.build();
        Output::of(installed.command(program).args(&exercise.common[..exercise.without_terminal]), b"").success();
        assert!(!installed.sandbox.socket().exists() && !installed.sandbox.data_dir().exists());
    }
}

#[test]
fn libedit_is_clean_under_valgrind() {
    EDITLINE.check_memory(&["extras"]);
}

#[test]
fn libreadline_is_clean_under_valgrind() {
    READLINE.check_memory(&[]);
}
