//! Job control, as with a shell's own `read`.

use editd_sys::process;
use editd_tests::{BOTH_MODES, PROMPT, SHELL_PROMPT, Sandbox, Terminal, has_program, wait_until};
use nix::sys::signal::{Signal, killpg};

/// A shell in which `edclient readline` has `ab` typed.
fn half_typed(sandbox: &Sandbox, shell: &str, mode: &[&str]) -> Terminal {
    let terminal = sandbox.shell(shell);
    terminal.type_keys(format!("edclient readline --no-history -p 'ready> ' {} >line\r", mode.join(" ")));
    terminal.wait_for_prompt(PROMPT);
    terminal.type_keys("ab");
    terminal.wait_for_row("ready> ab");
    terminal
}

/// The shell gets its own keys; after `fg` the line is redrawn and can be finished.
#[track_caller]
fn carries_on(sandbox: &Sandbox, terminal: &Terminal) {
    terminal.wait_for_row(SHELL_PROMPT);
    terminal.type_keys("echo $((6 * 7))\r");
    terminal.wait_for("42");
    terminal.type_keys("fg\r");
    terminal.wait_for_prompt("ready> ab");
    terminal.type_keys("c\r");
    terminal.wait_for_row(SHELL_PROMPT);
    assert_eq!(std::fs::read_to_string(sandbox.home().join("line")).unwrap(), "abc\n");
}

#[test]
fn ctrl_z_and_fg() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "dash", "zsh"].into_iter().filter(|shell| has_program(shell)) {
        for mode in BOTH_MODES {
            let terminal = half_typed(&sandbox, shell, mode);
            terminal.type_keys("\x1a");
            carries_on(&sandbox, &terminal);
        }
    }
}

#[test]
fn a_job_stopped_from_outside_takes_no_key_of_the_shell() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        for signal in [Signal::SIGSTOP, Signal::SIGTSTP] {
            let terminal = half_typed(&sandbox, "bash", mode);
            killpg(terminal.foreground(), signal).unwrap();
            carries_on(&sandbox, &terminal);
        }
    }
}

#[test]
fn a_job_continued_in_the_background_waits_for_fg() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let terminal = half_typed(&sandbox, "bash", mode);
        let job = terminal.foreground().as_raw() as u32;
        terminal.type_keys("\x1a");
        terminal.wait_for_row(SHELL_PROMPT);
        terminal.type_keys("bg; wait; echo stopped $((1 + 1)) times\r");
        terminal.wait_for("stopped 2 times");
        assert!(process::is_stopped(job));
        carries_on(&sandbox, &terminal);
    }
}

#[test]
fn a_job_started_in_the_background_stops_until_fg() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let terminal = sandbox.shell("bash");
        terminal.type_keys(format!("edclient readline -p ready'> ' -i ab {} >line & wait; jobs\r", mode.join(" ")));
        terminal.wait_for("Stopped");
        assert!(!terminal.screen().contents().contains(PROMPT));
        carries_on(&sandbox, &terminal);
    }
}

#[test]
fn ctrl_c_ends_the_whole_script() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let script = r#"name=$(edclient readline -p 'ready> ' "$@"); echo still running"#;
        let mut terminal = Terminal::at_prompt(sandbox.command("bash").args(["-c", script, "bash"]).args(mode), PROMPT);
        terminal.type_keys("\x03");
        let output = terminal.finish();
        assert_eq!((output.status, output.stdout.as_str()), (130, ""));
    }
}

#[test]
fn a_closed_window_ends_the_read_even_under_nohup() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        for (setup, status) in [("", 129), ("trap '' HUP;", 1)] {
            let script = format!(r#"{setup} exec edclient readline -p 'ready> ' "$@""#);
            let mut terminal =
                Terminal::at_prompt(sandbox.command("bash").args(["-c", &script, "bash"]).args(mode), PROMPT);
            terminal.hang_up();
            // The end of input can be seen before the signal comes.
            assert!([status, 1].contains(&terminal.finish().status));
        }
    }
    wait_until("no read is left", || sandbox.run(&["daemon", "status"]).success().contains("prompts: 0"));
}
