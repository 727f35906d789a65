//! The stand-ins for `readline/promises` and `repl`.

use editd_tests::{Output, Sandbox, Terminal, Window};

use crate::fallback::bare_node;
use crate::{beside_us, sandbox, send_news};

/// Checks the program with editd, and with the fallback.
fn with_and_without_editd(name: &str, check: impl Fn(&Terminal)) {
    for has_editd in [true, false] {
        let Some(sandbox) = sandbox() else { return };
        let mut terminal = start(&sandbox, name, has_editd);
        check(&terminal);
        terminal.finish().success();
        assert!(terminal.is_restored());
    }
}

fn start(sandbox: &Sandbox, name: &str, has_editd: bool) -> Terminal {
    let mut node = if has_editd { sandbox.command("node") } else { bare_node(sandbox) };
    Terminal::spawn_in(node.arg(beside_us("drop_in.js")).arg(name), Window::showing_stdout())
}

#[track_caller]
fn enter(terminal: &Terminal, prompt: &str, keys: &str, then: &str) {
    terminal.wait_for_prompt(prompt);
    terminal.type_keys(keys);
    terminal.wait_for(then);
}

#[test]
fn questions_are_completed_and_recalled() {
    with_and_without_editd("question", |terminal| {
        enter(terminal, "first? ", "col\t", "first? colour");
        terminal.type_keys("\r");
        enter(terminal, "second? ", "\x1b[As\r", "got colour and colours");
    });
}

#[test]
fn the_history_is_the_scripts_and_a_pipe_is_nodes() {
    let Some(sandbox) = sandbox() else { return };
    enter(&start(&sandbox, "question", true), "first? ", "a\rb\r", "got a and b");
    assert_eq!(sandbox.history("drop_in"), ["a", "b"]);
    let piped = Output::of(sandbox.command("node").arg(beside_us("drop_in.js")).arg("question"), b"c\n");
    assert!(piped.success().starts_with("first? "));
    assert_eq!(sandbox.history("drop_in"), ["a", "b"]);
}

#[test]
fn a_question_is_aborted_by_a_signal_or_ctrl_c() {
    with_and_without_editd("abort", |terminal| {
        enter(terminal, "first? ", "gone", "first? gone");
        send_news(terminal);
        terminal.wait_for("AbortError");
        enter(terminal, "first? ", "b\r", "got b");
        terminal.wait_for_prompt("first? ");
        terminal.type_keys("\x03");
    });
}

#[test]
fn lines_come_as_events_with_or_without_a_prompt() {
    with_and_without_editd("events", |terminal| {
        enter(terminal, "say> ", "one\r", "got one");
        enter(terminal, "say> ", "gone\x03", "interrupted");
        enter(terminal, "say> ", "quiet\r", "got quiet");
        terminal.type_keys("two\r");
        terminal.wait_for("got two");
        enter(terminal, "say> ", "\x04", "bye");
    });
}

#[test]
fn lines_come_from_an_iterator_and_can_be_written() {
    with_and_without_editd("iterate", |terminal| {
        enter(terminal, "say> pre", "fix\rnext\r", "got next");
        terminal.wait_for("got prefix");
        enter(terminal, "say> ", "\x04", "bye");
    });
}

#[test]
fn the_built_in_repl_evaluates_completes_and_is_interrupted() {
    with_and_without_editd("repl", |terminal| {
        enter(terminal, "js> ", "1 + answerTo\t", "answerToAll");
        terminal.type_keys("\r");
        terminal.wait_for("43");
        enter(terminal, "js> ", "[6 *\r9]\r", "[ 54 ]");
        enter(terminal, "js> ", "x = await new Promise((done) => setTimeout(done, 50, 70))\rx + 7\r", "77");
        enter(terminal, "js> ", "missing\r", "ReferenceError");
        enter(terminal, "js> ", "await new Promise(() => setTimeout(() => console.log('wait' + 'ing')))\r", "waiting");
        terminal.type_keys("\x03");
        terminal.wait_for("interrupted by `SIGINT`");
        enter(terminal, "js> ", "\x03", "To exit");
        enter(terminal, "js> ", ".exit\r", "bye");
    });
}
