//! Tab in `edclient readline`.

use editd_sys::process;
use editd_tests::keys::{DOWN, PAGE_DOWN, RIGHT, SHIFT_TAB};
use editd_tests::{BOTH_MODES, PROMPT, Sandbox, Terminal, wait_until};

fn open(sandbox: &Sandbox, mode: &[&str], arguments: &[&str]) -> Terminal {
    sandbox.readline(&[mode, &["--no-history"], arguments].concat())
}

#[test]
fn file_names_are_completed_and_quoted() {
    let sandbox = Sandbox::new();
    sandbox.write("my files/it's \"here\".txt", "");
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--argv", "--format", "nul"]);
        terminal.type_keys("cat my\t");
        terminal.wait_for_row(r"cat my\ files/");
        terminal.type_keys("\t");
        terminal.wait_for_row(r#"cat my\ files/it\'s\ \"here\".txt "#);
        terminal.type_keys("\r");
        assert_eq!(terminal.finish().success(), "cat\0my files/it's \"here\".txt\0");
    }
}

#[test]
fn the_common_prefix_comes_first_and_then_a_menu() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--words", "select selfie seldom other"]);
        terminal.type_keys("s\t");
        terminal.wait_for_rows(&["ready> sel"]);
        terminal.type_keys("\t");
        terminal.wait_for_rows(&["ready> sel", "select  selfie  seldom"]);
        for (keys, word) in [("\t", "select"), (RIGHT, "selfie"), (DOWN, "seldom"), (SHIFT_TAB, "selfie")] {
            terminal.type_keys(keys);
            terminal.wait_for_row(word);
        }
        terminal.wait_until("the selection is marked", |screen| screen.cell(1, 8).unwrap().inverse());
        terminal.type_keys("\r");
        terminal.wait_for_rows(&["ready> selfie"]);
        terminal.type_keys("x\r");
        assert_eq!(terminal.line(), "selfie x");
    }
}

#[test]
fn esc_brings_back_the_typed_word_and_typing_closes_the_menu() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--words", "set show"]);
        terminal.type_keys("s\t");
        terminal.wait_for("set   show");
        terminal.type_keys("\t");
        terminal.wait_for_row("set");
        terminal.type_keys("\x1b");
        terminal.wait_for_rows(&["ready> s"]);
        terminal.type_keys("\t");
        terminal.wait_for("set   show");
        terminal.type_keys("o");
        terminal.wait_for_rows(&["ready> so"]);
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), "so");
    }
}

#[test]
fn keys_typed_ahead_of_the_candidates_come_after_them() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--words", "select from"]);
        terminal.type_keys("s\t* f\tt\r");
        assert_eq!(terminal.line(), "select * from t");
    }
}

#[test]
fn a_command_gets_the_line_as_data_and_may_describe_its_candidates() {
    let sandbox = Sandbox::new();
    let command = r#"printf 'a1\t%s\na2\033[2J\tword %s\n' "$1" "$EDITD_WORD_INDEX""#;
    for mode in BOTH_MODES {
        let terminal = open(&sandbox, mode, &["--complete-cmd", command]);
        terminal.type_keys("'$(touch ran)' a\t");
        terminal.wait_for_rows(&["ready> '$(touch ran)' a", "a1       $(touch ran)  a2^[[2J  word 1"]);
        assert!(!sandbox.home().join("ran").exists());
    }
}

#[test]
fn a_command_that_fails_says_why_until_the_next_key() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let terminal = open(&sandbox, mode, &["--complete-cmd", r"printf 'first\nno\033[2J list\n' >&2; exit 2"]);
        terminal.type_keys("a\t");
        terminal.wait_for_rows(&["ready> a", "--complete-cmd failed: no^[[2J list"]);
        terminal.type_keys("b");
        terminal.wait_for_rows(&["ready> ab"]);
    }
}

#[test]
fn a_command_that_only_warns_or_finds_nothing_has_not_failed() {
    let sandbox = Sandbox::new();
    for (command, line) in [("seq 99999 >&2; echo abc; exit 1", "abc "), ("echo xyz | grep a", "a")] {
        let terminal = open(&sandbox, &[], &["--complete-cmd", command]);
        terminal.type_keys("a\t");
        wait_until("it has answered", || terminal.bytes().contains(&7) || terminal.rows() == ["ready> abc"]);
        assert_eq!(terminal.rows().len(), 1);
        assert_eq!(terminal.finish_with("\r"), line);
    }
}

#[test]
fn thousands_of_candidates_are_paged() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--complete-cmd", "seq 10000 29999"]);
        terminal.type_keys("\t");
        terminal.wait_for("1-121 of 20000");
        terminal.type_keys(PAGE_DOWN);
        terminal.wait_for("122-242 of 20000");
        terminal.type_keys("\r\r");
        assert_eq!(terminal.line(), "10121 ");
        assert_eq!(terminal.rows(), ["ready> 10121"]);
    }
}

#[test]
fn a_slow_completer_is_ended_by_ctrl_g_esc_typing_on_or_ctrl_c() {
    for (key, line) in [("\x07", Some("abc")), ("\x1b", Some("abc")), ("!", Some("ab!c")), ("\x03", None)] {
        for mode in BOTH_MODES {
            let sandbox = Sandbox::new();
            let mut terminal = open(&sandbox, mode, &["--complete-cmd", "echo $$ >pid; exec sleep 600"]);
            terminal.type_keys("ab\t");
            let pid = || std::fs::read_to_string(sandbox.home().join("pid")).ok()?.trim().parse().ok();
            wait_until("the completer runs", || pid().is_some());
            terminal.type_keys(key);
            wait_until("the completer is ended", || pid().is_some_and(process::has_ended));
            if let Some(line) = line {
                terminal.type_keys("c\r");
                assert_eq!(terminal.line(), line);
            } else {
                assert_eq!(terminal.finish().status, 130);
            }
        }
    }
}

#[test]
fn folders_are_coloured_unless_no_color_is_set() {
    let sandbox = Sandbox::new();
    sandbox.write("a-folder/x", "");
    sandbox.write("a-file", "");
    for (no_color, is_coloured) in [("", true), ("1", false)] {
        let terminal =
            Terminal::at_prompt(sandbox.edclient(&["readline", "-p", PROMPT]).env("NO_COLOR", no_color), PROMPT);
        terminal.type_keys("a-f\t");
        terminal.wait_for_rows(&["ready> a-f", "a-file     a-folder/"]);
        assert_eq!(terminal.screen().cell(1, 11).unwrap().fgcolor() != vt100::Color::Default, is_coloured);
    }
}
