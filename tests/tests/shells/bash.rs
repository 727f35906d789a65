//! bash's own settings, and the other users of its hooks.

use std::fs;

use editd_tests::keys::UP;
use editd_tests::{Output, Sandbox, has_program};

use crate::rig::{Kind, Shell, UNKNOWN, assert_keys_and_recording_work, assert_recorded};

const INIT: &str = "eval \"$(edclient init bash)\"";
const SEVEN: &str = "sh -c 'exit 7'";

fn bash(lines: &[&str]) -> (Shell, Sandbox) {
    let sandbox = Sandbox::new();
    (Shell::with(&sandbox, Kind::Bash, lines), sandbox)
}

#[test]
fn the_script_passes_shellcheck() {
    if has_program("shellcheck") {
        assert_eq!(Sandbox::new().script("edclient init bash | shellcheck -"), Output::default());
    }
}

#[test]
fn any_prompt_command_works() {
    let saw = "saw() { echo \"saw $? ${PIPESTATUS[*]}\"; }";
    let orders: [&[&str]; 7] = [
        &["PROMPT_COMMAND='saw;'", INIT],
        &["PROMPT_COMMAND=(: saw)", INIT],
        &["PROMPT_COMMAND=''", INIT, "PROMPT_COMMAND=\"$PROMPT_COMMAND; saw\""],
        &[INIT, "PROMPT_COMMAND=\"saw; $PROMPT_COMMAND\""],
        &[INIT, "PROMPT_COMMAND+=$'\\nsaw'"],
        &[INIT, "PROMPT_COMMAND+=(saw)"],
        &[INIT, "PROMPT_COMMAND='saw; PS0='"],
    ];
    for lines in orders {
        let (shell, sandbox) = bash(&[&[saw], lines].concat());
        let command = format!("false | {SEVEN}");
        assert_eq!(shell.run(&command), ["saw 7 1 7"], "{lines:?}");
        assert_eq!(shell.rows().len(), 4, "{:?}", shell.rows());
        assert_recorded(&sandbox, &[(&command, 7)]);
    }
}

#[test]
fn a_repeat_is_recorded_and_a_hidden_command_is_not() {
    let all = [("true a", 0), ("true b", 0), ("true b", 0), ("true a", 0), ("history", 0), ("history", 0)];
    let settings = [
        ("HISTCONTROL=ignoreboth", &all[..]),
        ("HISTCONTROL=ignorespace:erasedups", &all),
        ("HISTCONTROL=ignoreboth:erasedups", &all),
        ("HISTCONTROL=ignoredups HISTIGNORE=' *'", &all),
        ("HISTIGNORE='* b: *'", &[("true a", 0), ("true a", 0), ("history", 0), ("history", 0)]),
    ];
    for (setting, wanted) in settings {
        let lines = [setting, "PROMPT_COMMAND='history -a'"];
        let shells = [bash(&lines), bash(&[&lines[..], &[INIT]].concat())];
        for command in
            ["true a", "true b", "true b", " true b", "", " echo $HISTCONTROL", "true a", "history", "history"]
        {
            assert_eq!(shells[0].0.run(command), shells[1].0.run(command), "{setting}");
        }
        assert_recorded(&shells[1].1, wanted);
        let [bare, hooked] =
            shells.map(|(_, sandbox)| fs::read_to_string(sandbox.home().join(".bash_history")).unwrap());
        assert_eq!(bare, hooked, "{setting}");
    }
}

#[test]
fn a_repeat_after_another_terminals_command_is_the_newest() {
    let (shell, sandbox) = bash(&["HISTCONTROL=ignoreboth", INIT]);
    shell.run("true make");
    assert_recorded(&sandbox, &[("true make", 0)]);
    sandbox.add("shell", &["ls"]);
    shell.run("true make");
    shell.press(UP, "true make");
    shell.press(UP, "ls");
    assert_recorded(&sandbox, &[("true make", 0), ("ls", UNKNOWN), ("true make", 0)]);
}

#[test]
fn a_command_from_an_editor_or_fc_is_recorded_as_it_ran() {
    for setting in ["", "HISTCONTROL=ignoreboth; PROMPT_COMMAND='history -a; history -c; history -r'"] {
        let (shell, sandbox) = bash(&[setting, "EDITOR='sed -i s/a/b/'; alias r='fc -s'", INIT]);
        for keys in ["true a", "fc", "r b=c", "fc -s"] {
            shell.run(keys);
        }
        let mut wanted = vec![("true a", 0), ("true b", 0), ("true c", 0), ("true c", 0)];
        assert_recorded(&sandbox, &wanted);
        shell.type_keys("echo a1\x18\x05");
        shell.wait_for("b1\ngo>");
        shell.run("set -o vi");
        shell.type_keys("echo a2\x1bv");
        shell.wait_for("b2\ngo>");
        shell.run("false");
        wanted.extend([("echo b1", UNKNOWN), ("set -o vi", 0), ("echo b2", UNKNOWN), ("false", 1)]);
        assert_recorded(&sandbox, &wanted);
    }
}

#[test]
fn lines_that_bash_reads_from_its_file_are_not_recorded_again() {
    let reload = "history -a; history -c; history -r";
    let (before, after) = (format!("PROMPT_COMMAND='{reload}'"), format!("PROMPT_COMMAND+=('{reload}')"));
    for lines in [[&before, INIT], [INIT, &after]] {
        let (first, sandbox) = bash(&[&["HISTCONTROL=ignorespace"], &lines[..]].concat());
        let second = Shell::with(&sandbox, Kind::Bash, &[&["HISTCONTROL=ignorespace"], &lines[..]].concat());
        first.run("sh -c 'exit 2'");
        let mut wanted = vec![("sh -c 'exit 2'", 2)];
        for theirs in [("true", 0), ("# note", UNKNOWN), ("echo )", 2)] {
            second.run(theirs.0);
            wanted.push(theirs);
            assert_recorded(&sandbox, &wanted);
            first.run("");
            first.run(" sh -c 'exit 2'");
        }
        first.run("false");
        wanted.push(("false", 1));
        assert_recorded(&sandbox, &wanted);
    }
}

#[test]
fn nothing_is_recorded_while_the_history_is_off() {
    let (shell, sandbox) = bash(&[INIT]);
    for command in ["set +o history", "false", "set -o history", "true"] {
        shell.run(command);
    }
    assert_recorded(&sandbox, &[("set +o history", 0), ("true", 0)]);
}

#[test]
fn time_stamps_are_not_part_of_a_command() {
    for setting in ["HISTTIMEFORMAT='%F %T '", "readonly HISTTIMEFORMAT='%F (%T) '"] {
        let (shell, sandbox) = bash(&[setting, INIT]);
        assert_eq!(shell.run("true"), [""; 0]);
        assert_recorded(&sandbox, &[("true", 0)]);
    }
}

#[test]
fn documents_pastes_comments_and_mistakes_are_recorded() {
    let (shell, sandbox) = bash(&[INIT]);
    for keys in ["cat <<E\r one\rE", "\x1b[200~false\rtrue\x1b[201~", "# note", "echo )", "", "true"] {
        shell.run(keys);
    }
    let wanted = [("cat <<E\n one\nE", 0), ("false", 1), ("true", 0), ("# note", UNKNOWN), ("echo )", 2), ("true", 0)];
    assert_recorded(&sandbox, &wanted);
}

#[test]
fn strict_settings_survive() {
    let strict = "set -euaC -o pipefail; shopt -s nocasematch failglob; IFS=0; \
                  alias history=no printf=no read=no local=no builtin=no return=no if=no :=no; shopt -u interactive_comments";
    for lines in [[strict, INIT], [INIT, strict]] {
        let (shell, sandbox) = bash(&lines);
        assert_keys_and_recording_work(&shell, &sandbox);
    }
}

#[test]
fn a_debug_trap_is_left_alone() {
    let trap = "set -T; trap '[[ $BASH_COMMAND != true* ]] || echo \"trapped $BASH_COMMAND\"' DEBUG";
    for lines in [[trap, INIT], [INIT, trap]] {
        let (shell, sandbox) = bash(&lines);
        assert_eq!(shell.run("true x"), ["trapped true x"]);
        assert_recorded(&sandbox, &[("true x", 0)]);
    }
}

/// The real one if `BASH_PREEXEC` names it; otherwise a model of how it takes over `PROMPT_COMMAND` and the trap.
#[test]
fn bash_preexec_works_before_and_after() {
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/shells/preexec-model.bash");
    let load = format!("source '{}'", std::env::var("BASH_PREEXEC").unwrap_or(model.into()));
    let hooks = "preexec() { echo \"before $1\"; }; precmd() { echo \"after $?\"; }";
    for (lines, typed) in [(&[&load, INIT][..], "true"), (&[INIT, &load], "true"), (&[&load], INIT)] {
        let (shell, sandbox) = bash(&[&[hooks], lines].concat());
        assert!(!shell.screen().contents().contains("before"), "{lines:?}");
        assert!(shell.run(typed).contains(&format!("before {typed}")), "{lines:?}");
        assert_eq!(shell.run(SEVEN), [format!("before {SEVEN}"), "after 7".into()], "{lines:?}");
        shell.press(UP, SEVEN);
        assert_eq!(shell.run(" x"), [format!("before {SEVEN} x"), "after 7".into()], "{lines:?}");
        let wanted = [("true", 0), (SEVEN, 7), (&format!("{SEVEN} x"), 7)];
        assert_recorded(&sandbox, &wanted[usize::from(typed == INIT)..]);
    }
}
