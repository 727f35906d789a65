//! zsh's own settings.

use editd_tests::{Sandbox, has_program};

use crate::rig::{Kind, Shell, UNKNOWN, UP, assert_recorded};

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
        shell.press(&format!("{UP}fal"), "fal");
        assert_eq!(shell.run("se && true"), [""; 0]);
        shell.press(UP, "false && true");
        shell.open_picker("false && true");
        shell.press("\x03", "false && true");
        assert_eq!(shell.run("\x15env | grep -c 'fals[e] &&' || true"), ["0"]);
        assert_recorded(&sandbox, &[("false && true", 1), ("env | grep -c 'fals[e] &&' || true", 0)]);
    }
}
