//! A daemon that dies, hangs or cannot come back.

use editd_tests::{PROMPT, Sandbox, Terminal, edclient};
use nix::sys::signal::Signal;

use crate::{BOTH_THREADS, half_typed, prompt, sandbox, scenario, send_news, wait_for_file};

/// Nothing shows the draft that follows a key. The daemon has sent it once a later deadline of its own has passed.
fn kill_after_draft(sandbox: &Sandbox) {
    assert_eq!(Terminal::spawn(&mut sandbox.edclient(&["readline", "-t", "0.02"])).finish().status, 124);
    sandbox.kill_daemon();
}

#[test]
fn text_and_cursor_outlive_the_daemon() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        let terminal = half_typed(&sandbox, &["unrecorded", thread]);
        terminal.type_keys("é\x02");
        terminal.wait_until("the cursor is before é", |screen| {
            screen.contents() == "ready> abé" && screen.cursor_position() == (0, 9)
        });
        kill_after_draft(&sandbox);
        terminal.type_keys("1");
        terminal.wait_for_rows(&["ready> ab1é"]);
        sandbox.run(&["daemon", "restart"]).success();
        assert_eq!(terminal.finish_with("2\r"), r#""ab12é""#);
    }
}

#[test]
fn bindings_outlive_the_daemon() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = Terminal::at_prompt(&mut scenario(&sandbox, &["control"]), "ready> one ");
    sandbox.run(&["daemon", "restart"]).success();
    assert_eq!(terminal.finish_with("\x0f\x14\r"), "\"vi\"\n\"one two words!\"");
}

#[test]
fn when_no_daemon_can_start_the_terminal_is_restored() {
    let Some(sandbox) = sandbox() else { return };
    let node = sandbox.script("node -p process.execPath").success();
    for thread in BOTH_THREADS {
        sandbox.run(&["daemon", "start"]).success();
        let mut command = sandbox.command(node.trim());
        // It is uninstalled during the read.
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        std::fs::hard_link(edclient(), folder.path().join("edclient")).unwrap();
        command.arg(crate::beside_us("scenario.js")).args(["line", thread]).env("PATH", folder.path());
        let terminal = Terminal::at_prompt(&mut command, PROMPT);
        drop(folder);
        sandbox.kill_daemon();
        assert!(terminal.finish_with("").contains("`edclient` is not on PATH; install it"));
    }
}

#[test]
fn a_daemon_that_hangs_is_noticed() {
    let Some(sandbox) = sandbox() else { return };
    let editing = BOTH_THREADS.map(|thread| half_typed(&sandbox, &["line", thread]));
    sandbox.signal_daemon(Signal::SIGSTOP);
    editing.iter().for_each(|terminal| terminal.type_keys("\x03"));
    let new = Terminal::spawn(&mut scenario(&sandbox, &["line", "insist"]));
    for terminal in editing.into_iter().chain([new]) {
        assert!(terminal.finish_with("").contains("is not answering; run `edclient daemon restart`"));
    }
}

#[test]
fn a_callback_that_the_daemon_dies_under_runs_once_and_counts() {
    let Some(sandbox) = sandbox() else { return };
    for (keys, printed) in [("ab\r", "\"ab\"\n[\"validator\"]"), ("ab\x0f", "\"AB\"\n[\"function\",\"validator\"]")] {
        let terminal = prompt(&sandbox, &["outlived"]);
        terminal.type_keys(keys);
        wait_for_file(&sandbox, "asked");
        std::fs::remove_file(sandbox.home().join("asked")).unwrap();
        sandbox.kill_daemon();
        send_news(&terminal);
        assert_eq!(terminal.finish_with(if keys.ends_with('\r') { "" } else { "\r" }), printed);
    }
    assert_eq!(sandbox.history("demo"), ["ab", "AB"]);
}
