//! Node's own line input, where editd cannot be used. Other systems are only simulated.

use std::process::Command;

use editd_tests::{PROMPT, Sandbox, Terminal};

use crate::{beside_us, sandbox, scenario, send_news};

/// `node`, with no `edclient` on its path.
pub fn bare_node(sandbox: &Sandbox) -> Command {
    let mut command = sandbox.command(sandbox.script("node -p process.execPath").success().trim());
    command.env("PATH", sandbox.home());
    command
}

fn plain(sandbox: &Sandbox, arguments: &[&str]) -> Terminal {
    Terminal::at_prompt(bare_node(sandbox).arg(beside_us("scenario.js")).args(arguments), PROMPT)
}

#[test]
fn lines_are_edited_and_recalled_with_no_editd_at_all() {
    let Some(sandbox) = sandbox() else { return };
    for platform in ["platform=linux", "platform=darwin", "platform=win32"] {
        let printed = plain(&sandbox, &["backend", platform]).finish_with("ac\x1b[Db\r\x1b[A!\r\x04");
        assert_eq!(printed, "\"plain\"\n\"abc\"\n\"abc!\"", "{platform}");
    }
    assert_eq!(sandbox.daemon_pid(), None);
}

#[test]
fn words_validators_completers_and_secrets_still_work() {
    let Some(sandbox) = sandbox() else { return };
    assert_eq!(plain(&sandbox, &["argv"]).finish_with("a 'b\rc' d\r"), r#"["a","b\nc","d"]"#);
    assert_eq!(plain(&sandbox, &["validate"]).finish_with("select\r1;\r"), r#""select\n1;""#);
    assert_eq!(plain(&sandbox, &["line"]).finish_with("ab\x03"), "InterruptError: SIGINT");
    assert_eq!(plain(&sandbox, &["then-stdin"]).finish_with("one\rtwo\n"), "\"one\"\n\"two\\n\"");
    let terminal = plain(&sandbox, &["complete"]);
    terminal.type_keys("sel\t");
    terminal.wait_for("ready> select");
    assert_eq!(terminal.finish_with("\r"), r#""select""#);

    let mut terminal = plain(&sandbox, &["secret"]);
    terminal.type_keys("hunter2\r");
    assert_eq!(terminal.line(), r#""hunter2""#);
    assert!(!String::from_utf8_lossy(&terminal.bytes()).contains("hunter"));
}

#[test]
fn a_plain_read_is_printed_above_changed_and_ended() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = plain(&sandbox, &["steer"]);
    terminal.type_keys("ab");
    terminal.wait_for_row("ready> ab");
    for row in ["ready> ab", "new> ab", "new> 😀z"] {
        send_news(&terminal);
        terminal.wait_for_rows(&["news ^[[2J", row]);
    }
    send_news(&terminal);
    assert_eq!(terminal.finish_with(""), "AbortError: 😀z");
}

#[test]
fn a_daemon_that_is_reached_without_edclient_shares_its_history() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.add("demo", &["shared"]);
    assert_eq!(plain(&sandbox, &["backend"]).finish_with("\x1b[A too\r\x04"), "\"plain\"\n\"shared too\"");
    assert_eq!(sandbox.history("demo"), ["shared", "shared too"]);
}

#[test]
fn a_daemon_that_cannot_start_is_named_once() {
    let Some(sandbox) = sandbox() else { return };
    let socket = sandbox.write("file", "").join("socket");
    let mut terminal = Terminal::at_prompt(scenario(&sandbox, &["backend"]).env("EDITD_SOCKET", socket), PROMPT);
    terminal.type_keys("a\rb\r\x04");
    assert_eq!(terminal.line(), "\"plain\"\n\"a\"\n\"b\"");
    assert_eq!(String::from_utf8_lossy(&terminal.bytes()).matches("going on with plain input").count(), 1);
}

#[test]
fn a_program_can_ask_for_editd_and_insist_on_it() {
    let Some(sandbox) = sandbox() else { return };
    let insisting = Terminal::spawn(bare_node(&sandbox).arg(beside_us("scenario.js")).args(["line", "insist"]));
    assert!(insisting.finish_with("").contains("`edclient` is not on PATH"));
    assert_eq!(crate::prompt(&sandbox, &["backend"]).finish_with("\x04"), "\"editd\"");
}
