//! zsh's own settings.

use editd_tests::keys::UP;
use editd_tests::{Sandbox, has_program};

use crate::differential::AUTOSUGGESTIONS;
use crate::rig::{Kind, Shell, UNKNOWN, assert_keys_and_recording_work, assert_recorded, has_files};

const INIT: &str = "eval \"$(edclient init zsh)\"";

#[test]
fn what_zsh_hides_is_left_out_and_the_rest_recorded() {
    if has_program("zsh") {
        let sandbox = Sandbox::new();
        let options = "setopt hist_ignore_dups hist_ignore_space interactive_comments";
        let shell =
            Shell::with(&sandbox, Kind::Zsh, &[options, "HISTORY_IGNORE='(pwd|cd *)'; alias sly=' true'", INIT]);
        for command in ["true", "true", "cd .", "sly one", "", "echo )", "", "# note"] {
            shell.run(command);
        }
        shell.type_keys("true 'open\r");
        shell.wait_for_prompt("quote> ");
        let row = shell.cursor().0;
        shell.type_keys("\x03");
        shell.wait_for_prompt_below(row);
        shell.run("false");
        assert_recorded(&sandbox, &[("true", 0), ("true", 0), ("echo )", 1), ("# note", UNKNOWN), ("false", 1)]);
    }
}

#[test]
fn the_hook_loads_under_any_option_or_alias() {
    let settings = [
        "setopt err_exit no_unset no_clobber all_export ksh_arrays sh_word_split rc_quotes warn_create_global",
        "setopt sh_glob ignore_braces csh_junkie_quotes csh_junkie_loops no_short_loops glob_subst warn_nested_var",
        "setopt err_return rc_expand_param ksh_glob extended_glob no_function_argzero posix_builtins no_multios",
        "emulate ksh",
        "emulate sh",
        "alias -g up=.. list=no text=no builtin=no print=no start=no reset=no -r=no; alias local=no read=no if=no",
    ];
    for setting in settings.into_iter().filter(|_| has_program("zsh")) {
        for lines in [[setting, INIT], [INIT, setting]] {
            let sandbox = Sandbox::new();
            let shell = Shell::with(&sandbox, Kind::Zsh, &lines);
            assert_keys_and_recording_work(&shell, &sandbox);
            sandbox.add("shell", &["theirs"]);
            shell.press(UP, "theirs");
            assert!(!shell.screen().contents().contains("editd"), "{setting}: {:?}", shell.rows());
        }
    }
}

#[test]
fn what_the_users_hooks_and_options_refuse_is_left_out() {
    let hooks = "zshaddhistory() { print -n x >>calls; [[ $1 != *one* ]] }
        other() { [[ $1 != *two* ]] || return 2 }; zshaddhistory_functions+=(other)
        setopt hist_no_store hist_no_functions";
    for lines in [[hooks, INIT], [INIT, hooks]].into_iter().filter(|_| has_program("zsh")) {
        let sandbox = Sandbox::new();
        let shell = Shell::with(&sandbox, Kind::Zsh, &lines);
        for command in ["true one", "true two", "true", "history", "f() { true }"] {
            shell.run(command);
        }
        assert_eq!(shell.run("echo ${zshaddhistory_functions:#__*} $(<calls) one"), ["other xxxxxx one"]);
        shell.run("false");
        assert_recorded(&sandbox, &[("true", 0), ("false", 1)]);
    }
}

#[test]
fn an_expansion_that_is_only_shown_is_not_recorded() {
    if has_program("zsh") {
        let sandbox = Sandbox::new();
        let shell = Shell::with(&sandbox, Kind::Zsh, &["setopt hist_verify", INIT]);
        shell.run("true a");
        shell.press("false !$\r", "false a");
        shell.cancel();
        shell.press("!!\r", "true a");
        shell.cancel();
        shell.run("!nothing");
        shell.press("false b !$\r", "false b a");
        shell.run("");
        shell.run("r b=c");
        assert_recorded(&sandbox, &[("true a", 0), ("false b a", 1), ("r b=c", UNKNOWN), ("false c a", 1)]);
    }
}

#[test]
fn suggestions_come_from_the_shared_history() {
    if has_program("zsh") && has_files(&[AUTOSUGGESTIONS]) {
        for lines in [[AUTOSUGGESTIONS, INIT], [INIT, AUTOSUGGESTIONS]] {
            let sandbox = Sandbox::new();
            let shell = Shell::with(&sandbox, Kind::Zsh, &lines);
            shell.run("true mine");
            assert_recorded(&sandbox, &[("true mine", 0)]);
            shell.press("t", "true mine");
            sandbox.add("shell", &["true theirs *"]);
            shell.press("\x15", "");
            shell.press("t", "true theirs *");
            shell.press("rue m", "true mine");
        }
    }
}
