//! Other threads and tasks, while a line is being edited.

use editd_tests::{PROMPT, Terminal};

use crate::in_both_modes;

#[test]
fn a_thread_prints_changes_the_prompt_and_cancels() {
    in_both_modes(|stage| {
        let terminal = stage.start("steered");
        terminal.type_keys("abc");
        terminal.wait_for_row("abc");
        stage.cue("print");
        terminal.wait_for_rows(&["news 1", "^[]0;title^G", "ready> abc"]);
        stage.cue("change");
        terminal.wait_for_row("new> é日");
        stage.cue("cancel");
        assert_eq!(terminal.finish_with(""), "Cancelled 'é日x' 2");
    });
}

#[test]
fn a_second_read_of_the_terminal_is_refused_and_harms_nothing() {
    in_both_modes(|stage| {
        let terminal = stage.start("busy_terminal");
        stage.cue("second");
        terminal.wait_for_rows(&["refused", "ready>"]);
        assert_eq!(terminal.finish_with("ac\x02b\r"), "('abc', ['RefusedError'])");
    });
}

#[test]
fn a_flood_of_output_arrives_whole_and_in_order() {
    in_both_modes(|stage| {
        let mut terminal = stage.start("flood");
        stage.cue("go");
        assert_eq!(terminal.line(), "Cancelled '' 0");
        let drawn = String::from_utf8(terminal.bytes()).unwrap();
        let numbers = drawn.split("row ").skip(1).map(|rest| rest.split(['\r', '\x1b']).next().unwrap().parse().ok());
        assert!(numbers.eq((0..2000).map(Some)));
        assert_eq!(terminal.rows().last().unwrap(), "row 1999");
    });
}

#[test]
fn asyncio_tasks_answer_print_and_cancel() {
    in_both_modes(|stage| {
        let terminal = stage.start("tasks");
        terminal.type_keys("aw\t");
        terminal.wait_for_row("awaited ");
        stage.cue("print");
        terminal.wait_for_rows(&["from a task", "ready> awaited"]);
        terminal.type_keys("\r;\r");
        terminal.wait_for_prompt("second> ");
        stage.cue("cancel");
        terminal.wait_for_prompt("third> ");
        assert_eq!(terminal.finish_with("\x03"), r"('awaited \n;', True)");
    });
}

#[test]
fn a_read_left_open_by_a_thread_ends_with_the_program() {
    in_both_modes(|stage| {
        let terminal = stage.start("left_reading");
        stage.cue("exit");
        assert_eq!(terminal.finish_with(""), "None");
    });
}

#[test]
fn a_read_can_follow_a_cancelled_one_at_once() {
    in_both_modes(|stage| {
        let terminal = Terminal::at_prompt(&mut stage.scenario("cancel_and_read"), "first> ");
        stage.cue("cancel");
        terminal.wait_for_prompt(PROMPT);
        assert_eq!(terminal.finish_with("a\r"), "'a'");
    });
}
