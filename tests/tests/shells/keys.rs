//! Up, Down and Ctrl-R.

use std::fs;

use editd_tests::keys::{DOWN, LEFT, UP};
use editd_tests::{Sandbox, has_program, wait_until};
use nix::sys::signal::Signal;

use crate::differential::{BASH_SEARCH, ZSH_SEARCH};
use crate::rig::{CTRL_R, Kind, Shell, UNKNOWN, assert_recorded};

in_each_shell!(
    a_walk_does_not_shift,
    a_walk_stops_at_the_end,
    a_search_is_the_users_own_kind_and_finds_old_commands,
    other_history_keys_go_on_with_a_walk,
    other_terminals_lines_stay_out_of_the_shells_own_history,
    a_line_that_is_not_recorded_keeps_its_place,
    a_plug_in_that_binds_at_the_first_prompt_leaves_ctrl_r,
    a_later_binding_of_the_users_wins,
    a_long_entry_comes_back_whole,
    the_recall_settings_count,
    an_empty_history_leaves_up_to_the_shell,
    the_picker_fills_the_line,
    the_picker_can_run_the_choice_or_keep_the_query,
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
    shell.press(&format!("e{UP}"), "three");
    sandbox.add("shell", &["five"]);
    for (key, line) in [(UP, "-n two:line:*"), (UP, "one"), (DOWN, "-n two:line:*"), (DOWN, "three"), (DOWN, "e")] {
        shell.press(key, line);
    }
    shell.press(UP, "five");
    shell.press(UP, "three");
    shell.cancel();
    shell.press(UP, "five");
}

fn a_walk_stops_at_the_end(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.script("seq -f 'true %g' 40 >old; edclient history import -H shell --format plain old").success();
    let shell = Shell::start(&sandbox, kind);
    shell.press(UP, "true 40");
    sandbox.add("shell", &["later"]);
    shell.press(&UP.repeat(35), "true 5");
    shell.press(&(UP.repeat(7) + DOWN), "true 2");
}

fn a_search_is_the_users_own_kind_and_finds_old_commands(kind: Kind) {
    let sandbox = Sandbox::new();
    let old = "(echo git old; seq -f 'true %g' 1500; echo git new; echo a git; echo ls) >old";
    sandbox.script(&format!("{old}; edclient history import -H shell --format plain old")).success();
    let shell = Shell::with(&sandbox, kind, &[&kind.init(""), kind.choose(BASH_SEARCH, ZSH_SEARCH, "")]);
    shell.press("git", "git");
    if kind == Kind::Fish {
        shell.press(UP, "a git");
    }
    for (key, line) in [(UP, "git new"), (UP, "git old"), (DOWN, "git new")] {
        shell.press(key, line);
    }
}

fn other_history_keys_go_on_with_a_walk(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.add("shell", &["echo 1", "echo 2", "echo 3", "echo 4", "echo 5"]);
    let shell = Shell::start(&sandbox, kind);
    for (key, line) in [("\x10", "echo 5"), (UP, "echo 4"), ("\x10", "echo 3"), ("\x0e", "echo 4"), (UP, "echo 3")] {
        shell.press(key, line);
    }
    // fish has neither Ctrl-O nor counts.
    if kind != Kind::Fish {
        shell.press("\x0f", "echo 4");
        shell.press("\x0f", "echo 5");
        shell.press(UP, "echo 4");
        shell.cancel();
        shell.run(kind.choose("set -o vi", "bindkey -v", ""));
        shell.press("\x1b3k", "echo 3");
        shell.press("2k", "echo 4");
        shell.press("j", "echo 5");
    }
}

fn other_terminals_lines_stay_out_of_the_shells_own_history(kind: Kind) {
    let sandbox = Sandbox::new();
    let file = kind.choose(".bash_history", "file", ".local/share/fish/fish_history");
    let mut shell = Shell::with(&sandbox, kind, &[kind.choose("", "HISTFILE=~/file SAVEHIST=9", ""), &kind.init("")]);
    shell.run("echo mine");
    assert_recorded(&sandbox, &[("echo mine", 0)]);
    sandbox.add("shell", &["echo theirs"]);
    if kind != Kind::Fish {
        shell.press(UP, "echo theirs");
        assert_eq!(shell.run("\x15!!"), ["echo mine", "mine"]);
        sandbox.add("shell", &["echo theirs"]);
    }
    shell.press(UP, "echo theirs");
    shell.signal(Signal::SIGHUP);
    shell.finish();
    let saved = fs::read_to_string(sandbox.home().join(file)).unwrap();
    assert!(saved.contains("mine") && !saved.contains("theirs"), "{saved}");
}

fn a_line_that_is_not_recorded_keeps_its_place(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", "[history]\nignore = [\"secret\"]\n");
    sandbox.add("shell", &["older"]);
    let shell = Shell::start(&sandbox, kind);
    shell.run("true secret");
    shell.press(UP, "true secret");
    shell.press(UP, "older");
}

fn a_plug_in_that_binds_at_the_first_prompt_leaves_ctrl_r(kind: Kind) {
    let plug_in = kind.choose(
        r#"late() { bind '"\C-r": kill-line'; late() { :; }; }; PROMPT_COMMAND=late"#,
        "late() { bindkey -v; bindkey '^R' kill-line; precmd_functions[-1]=() }; precmd_functions+=(late)",
        r"function fish_user_key_bindings; bind \cr kill-line; end",
    );
    let ours = kind.init("");
    for lines in [[plug_in, &ours], [&ours, plug_in]] {
        let sandbox = Sandbox::new();
        Shell::with(&sandbox, kind, &lines).open_picker("");
    }
}

fn a_later_binding_of_the_users_wins(kind: Kind) {
    let bind = |key| match kind {
        Kind::Bash => format!(r#"bind '"\C-{key}": unix-line-discard'"#),
        Kind::Zsh => format!("bindkey '^{key}' backward-kill-line"),
        Kind::Fish => format!(r"bind \c{key} backward-kill-line"),
    };
    let sandbox = Sandbox::new();
    let shell = Shell::with(&sandbox, kind, &[&kind.init(""), &bind('r')]);
    shell.run(&bind('p'));
    shell.press(UP, &bind('p'));
    shell.press("\x10a", "a");
    shell.press("\x12b", "b");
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

fn the_picker_can_run_the_choice_or_keep_the_query(kind: Kind) {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", "[picker]\nenter = \"run\"\n");
    sandbox.add("shell", &["false chosen"]);
    let shell = Shell::start(&sandbox, kind);
    shell.open_picker("");
    shell.type_keys("chos\r");
    assert_recorded(&sandbox, &[("false chosen", UNKNOWN), ("false chosen", 1)]);
    shell.wait_for_prompt_below(0);
    shell.open_picker("");
    shell.press("true unknown\r", "true unknown");
    shell.run(" too");
    assert_recorded(&sandbox, &[("false chosen", UNKNOWN), ("false chosen", 1), ("true unknown too", 0)]);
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
        shell.press("jk", "jk");
        shell.press(&format!("\x7f\x7f{UP}"), "three");
        shell.press(&format!("{DOWN}e"), "e");
        shell.type_keys("\x1b");
        shell.wait_for_row("go> ");
        for (key, line) in [("x", ""), ("k", "three"), ("k", "two"), (UP, "one"), ("j", "two")] {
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
