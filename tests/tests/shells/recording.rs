//! What reaches the history, and what the shell must not notice.

use std::os::unix::fs::symlink;

use editd_tests::keys::{DOWN, UP};
use editd_tests::{Output, Sandbox, edclient, wait_until};

use crate::rig::{Kind, Shell, assert_recorded, helpers};

const SEVEN: &str = "sh -c 'exit 7'";

in_each_shell!(
    a_command_has_its_directory_status_and_duration,
    a_command_is_visible_while_it_runs,
    text_arrives_as_typed,
    prompt_functions_see_the_status,
    loading_twice_records_once,
    a_leading_space_is_honoured,
    the_shell_keeps_its_state,
    a_deleted_secret_is_nowhere,
    the_helper_ends_with_the_shell,
    a_script_gets_nothing,
    the_executable_may_be_anywhere,
);

fn a_command_has_its_directory_status_and_duration(kind: Kind) {
    let sandbox = Sandbox::new();
    let folder = sandbox.write("a b/file", "").with_file_name("");
    let shell = Shell::start(&sandbox, kind);
    for command in ["cd 'a b'", "", SEVEN, "", "sleep 0.1"] {
        assert_eq!(shell.run(command), [""; 0]);
    }
    assert_recorded(&sandbox, &[("cd 'a b'", 0), (SEVEN, 7), ("sleep 0.1", 0)]);
    let entries = sandbox.entries("shell");
    assert_eq!(entries[0]["cwd"].as_str(), sandbox.home().to_str());
    assert_eq!(entries[1]["cwd"].as_str(), folder.components().as_path().to_str());
    assert!(entries[2]["duration_ms"].as_u64() >= Some(100));
}

fn a_command_is_visible_while_it_runs(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = Shell::start(&sandbox, kind);
    // A DEBUG trap would not see a subshell start.
    let command = if kind == Kind::Fish { "sh -c 'echo re''ady; exec cat'" } else { "(echo re''ady; exec cat)" };
    shell.type_keys(format!("{command}\r"));
    shell.wait_for("ready");
    wait_until("the command is there", || sandbox.history("shell") == [command]);
    assert!(sandbox.entries("shell")[0]["exit"].is_null());
    shell.type_keys("\x03");
    assert_recorded(&sandbox, &[(command, 130)]);
}

fn text_arrives_as_typed(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = Shell::start(&sandbox, kind);
    let odd = r"true 日本語 é '%s\0 \\ $(x) text=*' -n";
    shell.run("true 'one\r two\rthree'");
    shell.run(odd);
    let end = kind.choose("do true; done", "do true; done", "true; end");
    shell.run(&format!("for i in 1 2\r{end}"));
    let joined = format!("for i in 1 2{}{end}", kind.choose("; ", "\n", "\n"));
    assert_recorded(&sandbox, &[("true 'one\n two\nthree'", 0), (odd, 0), (&joined, 0)]);
}

fn prompt_functions_see_the_status(kind: Kind) {
    let theirs = kind.choose(
        "saw() { echo \"saw $?\"; }; PROMPT_COMMAND=saw",
        "saw() { echo \"saw $?\" }; precmd_functions+=(saw)",
        "function fish_prompt; echo \"saw $status\"; echo 'go> '; end",
    );
    let ours = kind.init("");
    for lines in [[theirs, &ours], [&ours, theirs]] {
        let sandbox = Sandbox::new();
        assert_eq!(Shell::with(&sandbox, kind, &lines).run(SEVEN), ["saw 7"]);
        assert_recorded(&sandbox, &[(SEVEN, 7)]);
    }
}

fn loading_twice_records_once(kind: Kind) {
    let (sandbox, init) = (Sandbox::new(), kind.init(""));
    let shell = Shell::with(&sandbox, kind, &[&init, &init]);
    assert_eq!(shell.rows(), ["go>"]);
    for command in ["true", &init, SEVEN] {
        assert_eq!(shell.run(command), [""; 0]);
    }
    assert_recorded(&sandbox, &[("true", 0), (&init, 0), (SEVEN, 7)]);
    assert_eq!(helpers(&sandbox).len(), 1);
}

fn a_leading_space_is_honoured(kind: Kind) {
    let sandbox = Sandbox::new();
    // The shell's setting must count by itself.
    sandbox.write(".config/editd/config.toml", "[history]\nignore_space = false\n");
    let setting = kind.choose("HISTCONTROL=ignorespace", "setopt hist_ignore_space", "");
    let shell = Shell::with(&sandbox, kind, &[setting, &kind.init("")]);
    let show = kind.choose("echo $HISTCONTROL", "echo $options[histignorespace]", "echo always");
    for command in [" false first", "true", " false hidden", ""] {
        shell.run(command);
    }
    assert_eq!(shell.run(show), [kind.choose("ignorespace", "on", "always")]);
    assert_recorded(&sandbox, &[("true", 0), (show, 0)]);
}

fn the_shell_keeps_its_state(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = Shell::start(&sandbox, kind);
    let show = kind.choose("echo $? ${PIPESTATUS[@]}", "echo $? $pipestatus", "echo $status $pipestatus");
    shell.run(&format!("false | {SEVEN}"));
    // Keys run the hook's code too.
    shell.press(UP, &format!("false | {SEVEN}"));
    shell.press(DOWN, "");
    assert_eq!(shell.run(show), ["7 1 7"]);
    assert_eq!(shell.run(kind.choose("echo 0$!", "echo $!", "echo \"0$last_pid\"")), ["0"]);
    assert_eq!(shell.run(kind.choose("jobs; wait", "jobs; wait", "jobs --query; and echo some; wait")), [""; 0]);
    let descriptors = "sh -c 'ls /proc/$$/fd'";
    assert_eq!(shell.run(descriptors), Shell::with(&sandbox, kind, &[]).run(descriptors));
    if kind != Kind::Fish {
        shell.run("true last");
        shell.press(UP, "true last");
        shell.press(DOWN, "");
        assert_eq!(shell.run("echo $_"), ["last"]);
    }
}

fn a_deleted_secret_is_nowhere(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = Shell::start(&sandbox, kind);
    shell.run("true hunter2");
    assert_recorded(&sandbox, &[("true hunter2", 0)]);
    shell.run("edclient history delete -H shell --containing hunter2 --yes");
    shell.run("true");
    assert_recorded(&sandbox, &[("true", 0)]);
    for file in std::fs::read_dir(sandbox.data_dir()).unwrap() {
        let bytes = std::fs::read(file.unwrap().path()).unwrap_or_default();
        assert!(!bytes.windows(7).any(|bytes| bytes == b"hunter2"));
    }
}

fn the_helper_ends_with_the_shell(kind: Kind) {
    let sandbox = Sandbox::new();
    let mut shell = Shell::start(&sandbox, kind);
    let (first, replace) = (helpers(&sandbox), format!("exec {}", kind.program()));
    shell.run(&replace);
    wait_until("one new helper is left", || matches!(helpers(&sandbox)[..], [only] if [only] != first[..]));
    shell.type_keys("exit 5\r");
    assert_eq!(shell.finish().status, 5);
    wait_until("the helper has ended", || helpers(&sandbox).is_empty());
    wait_until("the last command is there", || sandbox.history("shell") == [&replace, "exit 5"]);
}

fn a_script_gets_nothing(kind: Kind) {
    let sandbox = Sandbox::new();
    let list = kind.choose("set", "set; functions", "set --names; functions --all");
    let script = format!("{}; true; {list}", kind.init(""));
    let output = Output::of(sandbox.command(kind.program()).args(["-c", &script]), b"");
    assert_eq!((output.status, output.stderr.as_str()), (0, ""));
    assert!(!output.stdout.contains("__editd"));
    assert_eq!(sandbox.processes(), [0; 0]);
}

fn the_executable_may_be_anywhere(kind: Kind) {
    let sandbox = Sandbox::new();
    let copy = sandbox.write("it's \\ $a @BIND_UP@ */file", "").with_file_name("edclient");
    crate::faults::install(&copy);
    symlink(&copy, sandbox.home().join("link")).unwrap();
    let shell = Shell::with(&sandbox, kind, &[&kind.load(&format!("./link init {}", kind.name()))]);
    shell.run("true");
    assert_recorded(&sandbox, &[("true", 0)]);
    assert_ne!(std::fs::read_link(format!("/proc/{}/exe", helpers(&sandbox)[0])).unwrap(), edclient());
}

#[test]
fn tracing_shows_only_the_command() {
    for kind in [Kind::Bash, Kind::Zsh].into_iter().filter(|kind| editd_tests::has_program(kind.name())) {
        let sandbox = Sandbox::new();
        let shell = Shell::with(&sandbox, kind, &[&kind.init(""), "PS4='+ '; set -x"]);
        assert_eq!(shell.run("true"), ["+ true"]);
    }
}

#[test]
fn giving_up_the_file_stops_the_recording() {
    let cases = [
        (Kind::Bash, "unset HISTFILE"),
        (Kind::Bash, "HISTFILE=/dev/null"),
        (Kind::Zsh, "unset HISTFILE"),
        (Kind::Zsh, "SAVEHIST=0"),
    ];
    for (kind, hide) in cases.into_iter().filter(|(kind, _)| editd_tests::has_program(kind.name())) {
        let (sandbox, keep) = (Sandbox::new(), "HISTFILE=~/file SAVEHIST=9");
        let shell = Shell::with(&sandbox, kind, &[keep, &kind.init("")]);
        for command in [hide, "true hidden", keep, "false"] {
            shell.run(command);
        }
        assert_recorded(&sandbox, &[(hide, 0), ("false", 1)]);
        Shell::with(&sandbox, kind, &[keep, &kind.init(""), hide]).run("true");
        assert_recorded(&sandbox, &[(hide, 0), ("false", 1), ("true", 0)]);
    }
}
