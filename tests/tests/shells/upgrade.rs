//! A shell that loaded the first release's script, in `released/`, goes on with this executable.

use editd_tests::keys::{DOWN, UP};
use editd_tests::{Sandbox, edclient, wait_until};

use crate::rig::{Kind, Shell, assert_keys_and_recording_work, assert_recorded, helpers};

in_each_shell!(the_released_hook_works, the_new_hook_loads_over_the_released_one);

fn released(sandbox: &Sandbox, kind: Kind) -> Shell {
    let script = kind.choose(
        include_str!("released/bash.txt"),
        include_str!("released/zsh.txt"),
        include_str!("released/fish.txt"),
    );
    let script = script.replace("@BIND_UP@", "true").replace("@BIND_CTRL_R@", "true");
    Shell::with(sandbox, kind, &[&script.replace("@EDCLIENT@", &format!("'{}'", edclient().display()))])
}

fn the_released_hook_works(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = released(&sandbox, kind);
    if kind != Kind::Fish {
        assert_keys_and_recording_work(&shell, &sandbox);
    }
    shell.run("true mine");
    wait_until("it is recorded", || sandbox.history("shell").last().is_some_and(|last| last == "true mine"));
    sandbox.add("shell", &["theirs", "theirs"]);
    for (key, line) in [(UP, "theirs"), (UP, "true mine"), (DOWN, "theirs"), (DOWN, ""), ("mine", "mine")] {
        shell.press(key, line);
    }
    shell.open_picker("mine");
    shell.press("\r", "true mine");
}

fn the_new_hook_loads_over_the_released_one(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = released(&sandbox, kind);
    let first = helpers(&sandbox);
    assert_eq!(shell.run(&kind.init("")), [""; 0]);
    wait_until("one new helper is left", || matches!(helpers(&sandbox)[..], [only] if [only] != first[..]));
    assert_eq!(shell.run("false"), [""; 0]);
    assert_recorded(&sandbox, &[(&kind.init(""), crate::rig::UNKNOWN), ("false", 1)]);
    sandbox.add("shell", &["theirs"]);
    shell.press(UP, "theirs");
    shell.press(UP, "false");
}
