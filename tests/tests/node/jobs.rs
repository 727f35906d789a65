//! Job control, signals and the end of the process.

use editd_tests::{PROMPT, SHELL_PROMPT, Sandbox, Terminal, has_program};
use nix::sys::signal::{Signal, killpg};

use crate::{BOTH_THREADS, beside_us, half_typed, sandbox, send_news};

/// A shell that has been told to run the scenario `unrecorded`.
fn job(sandbox: &Sandbox, shell: &str, rest: &str) -> Terminal {
    let terminal = sandbox.shell(shell);
    terminal.type_keys(format!("node '{}' unrecorded >line {rest}\r", beside_us("scenario.js").display()));
    terminal
}

/// Types `ab`, has `stop` stop the job, gives the shell a command, and finishes the line after `fg`.
#[track_caller]
fn survives(sandbox: &Sandbox, terminal: &Terminal, stop: impl FnOnce(&Terminal)) {
    terminal.wait_for_prompt(PROMPT);
    terminal.type_keys("ab");
    terminal.wait_for_row("ready> ab");
    stop(terminal);
    terminal.wait_for_row(SHELL_PROMPT);
    terminal.type_keys("echo answer $((6 * 7)); fg\r");
    terminal.wait_for("answer 42");
    terminal.wait_for_prompt("ready> ab");
    terminal.type_keys("c\r");
    terminal.wait_for_row(SHELL_PROMPT);
    assert_eq!(std::fs::read_to_string(sandbox.home().join("line")).unwrap(), "\"abc\"\n");
}

#[test]
fn ctrl_z_and_fg() {
    let Some(sandbox) = sandbox() else { return };
    for shell in ["bash", "dash"].into_iter().filter(|shell| has_program(shell)) {
        for thread in BOTH_THREADS {
            survives(&sandbox, &job(&sandbox, shell, thread), |terminal| terminal.type_keys("\x1a"));
        }
    }
}

#[test]
fn a_job_stopped_from_outside_carries_on() {
    let Some(sandbox) = sandbox() else { return };
    for signal in [Signal::SIGSTOP, Signal::SIGTSTP] {
        for thread in BOTH_THREADS {
            survives(&sandbox, &job(&sandbox, "bash", thread), |terminal| {
                killpg(terminal.foreground(), signal).unwrap()
            });
        }
    }
}

#[test]
fn a_job_in_the_background_stops_until_fg() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = job(&sandbox, "bash", "& wait; echo stopped $((0 + 1)); fg");
    terminal.wait_for("stopped 1");
    survives(&sandbox, &terminal, |terminal| {
        terminal.type_keys("\x1a");
        terminal.wait_for_row(SHELL_PROMPT);
        terminal.type_keys("bg; wait; echo stopped $((1 + 1))\r");
        terminal.wait_for("stopped 2");
    });
}

#[test]
fn a_process_that_ends_during_a_read_restores_the_terminal() {
    let Some(sandbox) = sandbox() else { return };
    type End = fn(&Terminal);
    let ends: [(&str, End, i32); 5] = [
        ("exit", send_news, 7),
        ("crash", send_news, 1),
        ("line", |terminal| terminal.signal(Signal::SIGTERM), 143),
        ("line", |terminal| terminal.signal(Signal::SIGINT), 130),
        ("line", |terminal| terminal.signal(Signal::SIGHUP), 129),
    ];
    for thread in BOTH_THREADS {
        for (name, end, status) in ends {
            let mut terminal = half_typed(&sandbox, &[name, thread]);
            end(&terminal);
            assert_eq!(terminal.finish().status, status);
            assert!(terminal.is_restored(), "after status {status} on the {thread} thread");
        }
    }
}

#[test]
fn a_signal_that_the_program_handles_ends_only_the_read() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        let terminal = half_typed(&sandbox, &["handled", thread]);
        terminal.signal(Signal::SIGTERM);
        assert_eq!(terminal.finish_with(""), "\"handled with 1 listener\"\nInterruptError: SIGTERM");
    }
}

#[test]
fn a_closed_window_ends_the_process() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        let mut terminal = half_typed(&sandbox, &["line", thread]);
        terminal.hang_up();
        let output = terminal.finish();
        assert!(output.status == 129 || output.stdout == "null\n", "{output:?}");
    }
}
