//! What `libreadline.so.8` does that GNU's does not: sharing lines, and living with a daemon.

use std::path::PathBuf;
use std::process::Command;

use editd_tests::{SHELL_PROMPT, Terminal, Window, has_program, repository};

use crate::Installed;

/// The program's two ways to read.
const INTERFACES: [&str; 2] = ["readline", "callback"];

fn repl(installed: &Installed) -> PathBuf {
    installed.compile("repl", "readline", &[repository().join("sdk/c/tests/repl.c")])
}

fn at_prompt(command: &mut Command) -> Terminal {
    let terminal = Terminal::spawn_in(command, Window::showing_stdout());
    terminal.wait_for_prompt("repl> ");
    terminal
}

#[track_caller]
fn enter(terminal: &Terminal, keys: &str, shown: &str) {
    terminal.type_keys(keys);
    terminal.wait_for(&format!("got [{shown}]\nrepl> "));
}

#[test]
fn only_what_was_typed_and_then_added_is_shared() {
    for interface in INTERFACES {
        let installed = Installed::new();
        let program = repl(&installed);
        installed.sandbox.write("own", "old line\n");
        let [mut first, second] = [(); 2].map(|()| at_prompt(installed.command(&program).arg(interface)));
        enter(&first, "password hunter2\r", "password hunter2");
        enter(&first, "select \\\r  1\r", "  1");
        enter(&first, "!old again\r", "old line again");
        assert_eq!(installed.sandbox.history("repl"), ["select \\\n  1", "old line again"]);

        enter(&second, "\x1b[A!\r", "old line again!");
        first.type_keys("\x04");
        assert_eq!(first.finish().status, 0);
        let own = std::fs::read_to_string(installed.sandbox.home().join("own")).unwrap();
        assert_eq!(own, "old line\nselect \\\n  1\nold line again\n");
    }
}

#[test]
fn a_suggestion_is_shown_and_leaves_no_trace() {
    let installed = Installed::new();
    installed.sandbox.add("repl", &["select everything"]);
    let terminal = at_prompt(installed.command(repl(&installed)).arg("callback"));
    terminal.type_keys("sel");
    terminal.wait_for("repl> select everything");
    enter(&terminal, "\r", "sel");
    assert_eq!(terminal.rows()[0], "repl> sel");
}

#[test]
fn with_no_daemon_it_says_so_once_and_reads_plain_lines() {
    let installed = Installed::new();
    let program = repl(&installed);
    for interface in INTERFACES {
        let mut terminal = Terminal::spawn_in(
            installed.command(&program).arg(interface).env("PATH", "/nowhere"),
            Window::showing_stdout(),
        );
        terminal.wait_for("repl> ");
        enter(&terminal, "plaix\x7fn\r", "plain");
        enter(&terminal, "next\r", "next");
        terminal.type_keys("\x04");
        assert_eq!(terminal.finish().status, 0);
        assert_eq!(terminal.rows().concat().matches("editd: reading plain lines").count(), 1);
    }
}

#[test]
fn a_line_and_its_keys_outlive_the_daemon() {
    let installed = Installed::new();
    let program = repl(&installed);
    installed.sandbox.write(".inputrc", "\u{feff}nonsense\r\n$if repl\r\n\"\\C-t\": \"bound \"\r\n$endif\r\n");
    for interface in INTERFACES {
        let terminal = at_prompt(installed.command(&program).arg(interface).env("EDITD_SHARED_HISTORY", "0"));
        terminal.type_keys("half ");
        terminal.wait_for_row("repl> half ");
        installed.sandbox.run(&["daemon", "restart"]).success();
        enter(&terminal, "\x14.inp\t\r", "half bound .inputrc ");
        assert!(terminal.rows().concat().contains(".inputrc:1: "));
    }
}

#[test]
fn a_lone_escape_is_seen_to_before_the_callback_returns() {
    let installed = Installed::new();
    installed.sandbox.write(".inputrc", "set editing-mode vi\n");
    let terminal = at_prompt(installed.command(repl(&installed)).arg("callback"));
    terminal.type_keys("ab\x1b");
    terminal.wait_until("the cursor is on the b", |screen| {
        screen.contents().starts_with("repl> ab") && screen.cursor_position() == (0, 7)
    });
}

#[test]
fn a_stopped_job_gives_up_the_terminal_and_carries_on() {
    let installed = Installed::new();
    repl(&installed);
    for shell in ["bash", "dash"].into_iter().filter(|shell| has_program(shell)) {
        let terminal = installed.sandbox.shell(shell);
        terminal.type_keys("EDITD_SHARED_HISTORY=0 LD_LIBRARY_PATH=.local/lib/editd ./repl readline\r");
        terminal.wait_for_prompt("repl> ");
        terminal.type_keys("ab");
        terminal.wait_for_row("repl> ab");
        terminal.type_keys("\x1a");
        terminal.wait_for_row(SHELL_PROMPT);
        terminal.type_keys("bg; wait %1; echo $((7 * 7))x; fg\r");
        terminal.wait_for("49x");
        terminal.wait_for_prompt("repl> ab");
        enter(&terminal, "c\r", "abc");
    }
}

#[test]
fn a_program_that_is_interrupted_leaves_the_terminal_restored() {
    let installed = Installed::new();
    let mut terminal = at_prompt(installed.command(repl(&installed)).arg("readline"));
    terminal.type_keys("\x03");
    assert_eq!(terminal.finish().status, 130);
    assert!(terminal.is_restored());
}
