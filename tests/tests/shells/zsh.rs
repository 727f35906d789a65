//! zsh's own settings.

use editd_tests::{Sandbox, has_program};

use crate::rig::{Kind, Shell, UNKNOWN, assert_keys_and_recording_work, assert_recorded};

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
fn strict_settings_survive() {
    let strict = "setopt err_exit no_unset no_clobber all_export ksh_arrays sh_word_split rc_quotes warn_create_global";
    for lines in [[strict, INIT], [INIT, strict]].into_iter().filter(|_| has_program("zsh")) {
        let sandbox = Sandbox::new();
        let shell = Shell::with(&sandbox, Kind::Zsh, &lines);
        assert_keys_and_recording_work(&shell, &sandbox);
    }
}
