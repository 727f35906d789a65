//! Signals and job control: on the main thread, under asyncio, and on a thread that can set no handler.

use editd_sys::process::{has_ended, is_stopped};
use editd_tests::{PROMPT, SHELL_PROMPT, Terminal, wait_until};
use nix::sys::signal::{Signal, killpg};

use crate::{PYTHON, Stage, in_both_modes, sdk, with_python};

const EVERY_KIND: [&str; 3] = ["line", "async_line", "off_main_thread"];

/// Types a command line that runs a scenario, and then `ending`, into bash.
fn in_shell(stage: &Stage, name: &str, ending: &str) -> Terminal {
    let (sdk, mode) = (sdk().display().to_string(), stage.mode.join(" "));
    let script = format!("PYTHONPATH='{sdk}' exec '{}' '{sdk}/tests/scenarios.py' {name} {mode}", *PYTHON);
    stage.sandbox.write("job", script);
    let terminal = stage.sandbox.shell("bash");
    terminal.type_keys(format!("sh job{ending}\r"));
    terminal
}

fn stop_and_continue(stage: &Stage, name: &str, stop: impl Fn(&Terminal)) {
    let terminal = in_shell(stage, name, "");
    terminal.wait_for_prompt(PROMPT);
    terminal.type_keys("ab");
    terminal.wait_for_row("ready> ab");
    stop(&terminal);
    terminal.wait_for_prompt(SHELL_PROMPT);
    terminal.type_keys("echo $((6 * 7))th\r");
    terminal.wait_for("42th");
    terminal.wait_for_prompt(SHELL_PROMPT);
    terminal.type_keys("fg\r");
    terminal.wait_for_prompt("ready> ab");
    terminal.type_keys("c\r");
    terminal.wait_for("'abc'");
}

#[test]
fn ctrl_z_gives_the_shell_its_keys_and_fg_redraws() {
    in_both_modes(|stage| {
        EVERY_KIND.iter().for_each(|name| stop_and_continue(stage, name, |terminal| terminal.type_keys("\x1a")));
    });
}

#[test]
fn a_stop_from_outside_is_survived() {
    in_both_modes(|stage| {
        let stops = [("line", Signal::SIGTSTP), ("line", Signal::SIGSTOP), ("off_main_thread", Signal::SIGSTOP)];
        for (name, signal) in stops {
            stop_and_continue(stage, name, |terminal| killpg(terminal.foreground(), signal).unwrap());
        }
    });
}

#[test]
fn a_background_job_waits_for_fg_and_can_be_killed() {
    in_both_modes(|stage| {
        for is_killed in [false, true] {
            let file = stage.sandbox.write("pid", "");
            let terminal = in_shell(stage, "line", " & echo $! >pid");
            let pid = || std::fs::read_to_string(&file).unwrap().trim().parse().ok();
            wait_until("the job has stopped", || pid().is_some_and(is_stopped));
            assert!(!terminal.screen().contents().contains(PROMPT));
            terminal.type_keys("until jobs | grep Stopped; do :; done\r");
            if is_killed {
                terminal.type_keys("kill %1\r");
                wait_until("the job has ended", || pid().is_some_and(has_ended));
            } else {
                terminal.type_keys("fg\r");
                terminal.wait_for_prompt(PROMPT);
                terminal.type_keys("late\r");
                terminal.wait_for("'late'");
            }
        }
    });
}

#[test]
fn a_resize_redraws_with_no_key_pressed() {
    in_both_modes(|stage| {
        for name in EVERY_KIND.into_iter().chain(["own_handlers"]) {
            let terminal = stage.start(name);
            terminal.type_keys("0123456789abcdefghij");
            terminal.wait_for_row("j");
            terminal.resize(24, 20);
            terminal.wait_for_rows(&["ready> 0123456789abc", "defghij"]);
        }
    });
}

#[test]
fn a_fatal_signal_restores_the_terminal_first() {
    in_both_modes(|stage| {
        for (name, signal) in [("line", Signal::SIGTERM), ("async_line", Signal::SIGHUP)] {
            let mut terminal = stage.start(name);
            terminal.signal(signal);
            assert_eq!(terminal.finish().status, 128 + signal as i32);
            assert!(terminal.is_restored());
        }
        let terminal = stage.start("line");
        terminal.signal(Signal::SIGINT);
        assert_eq!(terminal.finish_with(""), "KeyboardInterrupt");
    });
}

#[test]
fn a_fatal_signal_does_not_wait_for_a_callback() {
    in_both_modes(|stage| {
        let mut terminal = stage.start("stuck_validator");
        terminal.type_keys("\r");
        wait_until("the validator runs", || stage.sandbox.home().join("stuck").exists());
        terminal.signal(Signal::SIGTERM);
        assert_eq!(terminal.finish().status, 128 + Signal::SIGTERM as i32);
        assert!(terminal.is_restored());
    });
}

#[test]
fn the_programs_own_handlers_stay_in_place() {
    in_both_modes(|stage| {
        let terminal = stage.start("own_handlers");
        terminal.signal(Signal::SIGTERM);
        terminal.wait_for_rows(&["handled", "ready>"]);
        assert_eq!(terminal.finish_with("on\r"), "'on'");
    });
}

#[test]
fn a_forked_child_leaves_the_read_alone() {
    in_both_modes(|stage| assert_eq!(stage.play("forking", "\x0f!\r"), "'-15!'"));
}

#[test]
fn a_closed_window_ends_the_program() {
    in_both_modes(|stage| {
        let mut terminal = stage.start("line");
        terminal.hang_up();
        let output = terminal.finish();
        assert!(output.status == 128 + Signal::SIGHUP as i32 || output.stdout == "EOFError\n", "{output:?}");
    });
}

#[test]
fn the_helper_process_is_no_child_and_holds_no_output_open() {
    with_python(|stage| {
        let mut command = stage.sandbox.command("sh");
        let script = r#""$@" | { cat; echo closed; touch exit; }"#;
        command.args(["-c", script, "sh", &PYTHON]).args(stage.scenario("unnoticed").get_args());
        let mut terminal = Terminal::at_prompt(command.env("PYTHONPATH", sdk()), PROMPT);
        terminal.type_keys("a\r");
        assert_eq!(terminal.line(), "a ChildProcessError\nclosed");
        wait_until("only the daemon is left", || stage.sandbox.processes().len() == 1);
    });
}
