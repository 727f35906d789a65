//! `print` and `logging` above the prompt: across forks, flushes and redirection.

use editd_tests::PROMPT;
use vt100::Color;

use crate::{PYTHON, in_both_modes, sdk, with_python};

#[test]
fn a_child_forked_during_a_read_prints_above_the_prompt_and_uses_the_history() {
    in_both_modes(|stage| {
        let terminal = stage.start("forked_logger");
        terminal.type_keys("ab");
        terminal.wait_for_row("ab");
        stage.cue("fork");
        terminal.wait_for_rows(&["from the child True", "ready> ab"]);
        assert_eq!(terminal.finish_with("c\r"), "'abc'");
        assert_eq!(stage.sandbox.history("demo"), ["child", "abc"]);
    });
}

#[test]
fn captured_output_keeps_its_colours_and_a_flushed_half_line_is_finished_in_place() {
    in_both_modes(|stage| {
        let mut terminal = stage.show(&mut stage.scenario("captured"), PROMPT);
        terminal.type_keys("ab");
        stage.cue("print");
        terminal.wait_for_rows(&["red True", "log: careful", "working", "ready> ab"]);
        assert_eq!(terminal.screen().cell(0, 0).unwrap().fgcolor(), Color::Idx(1));
        stage.cue("more");
        terminal.wait_for_rows(&["red True", "log: careful", "done", "ready> ab"]);
        terminal.type_keys("\r");
        assert_eq!(terminal.finish().status, 0);
        terminal.wait_for("'ab'");
    });
}

#[test]
fn a_question_to_the_editors_output_is_shown() {
    with_python(|stage| {
        let terminal = stage.show(&mut stage.scenario("redirected"), "Sure? ");
        terminal.type_keys("y\r");
        terminal.wait_for_prompt(PROMPT);
        stage.cue("print");
        terminal.wait_for_rows(&["before", "Sure? y", "during", "ready>"]);
    });
}

#[test]
fn a_file_in_place_of_stdout_gets_every_line() {
    with_python(|stage| {
        let mut command = stage.sandbox.command("sh");
        command.args(["-c", r#""$@" >log"#, "sh", &PYTHON]).args(stage.scenario("redirected").get_args());
        let mut terminal = stage.show(command.env("PYTHONPATH", sdk()), "");
        terminal.type_keys("y\r");
        terminal.wait_for_prompt(PROMPT);
        stage.cue("print");
        terminal.wait_for("during");
        terminal.type_keys("a\r");
        assert_eq!(terminal.finish().status, 0);
        let log = std::fs::read_to_string(stage.sandbox.home().join("log")).unwrap();
        assert_eq!(log, "before\nSure? during\n('y', 'a')\n");
    });
}
