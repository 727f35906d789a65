//! fish's own settings.

use editd_tests::keys::UP;
use editd_tests::{Sandbox, has_program};

use crate::rig::{Kind, Shell, assert_recorded};

const INIT: &str = "edclient init fish | source";

#[test]
fn private_mode_records_nothing() {
    if has_program("fish") {
        let sandbox = Sandbox::new();
        let shell = Shell::with(&sandbox, Kind::Fish, &["set -g fish_private_mode 1", INIT]);
        for command in ["false", "set -e fish_private_mode", "true"] {
            shell.run(command);
        }
        assert_recorded(&sandbox, &[("true", 0)]);
    }
}

#[test]
fn what_the_users_function_refuses_is_left_out() {
    if has_program("fish") {
        let sandbox = Sandbox::new();
        let function = "function fish_should_add_to_history; not string match -q '*vault*' -- $argv; end";
        let shell = Shell::with(&sandbox, Kind::Fish, &[function, INIT]);
        shell.run("true vault");
        shell.run("true");
        assert_recorded(&sandbox, &[("true", 0)]);
    }
}

#[test]
fn aliases_do_not_reach_the_hook_and_a_prefix_search_stays_one() {
    if has_program("fish") {
        let sandbox = Sandbox::new();
        sandbox.add("shell", &["git one", "a git"]);
        let aliases = "alias math=false; alias history=false";
        let key =
            r"string match -q '3.*' $version; and set up \e\[A; or set up up; bind $up history-prefix-search-backward";
        let shell = Shell::with(&sandbox, Kind::Fish, &[aliases, key, INIT]);
        shell.press(&format!("git{UP}"), "git one");
    }
}
