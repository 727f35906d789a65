//! The commands that the hook stands in front of: `edclient` itself, and those of `--programs`.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use editd_tests::{Sandbox, edclient};

use crate::rig::{Kind, Shell};

in_each_shell!(typed_history_commands_mean_the_shells_and_scripts_do_not, named_programs_go_through_run);

fn typed_history_commands_mean_the_shells_and_scripts_do_not(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.add("shell", &["docker in-shell"]);
    sandbox.add("default", &["docker in-default"]);
    std::os::unix::fs::symlink(edclient(), sandbox.home().join("edclient")).unwrap();
    sandbox.write("script", "edclient history list\n");
    sandbox.write("replaced", "exec ./edclient history list\n");
    let shell = Shell::start(&sandbox, kind);
    let substituted =
        kind.choose("echo $(edclient history list)", "echo $(edclient history list)", "echo (edclient history list)");
    let typed = ["edclient history list", substituted, "./edclient history list"];
    let scripted = [
        "sh script",
        "source script",
        "sh replaced",
        "bash -c 'edclient history list'",
        "sh -c './edclient history list'",
    ];
    for (commands, wanted) in [(&typed[..], "in-shell"), (&scripted, "in-default")] {
        for command in commands {
            let command = command.replace("source script", "source ./script");
            assert_eq!(shell.run(&format!("{command} | grep -o 'in-[a-z][a-z]*'")), [wanted], "{command}");
        }
    }
}

/// A script takes the executable's place once the hook has loaded, to show what it is asked.
fn named_programs_go_through_run(kind: Kind) {
    let sandbox = Sandbox::new();
    let copy = sandbox.home().join("edclient");
    crate::faults::install(&copy);
    let own = kind.choose("uname() { echo own; }", "uname() { echo own; }", "function uname; echo own; end");
    let init = kind.load(&format!("./edclient init {} --programs basename,uname", kind.name()));
    let shell = Shell::with(&sandbox, kind, &[own, &init]);
    fs::remove_file(&copy).unwrap();
    assert_eq!(shell.run("basename 'a/b c'"), ["b c"]);
    sandbox.script(r#"printf '#!/bin/sh\nprintf "<%%s>" "$@"; echo; exit 7' >edclient"#).success();
    fs::set_permissions(&copy, fs::Permissions::from_mode(0o755)).unwrap();
    let status = kind.choose("$?", "$?", "$status");
    assert_eq!(shell.run(&format!("basename 'a/b c' ''; echo {status}")), ["<run><--><basename><a/b c><>", "7"]);
    assert_eq!(shell.run("uname"), ["own"]);
}

#[test]
fn a_program_name_is_no_code() {
    for name in ["a;b", "/usr/bin/psql", "a,,b", "$(x)"] {
        let output = Sandbox::new().run(&["init", "bash", "--programs", name]);
        assert_eq!((output.status, output.stdout.as_str()), (2, ""), "{name}");
    }
}
