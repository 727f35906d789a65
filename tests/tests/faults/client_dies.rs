//! The client is killed or stopped, its window closes, or another wants its terminal.

use std::fs;

use editd_sys::process;
use editd_tests::{BOTH_MODES, PROMPT, SHELL_PROMPT, Sandbox, Terminal, has_program, wait_until};
use nix::sys::signal::{Signal, killpg};

use crate::support::*;

/// Signals a half-typed prompt under each shell, and shows that the shell gets every key that follows.
fn signalled_under_shells(signal: Signal, then: impl Fn(&Sandbox, &Terminal)) {
    for shell in ["bash", "dash"].into_iter().filter(|shell| has_program(shell)) {
        for mode in BOTH_MODES {
            let sandbox = Sandbox::new();
            let terminal = sandbox.shell(shell);
            terminal.type_keys(format!("edclient readline -p ready'> ' {} >line\r", mode.join(" ")));
            type_and_see(&terminal, "half");
            await_drafts(&sandbox);
            killpg(terminal.foreground(), signal).unwrap();
            terminal.wait_for(&format!("\n{}", SHELL_PROMPT.trim()));
            terminal.type_keys("echo every key arrives >proof\r");
            let proof = || fs::read_to_string(sandbox.home().join("proof")).unwrap_or_default();
            terminal.wait_until("the shell has run the command", |_| proof() == "every key arrives\n");
            then(&sandbox, &terminal);
        }
    }
}

#[test]
fn a_killed_clients_terminal_goes_back_to_the_shell() {
    for signal in [Signal::SIGKILL, Signal::SIGTERM] {
        signalled_under_shells(signal, |sandbox, _| {
            assert_eq!(status(sandbox).reads, 0);
            assert!(sandbox.history("default").is_empty());
        });
    }
}

#[test]
fn a_stopped_client_takes_no_key_and_carries_on_after_fg() {
    signalled_under_shells(Signal::SIGSTOP, |sandbox, terminal| {
        terminal.type_keys("clear; fg >/dev/null\r");
        terminal.wait_for_rows(&["ready> half"]);
        terminal.type_keys(" more\r");
        terminal.wait_for_row(SHELL_PROMPT);
        assert_eq!(fs::read_to_string(sandbox.home().join("line")).unwrap(), "half more\n");
    });
}

#[test]
fn the_daemon_restores_the_terminal_of_a_killed_client() {
    let sandbox = Sandbox::new();
    let script = "edclient readline -p 'ready> ' </dev/tty & echo $! >pid; exec sleep 600";
    let terminal = Terminal::spawn(sandbox.command("bash").args(["-c", script]));
    type_and_see(&terminal, "half");
    sandbox.script("kill -9 $(cat pid)").success();
    terminal.wait_until("the terminal is restored", |_| terminal.is_restored());
}

#[test]
fn a_closed_window_ends_its_session_and_the_daemon_sleeps() {
    let sandbox = Sandbox::new();
    // Stopped, the client cannot help: the daemon must see to it alone.
    for (mode, is_stopped) in [(BOTH_MODES[0], true), (BOTH_MODES[0], false), (BOTH_MODES[1], false)] {
        let script = r#"trap '' HUP; edclient readline -p 'ready> ' "$@" </dev/tty & echo $! >pid; wait"#;
        let mut terminal = Terminal::spawn(sandbox.command("bash").args(["-c", script, "bash"]).args(mode));
        type_and_see(&terminal, "half");
        let client: u32 = fs::read_to_string(sandbox.home().join("pid")).unwrap().trim().parse().unwrap();
        if is_stopped {
            sandbox.script("kill -STOP $(cat pid)").success();
        }
        terminal.hang_up();
        wait_until("the terminal is closed", || !daemon_files(&sandbox).iter().any(|file| file.contains("/pts/")));
        let state = format!("/proc/{}/stat", sandbox.daemon_pid().unwrap());
        wait_until("the daemon sleeps", || fs::read_to_string(&state).unwrap().contains(") S "));
        sandbox.script("kill -CONT $(cat pid)");
        wait_until("the client has ended", || process::has_ended(client));
        assert_eq!(status(&sandbox).reads, 0);
    }
}

#[test]
fn a_second_client_on_the_terminal_is_refused_and_the_first_is_unharmed() {
    for first in BOTH_MODES {
        for second in BOTH_MODES {
            let sandbox = Sandbox::new();
            let mut terminal = typed(&sandbox, first, "half");
            let mut command = sandbox.edclient(&["readline", "-p", "second> "]);
            let output = command.args(second).stdin(terminal.slave().try_clone_to_owned().unwrap()).output().unwrap();
            assert_eq!(output.status.code(), Some(3));
            let owner = format!("(pid {}) is reading a line from this terminal", terminal.pid());
            assert_mentions(&String::from_utf8_lossy(&output.stderr), &[&owner]);
            terminal.type_keys(" more\r");
            assert_eq!(terminal.line(), "half more");
            assert_eq!(terminal.rows(), ["ready> half more"]);
            assert!(terminal.is_restored());
        }
    }
}

#[test]
fn a_stopped_client_and_a_new_one_take_turns() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        let terminal = sandbox.shell("bash");
        let read_into = |file| format!("edclient readline -p ready'> ' --no-history {} >{file}\r", mode.join(" "));
        terminal.type_keys(read_into("first"));
        type_and_see(&terminal, "one");
        killpg(terminal.foreground(), Signal::SIGSTOP).unwrap();
        terminal.wait_for_prompt(SHELL_PROMPT);
        terminal.type_keys(read_into("second"));
        terminal.wait_for_prompt(PROMPT);
        terminal.type_keys("two\r");
        terminal.wait_for_prompt(SHELL_PROMPT);
        terminal.type_keys("fg\r");
        terminal.wait_for_prompt("ready> one");
        terminal.type_keys("\r");
        terminal.wait_for_prompt(SHELL_PROMPT);
        assert_eq!(sandbox.script("cat first second").success(), "one\ntwo\n");
    }
}
