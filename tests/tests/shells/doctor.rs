//! What `doctor` says about the shell that it is typed at.

use editd_tests::{Sandbox, has_program};

use crate::rig::{Kind, Shell};

in_each_shell!(a_working_hook_is_fine);

fn verdict(shell: &Shell) -> String {
    shell.run("edclient doctor 2>&1 | grep '^[A-Za-z]* *shell '").concat()
}

fn a_working_hook_is_fine(kind: Kind) {
    let sandbox = Sandbox::new();
    assert_eq!(verdict(&Shell::start(&sandbox, kind)), "ok      shell    the hook is loaded in this shell");
}

#[test]
fn a_hook_that_records_nothing_is_explained() {
    let cases = [
        ("readonly PROMPT_COMMAND", "PROMPT_COMMAND is read-only"),
        ("readonly PS0=", "a PS0 that it may add to"),
        ("shopt -u promptvars", "shopt -s promptvars"),
    ];
    for (setting, cause) in cases {
        let sandbox = Sandbox::new();
        let shell = Shell::with(&sandbox, Kind::Bash, &[setting, &Kind::Bash.init("")]);
        assert_eq!(shell.rows(), ["go>"]);
        let verdict = verdict(&shell);
        assert!(
            verdict.starts_with("PROBLEM") && verdict.replace(' ', "").contains(&cause.replace(' ', "")),
            "{verdict}"
        );
    }
}

#[test]
fn a_shell_inside_a_hooked_one_is_not_taken_for_it() {
    for (command, name) in
        [("zsh -f", "zsh"), ("bash --norc", "bash")].into_iter().filter(|(_, name)| has_program(name))
    {
        let sandbox = Sandbox::new();
        let shell = Shell::start(&sandbox, Kind::Bash);
        shell.run(&format!("PS1='go> ' {command}"));
        assert!(verdict(&shell).contains(&format!("{name} is without the hook")), "{:?}", shell.rows());
    }
}
