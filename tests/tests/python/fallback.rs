//! Python's own line input, where editd cannot be used. The other systems are simulated.

use std::process::Command;

use editd_sys::ModesExt;
use editd_tests::{Output, PROMPT, Terminal};

use crate::{Stage, sdk, with_python};

/// Plays the scenario `plain`, with these keys at its last prompt.
#[track_caller]
fn play(stage: &Stage, command: &mut Command, last_keys: &str, last_line: &str) -> Terminal {
    let mut terminal = stage.show(command, PROMPT);
    for (keys, prompt) in [("a 'b\r", "more> "), ("c' d,\r", "d,"), ("e\r", "pw: ")] {
        terminal.type_keys(keys);
        terminal.wait_for(prompt.trim());
    }
    terminal.wait_until("echo is off", |_| !terminal.modes().echoes() && terminal.modes().is_line_mode());
    terminal.type_keys("hunter2\r");
    terminal.wait_for_row("again> ");
    assert!(!terminal.screen().contents().contains("hunter2"));
    terminal.type_keys(last_keys);
    assert_eq!(terminal.finish().status, 0);
    terminal.wait_for(&format!(r"('plain', ['a', 'b\nc', 'd,', 'e'], 'hunter2', '{last_line}')"));
    terminal
}

#[test]
fn with_no_executable_the_shared_history_is_still_recalled_and_recorded() {
    with_python(|stage| {
        let without = |name| {
            let mut command = stage.scenario(name);
            command.env("PATH", stage.sandbox.home());
            command
        };
        assert!(!play(stage, &mut without("plain"), "sel\t1\r", "select 1").screen().contents().contains("editd:"));
        assert_eq!(Terminal::spawn(&mut without("insisting")).finish_with(""), "NotInstalledError");

        stage.sandbox.add("demo", &["shared"]);
        let terminal = stage.show(&mut without("line"), PROMPT);
        terminal.type_keys("\x1b[A!\r");
        terminal.wait_for("'shared!'");
        assert_eq!(stage.sandbox.history("demo"), ["shared", "shared!"]);
    });
}

#[test]
fn a_daemon_that_cannot_start_is_named_once() {
    with_python(|stage| {
        let socket = stage.sandbox.write("file", "").join("socket");
        let terminal = play(stage, stage.scenario("plain").env("EDITD_SOCKET", socket), "x\r", "x");
        assert_eq!(terminal.screen().contents().matches("editd: ").count(), 1);
    });
}

#[test]
fn other_systems_get_a_prompt_and_read_pipes() {
    with_python(|stage| {
        for system in ["darwin", "win32"] {
            let on_system = |name| {
                let mut command = stage.python();
                command.arg(sdk().join("tests/elsewhere.py")).args([system, name]);
                command
            };
            play(stage, &mut on_system("plain"), "x\r", "x");
            assert_eq!(Output::of(&mut on_system("argv"), b"a 'b\r\nc'\n").success(), "['a', 'b\\nc']\n");
            let terminal = stage.show(&mut on_system("async_line"), PROMPT);
            terminal.type_keys("late\r");
            terminal.wait_for("'late'");
        }
        assert_eq!(stage.sandbox.daemon_pid(), None);
    });
}
