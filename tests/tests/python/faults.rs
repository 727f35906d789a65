//! A daemon that dies, hangs, cannot be replaced, or cannot hold the terminal.

use editd_sys::process::is_stopped;
use editd_tests::{PROMPT, Terminal, edclient, wait_until};
use nix::sys::signal::Signal;

use crate::{in_both_modes, with_python};

#[test]
fn text_cursor_and_bindings_outlive_the_daemon() {
    in_both_modes(|stage| {
        for (name, last_keys, result) in [("functions", "\x0f\r", "'é日<2>x'"), ("async_line", "-\r", "'é日-x'")] {
            let terminal = stage.start(name);
            terminal.type_keys("é日x\x02");
            terminal.wait_for_rows(&["ready> é日x"]);
            terminal.wait_for_row("é日");
            // A daemon that is stopped in good order sends the draft; the one after it starts from that draft.
            stage.sandbox.run(&["daemon", "stop"]).success();
            for is_killed in [true, false] {
                let status = || stage.sandbox.run(&["daemon", "status", "--format", "json"]).stdout;
                wait_until("a new daemon has the read", || status().contains(r#""reads":1"#));
                if is_killed {
                    stage.sandbox.kill_daemon();
                }
            }
            terminal.wait_for_rows(&["ready> é日x"]);
            assert_eq!(terminal.finish_with(last_keys), result);
        }
    });
}

#[test]
fn the_terminal_is_restored_when_no_daemon_can_start() {
    in_both_modes(|stage| {
        stage.sandbox.run(&["daemon", "start"]).success();
        // It is uninstalled during the read.
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        std::fs::hard_link(edclient(), folder.path().join("edclient")).unwrap();
        let terminal = Terminal::at_prompt(stage.scenario("line").env("PATH", folder.path()), PROMPT);
        drop(folder);
        stage.sandbox.kill_daemon();
        assert_eq!(terminal.finish_with(""), "NotInstalledError");
    });
}

#[test]
fn a_hung_daemon_does_not_keep_the_terminal() {
    in_both_modes(|stage| {
        let terminal = stage.start("line");
        let pid = stage.sandbox.signal_daemon(Signal::SIGSTOP);
        wait_until("the daemon has stopped", || is_stopped(pid));
        assert_eq!(terminal.finish_with("\x03"), "NotAnsweringError");
    });
}

#[test]
fn relay_mode_is_the_fallback() {
    with_python(|stage| {
        // A daemon that is short of descriptors holds no terminal, as it does not another user's.
        stage.sandbox.add("default", &["opened"]);
        let program = "import editd, os, resource\n\
                       editor = editd.Editor(tty=True); editor.mode; pid = int(os.environ['DAEMON'])\n\
                       resource.prlimit(pid, resource.RLIMIT_NOFILE, [len(os.listdir(f'/proc/{pid}/fd')) + 1] * 2)\n\
                       print([editor.readline('ready> ') for _ in 'ab'])";
        let daemon = stage.sandbox.daemon_pid().unwrap().to_string();
        let terminal = Terminal::at_prompt(stage.python().env("DAEMON", daemon).args(["-c", program]), PROMPT);
        assert_eq!(terminal.finish_with("one\rtwo\r"), "['one', 'two']");
    });
}

#[test]
fn a_callback_that_the_daemon_dies_under_runs_once_and_counts() {
    in_both_modes(|stage| {
        for (keys, result) in [("ab\r", "('ab', ['validator'])"), ("ab\x0f", "('AB', ['function', 'validator'])")] {
            let terminal = stage.start("outlived");
            terminal.type_keys(keys);
            wait_until("the callback runs", || std::fs::remove_file(stage.sandbox.home().join("asked")).is_ok());
            stage.sandbox.kill_daemon();
            stage.cue("killed");
            assert_eq!(terminal.finish_with(""), result);
            std::fs::remove_file(stage.sandbox.home().join("killed")).unwrap();
        }
        assert_eq!(stage.sandbox.history("demo"), ["ab", "AB"]);
    });
}
