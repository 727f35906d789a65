//! What a REPL needs of a prompt. The scenarios are those of the other SDKs.

use editd_sys::ModesExt;
use editd_tests::{Output, PROMPT, Terminal, has_program};
use vt100::Color;

use crate::{in_both_modes, with_python};

#[test]
fn a_placeholder_a_toolbar_a_message_indentation_and_a_final_prompt() {
    in_both_modes(|stage| {
        let mut terminal = stage.start("featured");
        terminal.wait_for_rows(&["ready> type here", "the toolbar"]);
        terminal.type_keys("1if:\r");
        terminal.wait_for("no digits, please");
        terminal.type_keys("\x04\x05");
        terminal.wait_for_row("ready> if:");
        stage.cue("look");
        terminal.wait_for_rows(&["ready> if:", "seen if: 3"]);
        stage.sandbox.run(&["daemon", "restart"]).success();
        terminal.type_keys(":");
        terminal.wait_for_rows(&["ready> if::", "seen if: 3"]);
        terminal.type_keys("\rx\r");
        assert_eq!(terminal.line(), r"('if::\n    x', None)");
        assert_eq!(terminal.rows(), ["$ if::", ">     x"]);
    });
}

#[test]
fn a_masked_secret_is_validated() {
    with_python(|stage| {
        let terminal = stage.start("masked");
        terminal.type_keys("ab\r");
        terminal.wait_for_rows(&["ready> **", "too short"]);
        assert_eq!(terminal.finish_with("c\r"), "'abc'");
        assert_eq!(stage.sandbox.history("demo"), [""; 0]);
        assert_eq!(Output::of(&mut stage.scenario("masked"), b"no\n").success(), "RefusedError\n");
    });
}

#[test]
fn the_program_owns_completion() {
    with_python(|stage| {
        let terminal = Terminal::spawn(&mut stage.scenario("owned_completion"));
        let steps = [
            ("prefix> ", "m\t", "my file"),
            ("fuzzy> ", "slt\t", "select"),
            ("all> ", "x\t", "other"),
            ("typing> ", "a", "also"),
        ];
        for (prompt, keys, shown) in steps {
            terminal.wait_for_prompt(prompt);
            terminal.type_keys(keys);
            terminal.wait_for(shown);
            terminal.type_keys("\r");
        }
        assert_eq!(terminal.finish_with(""), "['my file ', 'select ', 'other ', 'a']");
    });
}

#[test]
fn an_indented_line_is_recorded_on_request() {
    with_python(|stage| {
        stage.play("line", "  hidden\r");
        assert_eq!(stage.play("indented", "  kept\r"), "('  kept', True)");
        assert_eq!(stage.sandbox.history("demo"), ["  kept", "  added"]);
    });
}

#[test]
fn the_programs_bindings_outlast_the_users_choice_of_keys_and_mode() {
    with_python(|stage| {
        stage.sandbox.write(".editrc", "bind -v\nbind -s ^T editrc\n");
        stage.sandbox.write(".inputrc", "set editing-mode vi\n\"\\C-t\": \"inputrc\"\n");
        assert_eq!(stage.play("readline_keys", "\x0f\x14\r"), "'owneditrc'");
        let terminal = Terminal::at_prompt(stage.scenario("readline_keys").env("KEYS", "readline"), PROMPT);
        assert_eq!(terminal.finish_with("\x0f\x14\r"), "'owninputrc'");
    });
}

#[test]
fn a_key_is_read_whole_and_by_name() {
    in_both_modes(|stage| {
        for (key, name) in [("\x1b[A", "up"), ("\x1bOP", "f1")] {
            let terminal = Terminal::spawn(&mut stage.scenario("two_keys"));
            terminal.wait_until("the terminal is raw", |_| !terminal.modes().is_line_mode());
            terminal.type_keys(key);
            terminal.wait_for_prompt(PROMPT);
            assert_eq!(terminal.finish_with("\r"), format!("('{name}', '')"));
        }
        assert_eq!(stage.play("functions", "\x14\x1b[B\r"), "'[down]'");
    });
}

#[test]
fn pygments_colours_the_line() {
    with_python(|stage| {
        if Output::of(stage.python().args(["-c", "import pygments"]), b"").status != 0 {
            has_program("a python3 with pygments");
            return;
        }
        let terminal = stage.start("pygments");
        terminal.type_keys("'é' or 1");
        let colours = [(8, Color::Idx(2)), (11, Color::Idx(4)), (14, Color::Idx(5))];
        terminal.wait_until("it is coloured", |screen| {
            colours.iter().all(|&(column, colour)| screen.cell(0, column).unwrap().fgcolor() == colour)
        });
    });
}
