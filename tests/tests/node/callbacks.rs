//! Each callback, quick, slow and failing.

use crate::{BOTH_THREADS, half_typed, prompt, sandbox, wait_for_file};

#[test]
fn a_completer_offers_described_candidates() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = prompt(&sandbox, &["complete"]);
    terminal.type_keys("se\t");
    terminal.wait_for("a value");
    assert_eq!(terminal.finish_with("l\t\r"), r#""select ""#);
    assert!(prompt(&sandbox, &["complete-from"]).finish_with("😀.n\t\r").starts_with("\"😀.name()"));
    sandbox.write("two words/file", "");
    assert_eq!(prompt(&sandbox, &["complete-file"]).finish_with("tw\t\t\r"), r#""two\\ words/file ""#);
}

#[test]
fn a_completer_that_never_answers_can_be_interrupted() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = prompt(&sandbox, &["stuck-completer"]);
    terminal.type_keys("a\t");
    wait_for_file(&sandbox, "asked");
    assert!(terminal.finish_with("\x03\x03").starts_with("\"withdrawn\"\nInterruptError"));
}

#[test]
fn a_hint_is_shown_and_not_returned() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = prompt(&sandbox, &["hint"]);
    terminal.type_keys("😀sel");
    terminal.wait_for("select 5");
    assert_eq!(terminal.finish_with("\r"), r#""😀sel""#);
}

#[test]
fn spans_count_in_string_indices() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = prompt(&sandbox, &["highlight"]);
    terminal.type_keys("😀éabc");
    let is_red = |screen: &vt100::Screen, column| screen.cell(0, column).unwrap().fgcolor() == vt100::Color::Idx(1);
    terminal.wait_until("only `bc` is red", |screen| !is_red(screen, 10) && is_red(screen, 11) && is_red(screen, 12));
}

#[test]
fn keys_are_echoed_while_a_highlighter_is_slow() {
    let Some(sandbox) = sandbox() else { return };
    assert_eq!(half_typed(&sandbox, &["stuck-highlighter"]).finish_with("\r"), r#""ab""#);

    // This one blocks the main thread until the file is there.
    let terminal = half_typed(&sandbox, &["busy-highlighter"]);
    wait_for_file(&sandbox, "asked");
    terminal.type_keys("cd");
    terminal.wait_for_row("ready> abcd");
    sandbox.write("go", "");
    assert_eq!(terminal.finish_with("\r"), r#""abcd""#);
}

#[test]
fn a_validator_asks_for_more_rows() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = prompt(&sandbox, &["validate"]);
    terminal.type_keys("select\r1");
    terminal.wait_for_rows(&["ready> select", "... 1"]);
    assert_eq!(terminal.finish_with(";\r"), r#""select\n1;""#);
}

#[test]
fn a_function_reads_a_key_and_changes_the_line() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        assert_eq!(prompt(&sandbox, &["function", thread]).finish_with("😀ab\x02\x0féz\r"), r#""😀Aé3zB""#);
    }
}

#[test]
fn a_function_can_return_each_outcome() {
    let Some(sandbox) = sandbox() else { return };
    let going_on = ["normal", "arg-hack", "refresh", "cursor", "error", "redisplay", "refresh-beep"];
    let others = [("newline", r#""ab""#), ("end-of-file", "null"), ("fatal", r#""c""#)];
    for (outcome, printed) in going_on.map(|outcome| (outcome, r#""abc""#)).into_iter().chain(others) {
        assert_eq!(prompt(&sandbox, &["outcome", outcome]).finish_with("ab\x0fc\r"), printed, "{outcome}");
    }
    assert!(
        prompt(&sandbox, &["outcome", "done"]).finish_with("\x0f").starts_with("TypeError: a bound function's outcome")
    );
}

#[test]
fn a_function_can_run_a_program_that_prompts() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        let terminal = half_typed(&sandbox, &["function-runs-a-prompt", thread]);
        terminal.type_keys("\x0f");
        terminal.wait_for_prompt("inner> ");
        terminal.type_keys("cd\r");
        terminal.wait_for_prompt("ready> abcd");
        assert_eq!(terminal.finish_with("\x15e\r"), r#""e""#);
    }
}

#[test]
fn an_exception_restores_the_terminal_and_rejects_the_read() {
    let Some(sandbox) = sandbox() else { return };
    let triggers =
        [("completer", "a\t"), ("hinter", "a"), ("highlighter", "a"), ("validator", "a\r"), ("function", "\x0f")];
    for (callback, keys) in triggers {
        assert_eq!(
            prompt(&sandbox, &["throw", callback]).finish_with(keys),
            "AssertionError: out of order",
            "{callback}"
        );
    }
}

#[test]
fn a_validator_that_never_settles_can_be_interrupted() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = prompt(&sandbox, &["stuck-validator"]);
    terminal.type_keys("a\r");
    wait_for_file(&sandbox, "asked");
    assert_eq!(terminal.finish_with("\x03"), "InterruptError: SIGINT");
}
