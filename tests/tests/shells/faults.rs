//! A shell stays usable and quiet, whatever happens to editd.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use editd_sys::process;
use editd_tests::keys::{DOWN, UP};
use editd_tests::{Output, Sandbox, edclient, wait_until};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::rig::{CTRL_R, Kind, Shell, UNKNOWN, assert_recorded, helpers};

in_each_shell!(
    a_stopped_daemon_starts_again,
    a_hung_daemon_loses_nothing,
    an_uninstalled_editd_is_silent,
    a_killed_helper_is_replaced,
    a_suspended_helper_holds_nothing_up,
    a_restore_needs_no_new_shell,
    lost_entries_are_told_once,
    a_daemon_that_cannot_start_is_tried_less_and_less,
);

/// Through `cp`, since a file that this process had open for writing could still be busy in another test's child.
pub fn install(path: &Path) {
    Output::of(Command::new("cp").arg(edclient()).arg(path), b"").success();
}

fn signal_helper(sandbox: &Sandbox, signal: Signal, has_arrived: fn(u32) -> bool) {
    let [helper] = helpers(sandbox)[..] else { panic!("there is not one helper") };
    kill(Pid::from_raw(helper as i32), signal).unwrap();
    wait_until("the signal has arrived", || has_arrived(helper));
}

/// Commands run with no message, and the keys are the shell's own.
#[track_caller]
fn assert_usable(shell: &Shell) {
    for number in 0..5 {
        assert_eq!(shell.run(&format!("echo {number}")), [number.to_string()]);
    }
    for (key, line) in [(UP, "echo 4"), (UP, "echo 3"), (DOWN, "echo 4"), (DOWN, "")] {
        shell.press(key, line);
    }
    assert!(!shell.screen().contents().contains("editd"), "{:?}", shell.rows());
}

#[track_caller]
fn assert_own_search(shell: &Shell, kind: Kind) {
    shell.type_keys(CTRL_R);
    // Before 3.6 fish has no pager for its history, and recalls the newest line.
    let has_pager = || {
        Output::of(Command::new(kind.program()).args(["--no-config", "-c", "bind -f"]), b"")
            .stdout
            .contains("history-pager")
    };
    if kind == Kind::Fish && !has_pager() {
        shell.wait_for_row("go> echo 4");
    } else {
        shell.wait_for(kind.choose("reverse-i-search", "bck-i-search", "search:"));
    }
    assert!(!shell.screen().contents().contains("edclient:"));
}

fn a_stopped_daemon_starts_again(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = Shell::start(&sandbox, kind);
    shell.type_keys("cat\r");
    wait_until("it is recorded", || sandbox.history("shell") == ["cat"]);
    sandbox.run(&["daemon", "stop"]).success();
    shell.type_keys("\x04");
    shell.wait_for_prompt_below(0);
    assert_eq!(shell.run("false"), [""; 0]);
    wait_until("the daemon is back", || sandbox.daemon_pid().is_some());
    assert_recorded(&sandbox, &[("cat", 0), ("false", 1)]);
    sandbox.kill_daemon();
    sandbox.add("shell", &["theirs"]);
    sandbox.kill_daemon();
    shell.press(UP, "theirs");
}

fn a_hung_daemon_loses_nothing(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.add("shell", &["theirs"]);
    let mut shell = Shell::start(&sandbox, kind);
    let daemon = sandbox.signal_daemon(Signal::SIGSTOP);
    wait_until("the daemon is stopped", || process::is_stopped(daemon));
    assert_usable(&shell);
    assert_eq!(sandbox.processes().len(), ["shell", "helper", "daemon"].len());
    assert_own_search(&shell, kind);
    shell.hang_up();
    wait_until("the helper has ended", || helpers(&sandbox).is_empty());
    sandbox.signal_daemon(Signal::SIGCONT);
    wait_until("the commands are there", || sandbox.history("shell").len() == 6);
    assert_eq!(sandbox.history("shell")[1..], ["echo 0", "echo 1", "echo 2", "echo 3", "echo 4"]);
}

fn an_uninstalled_editd_is_silent(kind: Kind) {
    let sandbox = Sandbox::new();
    let copy = sandbox.home().join("edclient");
    install(&copy);
    let path = kind.choose("PATH=/usr/bin:/bin", "PATH=/usr/bin:/bin", "set PATH /usr/bin /bin");
    let shell = Shell::with(&sandbox, kind, &[&kind.load(&format!("./edclient init {}", kind.name())), path]);
    fs::remove_file(copy).unwrap();
    assert_usable(&shell);
    signal_helper(&sandbox, Signal::SIGKILL, process::has_ended);
    assert_usable(&shell);
    assert_own_search(&shell, kind);
}

fn a_killed_helper_is_replaced(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = Shell::start(&sandbox, kind);
    signal_helper(&sandbox, Signal::SIGKILL, process::has_ended);
    assert_eq!(shell.run("true"), [""; 0]);
    wait_until("it is recorded", || sandbox.history("shell") == ["true"]);
    assert_eq!(shell.run("false"), [""; 0]);
    wait_until("one helper is left", || helpers(&sandbox).len() == 1);
    assert_recorded(&sandbox, &[("true", kind.choose(UNKNOWN, 0, 0)), ("false", 1)]);
}

fn a_suspended_helper_holds_nothing_up(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = Shell::start(&sandbox, kind);
    signal_helper(&sandbox, Signal::SIGSTOP, process::is_stopped);
    assert_usable(&shell);
    assert_eq!(helpers(&sandbox).len(), 1);
}

fn lost_entries_are_told_once(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.script("seq -f 'echo %g' 5000 >old; edclient history import -H shell --format plain old").success();
    sandbox.run(&["daemon", "stop"]).success();
    let database = File::options().write(true).open(sandbox.data_dir().join("history.db")).unwrap();
    database.set_len(database.metadata().unwrap().len() / 2).unwrap();
    let shell = Shell::start(&sandbox, kind);
    shell.run("true");
    let warnings = || shell.rows().iter().filter(|row| row.starts_with("editd: ")).count();
    // The key waits for the daemon's answers, and the warning comes before them.
    shell.press(UP, "true");
    shell.press(DOWN, "");
    shell.run("");
    shell.run("");
    assert_eq!(warnings(), 1, "{:?}", shell.rows());
    shell.run("false");
    wait_until("that is recorded", || sandbox.history("shell").last().is_some_and(|last| last == "false"));
    shell.run("");
    assert_eq!(warnings(), 1, "{:?}", shell.rows());
    assert_eq!(sandbox.run(&["history", "list", "-H", "shell"]).stderr, "");
}

fn a_daemon_that_cannot_start_is_tried_less_and_less(kind: Kind) {
    let sandbox = Sandbox::new();
    let copy = sandbox.home().join("edclient");
    install(&copy);
    let shell = Shell::with(&sandbox, kind, &[&kind.load(&format!("./edclient init {}", kind.name()))]);
    sandbox.script(r"rm edclient; printf '#!/bin/sh\necho >>~/starts; exit 3' >edclient; chmod +x edclient").success();
    let began = Instant::now();
    for _ in 0..15 {
        shell.run("true");
    }
    let starts = || fs::read(sandbox.home().join("starts")).unwrap_or_default().len();
    wait_until("it has been tried", || starts() > 0);
    // The pause starts at 50 ms, and doubles.
    assert!(starts() as f64 <= 2.0 + (began.elapsed().as_secs_f64() * 20.0 + 1.0).log2(), "{} starts", starts());
    sandbox.run(&["daemon", "start"]).success();
    shell.run("false");
    wait_until("no command is lost", || sandbox.history("shell").len() == 16);
}

fn a_restore_needs_no_new_shell(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.add("shell", &["kept"]);
    sandbox.run(&["history", "backup", "copy"]).success();
    sandbox.add("shell", &["dropped"]);
    let shell = Shell::start(&sandbox, kind);
    shell.press(UP, "dropped");
    shell.press(DOWN, "");
    sandbox.run(&["history", "restore", "copy", "--yes"]).success();
    shell.press(UP, "kept");
    shell.press(DOWN, "");
    shell.run("edclient history restore copy --yes");
    assert_eq!(shell.run("false"), [""; 0]);
    assert_recorded(&sandbox, &[("kept", UNKNOWN), ("false", 1)]);
}
