//! Lines, words and keys, and each way in which a read ends.

use editd_sys::ModesExt;
use editd_tests::{Output, PROMPT, Terminal};

use crate::{PYTHON, in_both_modes, sdk, with_python};

#[test]
fn a_line_is_edited_recorded_and_recalled() {
    in_both_modes(|stage| {
        assert_eq!(stage.play("line", "wörld 日x\x7f\x01hello \r"), "'hello wörld 日'");
        assert_eq!(stage.sandbox.history("demo"), ["hello wörld 日"]);
        assert_eq!(stage.play("line", "\x1b[A!\r"), "'hello wörld 日!'");
    });
}

#[test]
fn interrupt_end_of_input_and_timeout_are_distinct() {
    in_both_modes(|stage| {
        assert_eq!(stage.play("three_reads", "a\x03\x04b\r"), r#"['KeyboardInterrupt', 'EOFError', "'b'"]"#);
        assert_eq!(Terminal::spawn(&mut stage.scenario("timeout")).finish_with(""), "TimeoutError");
    });
}

#[test]
fn keys_typed_ahead_reach_the_next_reader() {
    in_both_modes(|stage| assert_eq!(stage.play("then_input", "one\rtwo\r"), "('one', 'two')"));
}

#[test]
fn a_large_paste_arrives_whole() {
    in_both_modes(|stage| {
        let text = "é paste ".repeat(40_000);
        assert!(stage.play("line", &format!("\x1b[200~{text}\x1b[201~\r")) == format!("'{text}'"));
    });
}

#[test]
fn an_open_quote_asks_for_another_row() {
    in_both_modes(|stage| {
        let terminal = stage.start("argv");
        terminal.type_keys("cp 'a\r");
        terminal.wait_for_row("more> ");
        assert_eq!(terminal.finish_with("b' c\r"), r"['cp', 'a\nb', 'c']");
    });
}

#[test]
fn a_read_starts_from_its_options() {
    with_python(|stage| {
        let terminal = Terminal::at_prompt(&mut stage.scenario("options"), "ready> é日");
        terminal.wait_for("[right]");
        assert_eq!(terminal.finish_with("-\r"), "'é日-x'");
        assert_eq!(stage.sandbox.history("demo"), [""; 0]);
    });
}

#[test]
fn a_secret_reaches_only_the_caller() {
    in_both_modes(|stage| {
        let mut terminal = stage.start("secret");
        terminal.type_keys("hunter2\r");
        assert_eq!(terminal.line(), "'hunter2'");
        assert_eq!(terminal.rows(), ["ready>"]);
        assert_eq!(stage.sandbox.history("demo"), [""; 0]);
    });
}

#[test]
fn one_key_is_read() {
    in_both_modes(|stage| {
        let terminal = Terminal::spawn(&mut stage.scenario("one_key"));
        terminal.wait_until("the terminal is raw", |_| !terminal.modes().is_line_mode());
        assert_eq!(terminal.finish_with("é"), "'é'");
    });
}

#[test]
fn the_picker_gives_an_entry() {
    with_python(|stage| {
        stage.sandbox.add("demo", &["first", "second one", "third"]);
        let terminal = Terminal::spawn(&mut stage.scenario("picker"));
        terminal.wait_for("second one");
        assert_eq!(terminal.finish_with("\r"), "'second one'");
    });
}

#[test]
fn a_pipe_is_read_without_drawing() {
    with_python(|stage| {
        let output = Output::of(&mut stage.scenario("then_input"), b"one\r\ntwo\n");
        assert_eq!(output, Output { stdout: "('one', 'two')\n".into(), ..Output::default() });
    });
}

#[test]
fn the_terminal_is_used_although_stdin_is_a_pipe() {
    in_both_modes(|stage| {
        let mut command = stage.sandbox.command("sh");
        command.args(["-c", r#"echo piped | "$@""#, "sh", &PYTHON]).env("PYTHONPATH", sdk());
        let terminal = Terminal::at_prompt(command.args(stage.scenario("tty").get_args()), PROMPT);
        assert_eq!(terminal.finish_with("typed\r"), r"('typed', 'piped\n')");
    });
}

#[test]
fn a_dumb_terminal_gets_no_escape_byte() {
    in_both_modes(|stage| {
        let mut terminal = Terminal::at_prompt(stage.scenario("line").env("TERM", "dumb"), PROMPT);
        terminal.type_keys("abc\r");
        assert_eq!(terminal.line(), "'abc'");
        assert!(!terminal.bytes().contains(&0x1b));
    });
}

#[test]
fn editrc_and_the_program_both_set_the_editor_up() {
    with_python(|stage| {
        stage.sandbox.write(".editrc", "\u{feff}nonsense\r\nother:bind -e\r\n");
        stage.sandbox.write("extra", "mine:bind -s ^T ' mine'\nbind -Z\n");
        let terminal = Terminal::at_prompt(&mut stage.scenario("control"), "ready> pushed ");
        terminal.wait_for(".editrc:1: ");
        let result = terminal.finish_with("\x0f\x14\r");
        assert!(result.starts_with("(['vi', 'emacs'], [") && result.contains("extra:2: "), "{result}");
        assert!(result.ends_with("], 'pushed a macro mine')"), "{result}");
    });
}

#[test]
fn the_users_editor_changes_the_line() {
    in_both_modes(|stage| {
        stage.sandbox.write(".editrc", "bind ^O vi-histedit\n");
        for name in ["line", "async_line"] {
            let terminal = Terminal::at_prompt(stage.scenario(name).env("EDITOR", "sed -i s/old/new/"), PROMPT);
            terminal.type_keys("old text\x0f");
            terminal.wait_for("new text");
            assert_eq!(terminal.finish_with("\r"), "'new text'");
        }
    });
}

#[test]
fn lines_are_suggested_only_from_a_history_that_is_named() {
    with_python(|stage| {
        ["default", "demo"].iter().for_each(|history| stage.sandbox.add(history, &["postgres://admin:pw@db"]));
        assert_eq!(stage.play("unnamed", "p\x1b[C\r"), "'p'");
        let terminal = stage.start("line");
        terminal.type_keys("p");
        terminal.wait_for("postgres://");
    });
}
