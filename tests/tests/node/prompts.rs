//! What a REPL needs of its prompt, and printing above it.

use editd_sys::ModesExt;
use editd_tests::{Output, Terminal, Window};

use crate::{half_typed, prompt, sandbox, scenario, send_news};

#[test]
fn the_program_chooses_how_candidates_are_matched_and_quoted() {
    let Some(sandbox) = sandbox() else { return };
    let cases = [
        (r#"{"completer": ["a b"]}"#, "a\t\r", r#""a\\ b ""#),
        (r#"{"completer": ["a b"], "quote": false}"#, "x a\t\r", r#""x a b ""#),
        (r#"{"completer": ["select", "set"], "match": "fuzzy"}"#, "slc\t\r", r#""select ""#),
        (r#"{"completer": ["other"], "match": "all"}"#, "zz\t\r", r#""other ""#),
    ];
    for (options, keys, printed) in cases {
        assert_eq!(prompt(&sandbox, &["options", options]).finish_with(keys), printed, "{options}");
    }
    let terminal = prompt(&sandbox, &["options", r#"{"completer": ["select", "set"], "completeWhileTyping": true}"#]);
    terminal.type_keys("se");
    terminal.wait_for("select");
    assert_eq!(terminal.finish_with("\r"), r#""se""#);
}

#[test]
fn a_completer_can_be_for_one_read_or_be_assigned() {
    let Some(sandbox) = sandbox() else { return };
    let printed = prompt(&sandbox, &["for-one-read"]).finish_with("\t\r\t\r\t\r");
    assert_eq!(printed, "\"once \"\n\"always \"\n\"assigned \"");
}

#[test]
fn a_wrong_line_stays_open_with_a_message() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = prompt(&sandbox, &["invalid"]);
    terminal.type_keys("1x2\r");
    terminal.wait_for_rows(&["ready> 1x2", "digits only"]);
    assert_eq!(terminal.finish_with("\x04\r"), r#""12""#);
    assert_eq!(Output::of(&mut scenario(&sandbox, &["invalid"]), b"x\n").success(), "EditdError: digits only\n");
}

#[test]
fn a_masked_secret_shows_marks_and_can_be_validated() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = prompt(&sandbox, &["invalid", "mask"]);
    terminal.type_keys("471x\r");
    terminal.wait_for_rows(&["ready> ****", "digits only"]);
    assert_eq!(terminal.finish_with("\x05\x7f\r"), r#""471""#);
    assert!(sandbox.history("demo").is_empty());
}

#[test]
fn rows_are_indented_and_indented_lines_recorded() {
    let Some(sandbox) = sandbox() else { return };
    assert_eq!(prompt(&sandbox, &["indent"]).finish_with(" if {\ra;\r"), r#"" if {\n     a;""#);
    assert_eq!(sandbox.history("demo"), [" if {\n     a;"]);
}

#[test]
fn a_placeholder_a_toolbar_and_a_final_prompt_are_shown() {
    let Some(sandbox) = sandbox() else { return };
    let mut terminal = Terminal::spawn(&mut scenario(&sandbox, &["toolbar"]));
    terminal.wait_for_rows(&["ready> type here", "first bar"]);
    terminal.type_keys("éab\x02");
    terminal.wait_until("the cursor is before b", |screen| {
        screen.contents().starts_with("ready> éab") && screen.cursor_position() == (0, 9)
    });
    send_news(&terminal);
    terminal.wait_for_rows(&["ready> éab", r#"{"text":"éab","cursor":2}"#]);
    terminal.type_keys("\r");
    assert_eq!(terminal.line(), r#""éab""#);
    terminal.wait_until("only the short prompt is left", |screen| screen.contents().trim_end() == "$ éab");
}

#[test]
fn an_arrow_is_one_key() {
    let Some(sandbox) = sandbox() else { return };
    let mut plain = crate::fallback::bare_node(&sandbox);
    plain.arg(crate::beside_us("scenario.js")).arg("key-then-line");
    for mut command in [scenario(&sandbox, &["key-then-line"]), plain] {
        let terminal = Terminal::spawn(&mut command);
        terminal.wait_until("keys are read", |_| !terminal.modes().is_line_mode());
        assert_eq!(terminal.finish_with("\x1b[Aa\r"), "\"up\"\n\"a\"");
    }
    assert_eq!(prompt(&sandbox, &["function"]).finish_with("\x0f\x1b[6~\r"), r#""page-down0""#);
}

#[test]
fn console_output_goes_above_the_prompt() {
    let Some(sandbox) = sandbox() else { return };
    let mut plain = crate::fallback::bare_node(&sandbox);
    plain.arg(crate::beside_us("scenario.js")).arg("capture");
    for mut command in [scenario(&sandbox, &["capture"]), plain] {
        let terminal = Terminal::spawn_in(&mut command, Window::showing_stdout());
        terminal.wait_for_prompt("ready> ");
        terminal.type_keys("ab");
        terminal.wait_for_row("ready> ab");
        send_news(&terminal);
        terminal.wait_for_rows(&["red", "half", "ready> ab"]);
        assert_eq!(terminal.screen().cell(0, 0).unwrap().fgcolor(), vt100::Color::Idx(1));
        send_news(&terminal);
        terminal.wait_for_rows(&["red", "half", "stderr", "Sure?", "ready> ab"]);
    }
}

#[test]
fn captured_output_that_is_redirected_is_complete() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = half_typed(&sandbox, &["capture"]);
    send_news(&terminal);
    editd_tests::wait_until("the signal is taken", || !is_pending(terminal.pid()));
    send_news(&terminal);
    terminal.wait_for_rows(&["stderr", "ready> ab"]);
    assert_eq!(terminal.finish_with("\r"), "\x1b[31mred\x1b[m\nhalf\nSure? \"ab\"");
}

/// A second signal of a kind is dropped while the first is pending.
fn is_pending(pid: u32) -> bool {
    !std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap().contains("ShdPnd:\t0000000000000000")
}
