//! Each callback. Offsets are checked on text whose characters are wider than a byte.

use editd_tests::{PROMPT, Terminal, wait_until};
use vt100::Color;

use crate::{in_both_modes, with_python};

#[test]
fn candidates_are_listed_and_inserted() {
    in_both_modes(|stage| {
        let terminal = stage.start("completer");
        terminal.type_keys("up\t");
        terminal.wait_for_row("update ");
        terminal.type_keys("se\t");
        terminal.wait_for("change a setting");
        terminal.type_keys("l\t");
        terminal.wait_for_row("update select ");
        assert_eq!(terminal.finish_with("\r"), "'update select '");
    });
}

#[test]
fn a_completer_counts_characters_and_can_offer_files() {
    with_python(|stage| {
        stage.sandbox.write("my folder/notes", "");
        for (keys, completed) in [("é 日\t", "é 日/3/2/1 x "), ("cat my\t", r"cat my\ folder/")] {
            let terminal = stage.start("completer");
            terminal.type_keys(keys);
            terminal.wait_for_row(completed);
        }
    });
}

#[test]
fn the_line_is_highlighted_and_hinted() {
    in_both_modes(|stage| {
        let terminal = stage.start("decorated");
        terminal.type_keys("éé red.");
        terminal.wait_for_rows(&["ready> éé red. <7>"]);
        let screen = terminal.screen();
        let cells = (9..14).map(|column| screen.cell(0, column).unwrap());
        let styles: Vec<_> =
            cells.map(|cell| (cell.fgcolor(), cell.bgcolor() != Color::Default, cell.bold())).collect();
        let (plain, red) = ((Color::Default, false, false), (Color::Idx(1), true, true));
        assert_eq!(styles, [plain, red, red, red, plain]);
        assert_eq!(terminal.finish_with("\r"), "'éé red.'");
    });
}

#[test]
fn callbacks_that_never_return_hold_up_no_key() {
    in_both_modes(|stage| {
        for (last_key, result) in [("\r", "'abcd'"), ("\x03", "KeyboardInterrupt")] {
            let terminal = stage.start("stuck_callbacks");
            terminal.type_keys("ab\t");
            terminal.wait_for_row("ab");
            terminal.type_keys("cd");
            terminal.wait_for_row("abcd");
            assert_eq!(terminal.finish_with(last_key), result);
        }
    });
}

#[test]
fn a_statement_takes_several_rows() {
    in_both_modes(|stage| assert_eq!(stage.play("statement", "select\r1;\r"), r"'select\n1;'"));
}

#[test]
fn functions_change_the_line_and_read_keys() {
    in_both_modes(|stage| {
        let terminal = stage.start("functions");
        terminal.type_keys("é日x\x02\x0f\x14");
        terminal.wait_for_rows(&["which key?", "ready> é日<2>x"]);
        assert_eq!(terminal.finish_with("q!\r"), "'é日<2>[q]!x'");
        assert_eq!(stage.play("functions", "\x14\x03"), "KeyboardInterrupt");
    });
}

#[test]
fn a_function_can_prompt_with_another_editor() {
    in_both_modes(|stage| {
        let terminal = stage.start("nested");
        terminal.type_keys("a\x0f");
        terminal.wait_for_prompt("inner> ");
        terminal.type_keys("b\r");
        terminal.wait_for_prompt("ready> ab");
        assert_eq!(terminal.finish_with("c\r"), "'abc'");
    });
}

#[test]
fn a_functions_outcome_is_obeyed() {
    with_python(|stage| {
        for (keys, result) in [("NEWLINE\x07", "'newline'"), ("EOF\x07", "EOFError"), ("FATAL\x07x\r", "'x'")] {
            assert_eq!(stage.play("functions", keys), result);
        }
    });
}

#[test]
fn an_exception_restores_the_terminal_and_reaches_the_caller() {
    in_both_modes(|stage| {
        let triggers =
            [("completer", "!\t"), ("hinter", "!"), ("highlighter", "!"), ("validator", "!\r"), ("function", "!\x0f")];
        for (callback, keys) in triggers {
            let terminal = Terminal::at_prompt(stage.scenario("failing").env("CALLBACK", callback), PROMPT);
            terminal.type_keys(keys);
            terminal.wait_for_prompt("again> ");
            assert_eq!(terminal.finish_with("ok\r"), "('ZeroDivisionError', 'ok')", "{callback}");
        }
    });
}

#[test]
fn assigned_callbacks_a_line_set_by_a_function_and_a_validator_for_words_all_count() {
    with_python(|stage| {
        let terminal = stage.start("assigned");
        terminal.type_keys("as\t");
        terminal.wait_for_row("assigned ");
        terminal.type_keys("\x0f\r'a;\r';\r");
        terminal.wait_for_prompt("own> ");
        terminal.type_keys("o\t");
        terminal.wait_for_row("once ");
        assert_eq!(terminal.finish_with("\r"), r"(['assigned', 'x y', 'a;\n;'], 'once ')");
    });
}

#[test]
fn ctrl_c_ends_a_read_whose_validator_never_settles() {
    in_both_modes(|stage| {
        let terminal = stage.start("unsettled");
        terminal.type_keys("a\r");
        wait_until("the validator runs", || stage.sandbox.home().join("stuck").exists());
        assert_eq!(terminal.finish_with("\x03"), "'interrupted'");
    });
}
