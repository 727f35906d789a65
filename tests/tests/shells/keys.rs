//! Up, Down and Ctrl-R.

use std::fs;

use editd_tests::keys::{DOWN, LEFT, UP};
use editd_tests::{Sandbox, has_program, wait_until};

use crate::rig::{CTRL_R, Kind, Shell, assert_recorded};

in_each_shell!(
    a_walk_does_not_shift,
    a_walk_goes_past_a_page_and_stops_at_the_end,
    rows_come_before_entries,
    a_long_entry_comes_back_whole,
    the_recall_settings_count,
    an_empty_history_leaves_up_to_the_shell,
    the_picker_fills_the_line,
    leaving_the_picker_keeps_the_line,
    vi_mode_has_the_keys,
    each_key_can_be_left_alone,
);

#[test]
fn an_open_prompt_recalls_what_another_shell_ran() {
    if ["bash", "zsh", "fish"].into_iter().all(has_program) {
        let sandbox = Sandbox::new();
        let shells = [Kind::Bash, Kind::Zsh, Kind::Fish].map(|kind| Shell::start(&sandbox, kind));
        for (index, shell) in shells.iter().enumerate() {
            let command = format!("true {index}");
            shell.run(&command);
            wait_until("it is recorded", || sandbox.history("shell").contains(&command));
            for other in &shells {
                other.press(UP, &command);
                other.press(DOWN, "");
            }
        }
    }
}

fn a_walk_does_not_shift(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.add("shell", &["one", "-n two:line:*", "three", "three"]);
    let shell = Shell::start(&sandbox, kind);
    shell.press(&format!("typed{UP}"), "three");
    sandbox.add("shell", &["four"]);
    shell.press(UP, "-n two:line:*");
    shell.press(&format!("s{UP}"), "one");
    shell.press(DOWN, "-n two:line:*s");
    shell.press(DOWN, "three");
    shell.press(DOWN, "typed");
    shell.press("\x1bOA", "four");
    shell.press(UP, "three");
    let row = shell.cursor().0;
    shell.type_keys("\x03");
    shell.wait_for_prompt_below(row);
    shell.press(UP, "four");
}

fn a_walk_goes_past_a_page_and_stops_at_the_end(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.script("seq -f 'true %g' 40 >old; edclient history import -H shell --format plain old").success();
    let shell = Shell::start(&sandbox, kind);
    shell.press(UP, "true 40");
    sandbox.add("shell", &["later"]);
    shell.press(&UP.repeat(35), "true 5");
    shell.press(&(UP.repeat(7) + DOWN), "true 2");
}

fn rows_come_before_entries(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.add("shell", &["older", "true 'abcdefgh\néé\nxyz'"]);
    let shell = Shell::start(&sandbox, kind);
    shell.type_keys(UP);
    shell.wait_for_row("xyz'");
    shell.type_keys(format!("{UP}1"));
    shell.wait_for_row("éé1");
    shell.press(&UP.repeat(2), "older");
    shell.type_keys(format!("{DOWN}{UP}{DOWN}\x05 2\r"));
    wait_until("it has run", || sandbox.history("shell").len() == 3);
    assert_eq!(sandbox.history("shell")[2], "true 'abcdefgh\néé1\nxyz' 2");
}

fn a_long_entry_comes_back_whole(kind: Kind) {
    let (sandbox, long) = (Sandbox::new(), format!("true {}", "x".repeat(70_000)));
    sandbox.add("shell", &[&long]);
    let shell = Shell::start(&sandbox, kind);
    shell.type_keys(format!("{UP}y\r"));
    wait_until("it has run", || sandbox.history("shell").len() == 2);
    assert!(sandbox.history("shell")[1] == long + "y");
}

fn the_recall_settings_count(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", "[history]\nrecall = \"own-first\"\n[editor]\nprefix_up = true\n");
    let shell = Shell::start(&sandbox, kind);
    shell.run("true mine");
    assert_recorded(&sandbox, &[("true mine", 0)]);
    sandbox.add("shell", &["git theirs", "ls theirs"]);
    shell.press(UP, "true mine");
    shell.press(UP, "ls theirs");
    shell.press(&format!("{DOWN}{DOWN}g{UP}"), "git theirs");
    shell.press(&format!("{DOWN}x{UP}y"), "gxy");
}

fn an_empty_history_leaves_up_to_the_shell(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", "[history]\nignore = [\"true\"]\n");
    let shell = Shell::start(&sandbox, kind);
    shell.run("true 1");
    shell.run("true 2");
    for (key, line) in [(UP, "true 2"), (UP, "true 1"), (DOWN, "true 2"), (DOWN, "")] {
        shell.press(key, line);
    }
    assert_eq!(sandbox.history("shell"), [""; 0]);
}

fn the_picker_fills_the_line(kind: Kind) {
    let sandbox = Sandbox::new();
    let command = "touch 'needle $HOME'";
    sandbox.add("shell", &[command, "other"]);
    let shell = Shell::start(&sandbox, kind);
    shell.type_keys("needle");
    shell.open_picker("needle");
    for pid in sandbox.processes() {
        let exposed = ["cmdline", "environ"].map(|part| fs::read(format!("/proc/{pid}/{part}")).unwrap_or_default());
        assert!(!String::from_utf8_lossy(&exposed.concat()).contains("needle"));
    }
    shell.press("\r", command);
    shell.press(" more", &format!("{command} more"));
    assert_eq!(shell.rows(), [format!("go> {command} more")]);
    assert!(shell.screen().bracketed_paste());
    assert!(!sandbox.home().join("needle $HOME").exists());
    shell.run("");
    assert!(sandbox.home().join("needle $HOME").exists());
}

fn leaving_the_picker_keeps_the_line(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.add("shell", &["echo other"]);
    let shell = Shell::start(&sandbox, kind);
    let mut typed = String::from("echo ");
    shell.type_keys(format!("{typed}z{LEFT}"));
    for key in ["\x1a", "\x03", "\x1b", "\x1c\x07"] {
        shell.open_picker(&format!("{typed}z"));
        shell.press(key, &format!("{typed}z"));
        shell.wait_for_prompt(&typed);
        typed.push('a');
        shell.press("a", &format!("{typed}z"));
    }
    assert_eq!(shell.rows(), ["go> echo aaaaz"]);
    assert_eq!(shell.run("\x05; jobs >/dev/null"), ["aaaaz"]);
}

fn vi_mode_has_the_keys(kind: Kind) {
    let vi = kind.choose("set -o vi", "bindkey -v", "fish_vi_key_bindings; function fish_mode_prompt; end");
    let ours = kind.init("");
    for lines in [[vi, &ours], [&ours, vi]] {
        let sandbox = Sandbox::new();
        sandbox.add("shell", &["one", "two", "three"]);
        let shell = Shell::with(&sandbox, kind, &lines);
        shell.press(&format!("jk{UP}"), "three");
        shell.type_keys("\x1b");
        shell.wait_for_row("go> thre");
        for (key, line) in [("k", "two"), (UP, "one"), ("j", "two")] {
            shell.press(key, line);
        }
        shell.open_picker("two");
        shell.press("\x15one\r", "one");
        shell.press("Ak", "onek");
        shell.open_picker("onek");
    }
}

fn each_key_can_be_left_alone(kind: Kind) {
    let sandbox = Sandbox::new();
    let shell = Shell::with(&sandbox, kind, &[&kind.init("--no-up")]);
    shell.run("true mine");
    assert_recorded(&sandbox, &[("true mine", 0)]);
    sandbox.add("shell", &["theirs"]);
    shell.press(UP, "true mine");
    shell.open_picker("true mine");

    let shell = Shell::with(&sandbox, kind, &[&kind.init("--no-ctrl-r")]);
    shell.press(UP, "theirs");
    shell.press(&format!("{DOWN}jk"), "jk");
    shell.type_keys(format!("\x15{CTRL_R}"));
    shell.wait_for(kind.choose("reverse-i-search", "bck-i-search", "search:"));
    assert!(!shell.screen().contents().contains("[this history]"));
}
