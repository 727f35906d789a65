//! A daemon that is there and does nothing.

use editd_sys::terminal::bytes_waiting;
use editd_tests::{BOTH_MODES, PROMPT, Sandbox, Terminal, wait_until};
use nix::sys::signal::Signal;

use crate::support::*;

const REMEDY: [&str; 2] = ["is not answering", "edclient daemon restart"];

fn hung() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.connect();
    freeze_daemon(&sandbox);
    sandbox
}

fn new_prompt(sandbox: &Sandbox, mode: &[&str]) -> Terminal {
    Terminal::spawn(sandbox.edclient(&["readline", "-p", PROMPT]).args(mode))
}

#[test]
fn a_new_client_says_so_and_the_daemon_later_leaves_its_terminal_alone() {
    let sandbox = hung();
    let mut terminals = BOTH_MODES.map(|mode| new_prompt(&sandbox, mode));
    assert_mentions(&complaint(sandbox.run(&["history", "list"])), &REMEDY);
    for terminal in &mut terminals {
        assert_eq!(terminal.finish().status, 3);
        assert_mentions(&shown(terminal), &REMEDY);
    }
    sandbox.signal_daemon(Signal::SIGCONT);
    wait_until("the daemon has caught up", || status(&sandbox).connections == 1);
    assert!(terminals.iter().all(|terminal| terminal.is_restored() && !shown(terminal).contains(PROMPT.trim())));
}

#[test]
fn ctrl_c_ends_a_new_client() {
    let sandbox = hung();
    for mode in BOTH_MODES {
        let mut terminal = new_prompt(&sandbox, mode);
        let is_socket = |entry: std::fs::DirEntry| {
            std::fs::read_link(entry.path()).is_ok_and(|file| file.to_string_lossy().starts_with("socket:"))
        };
        let descriptors = format!("/proc/{}/fd", terminal.pid());
        wait_until("it has connected", || std::fs::read_dir(&descriptors).unwrap().flatten().any(is_socket));
        terminal.type_keys("\x03");
        assert_eq!(terminal.finish().status, 130);
        assert!(terminal.is_restored());
    }
}

/// Types `keys` in both modes once the daemon has hung, and gives what each terminal shows in the end.
fn typed_at_a_hung_daemon(keys: &str, expected_status: i32) -> [String; 2] {
    let sandbox = Sandbox::new();
    let terminals = BOTH_MODES.map(|mode| typed(&sandbox, mode, "half"));
    freeze_daemon(&sandbox);
    terminals.iter().for_each(|terminal| terminal.type_keys(keys));
    terminals.map(|mut terminal| {
        assert_eq!(terminal.finish().status, expected_status);
        assert!(terminal.is_restored());
        assert_eq!(bytes_waiting(terminal.slave()).unwrap(), 0, "keys are left for the shell");
        shown(&terminal)
    })
}

#[test]
fn an_open_prompt_says_so_and_leaves_no_key_to_run_as_a_command() {
    for screen in typed_at_a_hung_daemon("one\rreboot\r", 3) {
        assert_mentions(&screen, &REMEDY);
    }
}

#[test]
fn python_and_node_leave_no_key_either() {
    in_python_and_node(|sandbox, command| {
        let mut terminal = Terminal::spawn(command);
        type_and_see(&terminal, "half");
        freeze_daemon(sandbox);
        terminal.type_keys("one\rreboot\r");
        assert_eq!(terminal.finish().status, 1);
        assert_eq!(bytes_waiting(terminal.slave()).unwrap(), 0, "keys are left for the shell");
    });
}

#[test]
fn ctrl_c_ends_an_open_prompt() {
    for screen in typed_at_a_hung_daemon("x\x03", 130) {
        assert_eq!(screen.trim_end(), "ready> half");
    }
}

#[test]
fn restart_replaces_it_and_idle_prompts_carry_on() {
    let sandbox = Sandbox::new();
    let terminals = BOTH_MODES.map(|mode| typed(&sandbox, mode, "half"));
    let old = sandbox.daemon_pid();
    freeze_daemon(&sandbox);
    sandbox.run(&["daemon", "restart"]).success();
    assert_ne!(sandbox.daemon_pid(), old);
    for mut terminal in terminals {
        terminal.type_keys(" more\r");
        assert_eq!(terminal.line(), "half more");
    }
}
