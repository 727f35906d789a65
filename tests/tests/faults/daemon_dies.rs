//! The daemon goes away while a line is being edited.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use editd_sys::terminal::bytes_waiting;
use editd_tests::{BOTH_MODES, PROMPT, SHELL_PROMPT, Sandbox, Terminal, edclient, wait_until};
use nix::sys::signal::{Signal, killpg};

use crate::support::*;

fn kill(sandbox: &Sandbox) {
    await_drafts(sandbox);
    sandbox.kill_daemon();
}

fn restart(sandbox: &Sandbox) {
    sandbox.run(&["daemon", "restart"]).success();
}

/// Runs `check` in both modes, with both ways of losing the daemon.
fn each_way(check: impl Fn(&Sandbox, &[&str], fn(&Sandbox))) {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        for lose in [kill, restart] {
            check(&sandbox, &[mode, &["--no-suggest"]].concat(), lose);
        }
    }
}

#[test]
fn text_cursor_and_one_prompt_are_kept() {
    each_way(|sandbox, mode, lose| {
        let mut terminal = typed(sandbox, mode, "git cmmit 日本");
        terminal.type_keys(LEFT.repeat(7));
        terminal.wait_for_row("git c");
        lose(sandbox);
        terminal.type_keys("o");
        terminal.wait_for_rows(&["ready> git commit 日本"]);
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), "git commit 日本");
        assert!(terminal.is_restored());
    });
}

#[test]
fn a_wrapped_line_is_drawn_over_itself_and_nothing_above_it() {
    each_way(|sandbox, mode, lose| {
        let script = r#"echo above >&2; exec edclient readline -p $'first row\nready> ' "$@""#;
        let mut terminal = Terminal::spawn(sandbox.command("bash").args(["-c", script, "bash"]).args(mode));
        terminal.wait_for_prompt(PROMPT);
        terminal.type_keys(format!("{}end{}", "x".repeat(160), LEFT.repeat(20)));
        terminal.wait_until("the cursor is back", |screen| screen.cursor_position() == (3, 70));
        lose(sandbox);
        terminal.type_keys("Y");
        let line = format!("{}Y{}end", "x".repeat(143), "x".repeat(17));
        terminal.wait_for_rows(&[
            "above",
            "first row",
            &format!("ready> {}", &line[..73]),
            &line[73..153],
            &line[153..],
        ]);
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), line);
    });
}

#[test]
fn a_line_of_several_rows_is_kept() {
    each_way(|sandbox, mode, lose| {
        let mut terminal = sandbox.readline(&[mode, &["--argv", "--format", "json"]].concat());
        terminal.type_keys("say 'one\rtwo");
        terminal.wait_for_row("> two");
        lose(sandbox);
        terminal.type_keys("'");
        terminal.wait_for_rows(&["ready> say 'one", "> two'"]);
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), r#"["say","one\ntwo"]"#);
    });
}

#[test]
fn vi_command_mode_and_editrc_are_kept() {
    each_way(|sandbox, mode, lose| {
        sandbox.write(".editrc", "bind -v\nbind -a Q ed-delete-next-char\n");
        let mut terminal = typed(sandbox, mode, "one two");
        terminal.type_keys("\x1bb");
        terminal.wait_for_row("one ");
        lose(sandbox);
        terminal.type_keys("Qx\r");
        assert_eq!(terminal.line(), "one o");
    });
}

#[test]
fn a_secret_is_asked_for_again() {
    each_way(|sandbox, mode, lose| {
        let mut terminal = sandbox.readline(&[mode, &["--secret"]].concat());
        terminal.type_keys("hunt\x0c");
        terminal.wait_until("the keys are read", |_| terminal.bytes().windows(3).any(|bytes| bytes == b"[2J"));
        lose(sandbox);
        terminal.wait_for("type it again");
        assert_eq!(
            [shown(&terminal).matches(PROMPT.trim()).count(), shown(&terminal).matches("again").count()],
            [1, 1]
        );
        terminal.type_keys("hunter2\r");
        assert_eq!(terminal.line(), "hunter2");
        assert!(!String::from_utf8_lossy(&terminal.bytes()).contains("hunt") && terminal.is_restored());
    });
}

#[test]
fn a_suspended_read_carries_on_below_the_shells_output() {
    each_way(|sandbox, mode, lose| {
        for stop in [Signal::SIGTSTP, Signal::SIGSTOP] {
            let terminal = sandbox.shell("bash");
            terminal.type_keys(format!("edclient readline -p $'top\\nready> ' {} >line\r", mode.join(" ")));
            type_and_see(&terminal, "half");
            await_drafts(sandbox);
            killpg(terminal.foreground(), stop).unwrap();
            terminal.wait_for_prompt(SHELL_PROMPT);
            lose(sandbox);
            terminal.type_keys("clear; echo kept; fg >/dev/null\r");
            terminal.wait_for_rows(&["kept", "top", "ready> half"]);
            terminal.type_keys(" more\r");
            terminal.wait_for_row(SHELL_PROMPT);
            assert_eq!(fs::read_to_string(sandbox.home().join("line")).unwrap(), "half more\n");
        }
    });
}

/// Types `abcde` and Enter; `cd` goes to a daemon that dies without reading it.
fn type_across_a_crash(sandbox: &Sandbox, terminal: &Terminal) {
    type_and_see(terminal, "ab");
    await_drafts(sandbox);
    let is_direct = daemon_files(sandbox).iter().any(|file| file.contains("/pts/"));
    freeze_daemon(sandbox);
    terminal.type_keys("cd");
    // A relay client must have taken one at least.
    wait_until("the keys are on their way", || (bytes_waiting(terminal.slave()).unwrap() == 2) == is_direct);
    sandbox.kill_daemon();
    terminal.type_keys("e\r");
}

#[test]
fn keys_that_the_daemon_never_read_go_to_the_next() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        let mut terminal = sandbox.readline(mode);
        type_across_a_crash(&sandbox, &terminal);
        assert_eq!(terminal.line(), "abcde");
    }
    in_python_and_node(|sandbox, command| {
        let mut terminal = Terminal::spawn(command);
        type_across_a_crash(sandbox, &terminal);
        terminal.type_keys("next\r");
        assert_eq!(terminal.line(), "abcde\nnext");
    });
}

#[test]
fn what_was_written_in_the_external_editor_is_kept() {
    let sandbox = Sandbox::new();
    let editor = sandbox.write("editor", "#!/bin/sh\nedclient daemon stop\necho 'long work' >\"$1\"\n");
    fs::set_permissions(&editor, fs::Permissions::from_mode(0o700)).unwrap();
    for mode in BOTH_MODES {
        let mut command = sandbox.edclient(&["readline", "-p", PROMPT, "--mode", "vi", "--no-history"]);
        let mut terminal = Terminal::spawn(command.args(mode).env("EDITOR", &editor));
        type_and_see(&terminal, "draft");
        terminal.type_keys("\x1bv");
        terminal.wait_for("ready> long work");
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), "long work");
        assert!(terminal.is_restored());
    }
}

#[test]
fn twenty_prompts_share_the_next_daemon() {
    let sandbox = Sandbox::new();
    let open = |index: usize| typed(&sandbox, BOTH_MODES[index % 2], &format!("line {index}."));
    let mut terminals: Vec<_> = (0..20).map(open).collect();
    kill(&sandbox);
    wait_until("all are back", || status(&sandbox).reads == 20);
    for (index, terminal) in terminals.iter_mut().enumerate() {
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), format!("line {index}."));
    }
    assert_eq!(sandbox.history("default").len(), 20);
}

/// A prompt whose `edclient` is a copy that the test may replace, and is not on `PATH`.
fn installed_prompt(sandbox: &Sandbox, mode: &[&str]) -> Terminal {
    sandbox.script(&format!("mkdir -p bin && install {:?} bin/edclient", edclient())).success();
    let mut command = sandbox.command(sandbox.home().join("bin/edclient"));
    let terminal = Terminal::spawn(command.env("PATH", "/nonexistent").args(["readline", "-p", PROMPT]).args(mode));
    type_and_see(&terminal, "half");
    terminal
}

#[test]
fn after_an_upgrade_the_new_executable_is_the_daemon() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        let mut terminal = installed_prompt(&sandbox, mode);
        sandbox.script("cp bin/edclient bin/new && mv bin/new bin/edclient && edclient daemon stop").success();
        terminal.type_keys(" more\r");
        assert_eq!(terminal.line(), "half more");
        let running = fs::read_link(format!("/proc/{}/exe", sandbox.daemon_pid().unwrap())).unwrap();
        assert_eq!(running, sandbox.home().join("bin/edclient"));
    }
}

#[test]
fn when_no_daemon_can_start_the_terminal_is_restored_and_the_error_says_why() {
    let obstacles = [("rm bin/edclient", "is not on PATH"), ("rm socket && mkdir socket", "is not a socket")];
    for mode in BOTH_MODES {
        for (obstacle, cause) in obstacles {
            let sandbox = Sandbox::new();
            let mut terminal = installed_prompt(&sandbox, mode);
            sandbox.script(obstacle).success();
            sandbox.kill_daemon();
            assert_eq!(terminal.finish().status, 3);
            assert_eq!(terminal.rows()[0], "ready> half");
            assert_mentions(&shown(&terminal), &["\nedclient: ", cause]);
            assert!(terminal.is_restored());
        }
    }
}

#[test]
fn the_time_limit_outlasts_the_daemon() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = Terminal::spawn(sandbox.edclient(&["readline", "-p", PROMPT, "-t", "1"]).args(mode));
        terminal.wait_for(PROMPT.trim());
        sandbox.kill_daemon();
        assert_eq!(terminal.finish().status, 124);
        assert!(terminal.is_restored());
    }
}

/// Leaves a paste of many rows open, at the daemon's full speed.
fn begin_paste(sandbox: &Sandbox, terminal: &Terminal) {
    terminal.type_keys(format!("\x1b[200~{}", "row\r".repeat(50_000)));
    wait_until("it is taken", || bytes_waiting(terminal.slave()).unwrap() == 0);
    await_drafts(sandbox);
}

fn paste_across(sandbox: &Sandbox, terminal: &Terminal, lose: fn(&Sandbox)) {
    type_and_see(terminal, "kept");
    begin_paste(sandbox, terminal);
    lose(sandbox);
    terminal.type_keys("one\rtwo\r\x1b[201~");
    terminal.wait_for("paste it again");
    terminal.type_keys("!\r");
}

#[test]
fn a_newline_in_the_rest_of_a_paste_ends_no_line() {
    each_way(|sandbox, mode, lose| {
        let mut terminal = sandbox.readline(mode);
        paste_across(sandbox, &terminal, lose);
        assert_eq!(terminal.line(), "kept!");
        assert!(terminal.is_restored());
    });
    in_python_and_node(|sandbox, command| {
        let mut terminal = Terminal::spawn(command);
        paste_across(sandbox, &terminal, kill);
        terminal.type_keys("next\r");
        assert_eq!(terminal.line(), "kept!\nnext");
    });
}

#[test]
fn the_terminal_is_restored_when_the_last_daemon_dies_in_a_paste() {
    let check = |sandbox: &Sandbox, command: &mut Command| {
        let mut terminal = Terminal::at_prompt(command, PROMPT);
        begin_paste(sandbox, &terminal);
        sandbox.script("rm socket && mkdir socket").success();
        sandbox.kill_daemon();
        assert_ne!(terminal.finish().status, 0);
        assert!(terminal.is_restored());
    };
    let sandbox = Sandbox::new();
    check(&sandbox, &mut sandbox.edclient(&["readline", "-p", PROMPT]));
    in_python_and_node(check);
}
