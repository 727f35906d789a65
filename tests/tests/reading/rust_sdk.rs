//! The Rust SDK, through `tests/src/bin/rust_scenario.rs` and the example shell.

use editd_tests::{Output, PROMPT, SHELL_PROMPT, Sandbox, Terminal, Window, built};
use nix::sys::stat::Mode;

fn open(sandbox: &Sandbox, scenario: &str) -> Terminal {
    Terminal::at_prompt(sandbox.command(built("rust_scenario")).arg(scenario), PROMPT)
}

/// What the scenario prints after these keys. The terminal must be as it was.
#[track_caller]
fn typed(scenario: &str, keys: &str) -> String {
    let sandbox = Sandbox::new();
    open(&sandbox, scenario).finish_with(keys)
}

#[test]
fn each_ending_is_its_own_outcome() {
    assert_eq!(typed("line", "world\x01hello \r"), r#"Ok("hello world")"#);
    assert_eq!(typed("line", "\x04"), "Err(Eof)");
    assert_eq!(typed("line", "abc\x03"), "Err(Interrupted)");
    assert_eq!(typed("argv", "cp 'a\rb' c\r"), r#"Ok(["cp", "a\nb", "c"])"#);
    let sandbox = Sandbox::new();
    assert_eq!(Terminal::spawn(sandbox.command(built("rust_scenario")).arg("timeout")).line(), "Err(Timeout)");
}

#[test]
fn one_key_is_read_with_nothing_drawn() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::at_prompt(sandbox.command(built("rust_scenario")).arg("key"), "");
    terminal.type_keys("é");
    assert_eq!(terminal.line(), r#"Ok("é")"#);
    assert!(terminal.rows().is_empty());
}

#[test]
fn an_arrow_is_one_key_with_a_name() {
    let sandbox = Sandbox::new();
    let terminal = Terminal::at_prompt(sandbox.command(built("rust_scenario")).arg("two-keys"), "");
    terminal.type_keys("\x1b[A");
    terminal.wait_for_prompt(PROMPT);
    assert_eq!(terminal.finish_with("\r"), r#"("up", "")"#);
}

#[test]
fn a_completer_fills_the_menu() {
    let sandbox = Sandbox::new();
    let mut terminal = open(&sandbox, "complete");
    terminal.type_keys("se\t");
    terminal.wait_for("a value");
    terminal.type_keys("l\t\r");
    assert_eq!(terminal.line(), r#"Ok("select ")"#);
}

#[test]
fn a_hint_is_shown_and_can_be_taken() {
    let sandbox = Sandbox::new();
    let mut terminal = open(&sandbox, "hint");
    terminal.type_keys("sel");
    terminal.wait_for("ready> select");
    terminal.type_keys("\x1b[C\r");
    assert_eq!(terminal.line(), r#"Ok("select")"#);
}

#[test]
fn a_highlighter_colours_the_line_and_never_delays_a_key() {
    let sandbox = Sandbox::new();
    let terminal = open(&sandbox, "highlight");
    terminal.type_keys("abcd");
    terminal.wait_until("three letters are red", |screen| {
        let colors = [9, 10].map(|column| screen.cell(0, column).unwrap().fgcolor());
        screen.contents().contains("abcd") && colors == [vt100::Color::Idx(1), vt100::Color::Default]
    });
    let mut stuck = open(&sandbox, "stuck-highlighter");
    for (key, shown) in [("x", "> x"), ("y", "> xy")] {
        stuck.type_keys(key);
        stuck.wait_for_row(shown);
    }
    stuck.type_keys("\r");
    assert_eq!(stuck.line(), r#"Ok("xy")"#);
}

#[test]
fn a_validator_and_a_function_decide_when_the_line_ends() {
    assert_eq!(typed("validate", "select\r1;\r"), r#"Ok("select\n1;")"#);
    assert_eq!(typed("function", "hey\x0f"), r#"Ok("HEY!")"#);
}

#[test]
fn a_panic_in_a_callback_restores_the_terminal_and_reaches_the_caller() {
    let sandbox = Sandbox::new();
    for (scenario, key) in [("panic-in-completer", "\t"), ("panic-in-validator", "\r")] {
        let mut terminal = open(&sandbox, scenario);
        terminal.type_keys(key);
        assert_eq!(terminal.finish().status, 101);
        assert!(terminal.is_restored());
    }
}

#[test]
fn another_thread_prints_changes_the_prompt_and_cancels() {
    let sandbox = Sandbox::new();
    nix::unistd::mkfifo(&sandbox.home().join("steer"), Mode::S_IRWXU).unwrap();
    let mut terminal = open(&sandbox, "line");
    terminal.type_keys("half");
    terminal.wait_for_row("half");
    sandbox.write("steer", "print news \x1b[2J\nprompt next> \n");
    terminal.wait_for_rows(&["news ^[[2J", "next> half"]);
    sandbox.write("steer", "cancel\n");
    assert_eq!(terminal.line(), r#"Err(Cancelled { text: "half", cursor: 4 })"#);
    assert!(terminal.is_restored());
}

#[test]
fn an_event_loop_drives_a_read() {
    let sandbox = Sandbox::new();
    let mut terminal = open(&sandbox, "event-loop");
    terminal.type_keys("ab");
    terminal.wait_for_rows(&["from the loop", "ready> ab"]);
    sandbox.kill_daemon();
    terminal.wait_until("a daemon is back", |_| sandbox.daemon_pid().is_some());
    terminal.type_keys("\x15abc\r");
    assert_eq!(terminal.line(), r#""abc""#);
}

#[test]
fn mode_bindings_and_pushed_input_outlast_a_daemon() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::at_prompt(sandbox.command(built("rust_scenario")).arg("control"), "ready> one ");
    sandbox.run(&["daemon", "restart"]).success();
    terminal.type_keys("\x0f\r");
    assert_eq!(terminal.line(), "Vi true\nOk(\"one two words\")");
}

#[test]
fn suspend_and_resize_keep_the_line() {
    let sandbox = Sandbox::new();
    let shell = sandbox.shell("bash");
    shell.type_keys("rust_scenario line\r");
    shell.wait_for_prompt(PROMPT);
    shell.type_keys("0123456789abcdefghij\x1a");
    shell.wait_for_prompt(SHELL_PROMPT);
    shell.type_keys("clear; fg\r");
    shell.wait_for_prompt("ready> 0123456789abcdefghij");
    shell.resize(24, 20);
    shell.wait_until("the line wraps", |screen| screen.cursor_position().1 == 7);
    shell.type_keys("\r");
    shell.wait_for(r#"Ok("0123456789abcdefghij")"#);
}

#[test]
fn piped_input_needs_no_daemon() {
    let sandbox = Sandbox::new();
    let piped =
        |scenario, input: &str| Output::of(sandbox.command(built("rust_scenario")).arg(scenario), input.as_bytes());
    assert_eq!(piped("loop", "one\r\ntwo").success(), "Ok(\"one\")\nOk(\"two\")\n");
    assert_eq!(piped("validate", "select\n1;\n").success(), "Ok(\"select\\n1;\")\n");
    assert_eq!(piped("argv", "a 'b\n").success(), "Err(Incomplete)\n");
    assert_eq!(sandbox.daemon_pid(), None);
}

#[test]
fn history_is_added_searched_deleted_and_watched() {
    let sandbox = Sandbox::new();
    let printed = Output::of(sandbox.command(built("rust_scenario")).arg("history"), b"").success();
    let expected = r#"true;true;true;false;["make test", "make all"];1;["make all", "make test"];make all;"#;
    assert_eq!(printed.replace('\n', ";"), expected);
    let mut terminal = open(&sandbox, "unrecorded");
    terminal.type_keys("\x1b[A twice\r");
    assert_eq!(terminal.line(), r#"Ok("make test twice")"#);
    assert_eq!(sandbox.history("demo"), ["make all", "make test"]);
}

#[test]
fn without_edclient_the_error_says_how_to_install_it() {
    let sandbox = Sandbox::new();
    let alone = sandbox.home().join("alone");
    Output::of(sandbox.command("cp").arg(built("rust_scenario")).arg(&alone), b"").success();
    let start = |name| Terminal::spawn(sandbox.command(&alone).arg(name).env("PATH", "/nowhere"));
    assert_eq!(start("insisting").line(), "Err(NotInstalled)");
    assert_eq!(start("line").finish_with("plain\r"), r#"Ok("plain")"#);
    assert!(editd::Error::NotInstalled.to_string().contains("cargo install"));
}

#[test]
fn the_example_shell_runs_commands() {
    let sandbox = Sandbox::new();
    sandbox.write("my notes", "from the file\n");
    let window = Window::showing_stdout();
    let mut terminal = Terminal::spawn_in(&mut sandbox.command(built("examples/shell")), window);
    terminal.wait_for_prompt("$ ");
    terminal.type_keys("cat my\t\r");
    terminal.wait_for("from the file");
    terminal.wait_for_prompt("$ ");
    terminal.type_keys("exit\r");
    assert_eq!(terminal.finish().status, 0);
}

#[test]
fn a_placeholder_a_toolbar_a_message_indentation_and_a_final_prompt() {
    let sandbox = Sandbox::new();
    nix::unistd::mkfifo(&sandbox.home().join("steer"), Mode::S_IRWXU).unwrap();
    let mut terminal = open(&sandbox, "featured");
    terminal.wait_for_rows(&["ready> type here", "the toolbar"]);
    terminal.type_keys("1if:\r");
    terminal.wait_for("no digits, please");
    terminal.type_keys("\x04\x05");
    terminal.wait_for_row("ready> if:");
    sandbox.write("steer", "look seen\nwrite logged\n");
    terminal.wait_for_rows(&["logged 6", "ready> if:", "seen if: 3"]);
    terminal.type_keys("\rx\r");
    assert_eq!(terminal.line(), r#"Ok("if:\n    x")"#);
    assert_eq!(terminal.rows(), ["logged 6", "$ if:", ">     x"]);

    let piped = Output::of(sandbox.command(built("rust_scenario")).arg("masked"), b"no\n").success();
    assert!(piped.contains("Invalid") && piped.contains("too short"), "{piped}");
}

#[test]
fn a_masked_secret_is_validated() {
    let sandbox = Sandbox::new();
    let terminal = open(&sandbox, "masked");
    terminal.type_keys("ab\r");
    terminal.wait_for_rows(&["ready> **", "too short"]);
    assert_eq!(terminal.finish_with("c\r"), r#"Ok("abc")"#);
    assert_eq!(sandbox.history("demo"), [""; 0]);
}

#[test]
fn the_program_owns_completion() {
    let sandbox = Sandbox::new();
    let terminal = Terminal::spawn(sandbox.command(built("rust_scenario")).arg("owned-completion"));
    for (prompt, keys, shown) in [
        ("prefix> ", "m\t", "my file"),
        ("fuzzy> ", "slt\t", "select"),
        ("all> ", "x\t", "other"),
        ("typing> ", "a", "also"),
    ] {
        terminal.wait_for_prompt(prompt);
        terminal.type_keys(keys);
        terminal.wait_for(shown);
        terminal.type_keys("\r");
    }
    assert_eq!(terminal.finish_with(""), r#"["my file ", "select ", "other ", "a"]"#);
}

#[test]
fn an_indented_line_is_recorded_on_request() {
    let sandbox = Sandbox::new();
    open(&sandbox, "line").finish_with("  hidden\r");
    open(&sandbox, "indented").finish_with("  kept\r");
    assert_eq!(sandbox.history("demo"), ["  kept"]);
}

#[test]
fn a_history_that_was_not_named_suggests_nothing_and_loses_nothing() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["postgres://admin:pw@db"]);
    assert_eq!(Output::of(sandbox.command(built("rust_scenario")).arg("no-history"), b"").success(), "Ok(0)\n");
    assert_eq!(open(&sandbox, "unnamed").finish_with("p\x1b[C\r"), r#"Ok("p")"#);
    assert_eq!(sandbox.history("default"), ["postgres://admin:pw@db", "p"]);
}

#[test]
fn readlines_keys_come_with_the_users_inputrc() {
    let sandbox = Sandbox::new();
    sandbox.write(".inputrc", "\"\\C-t\": \"inputrc\"\n");
    sandbox.write(".editrc", "bind -s ^T editrc\n");
    assert_eq!(open(&sandbox, "readline-keys").finish_with("\x14\r"), r#"Ok("inputrc")"#);
    assert_eq!(open(&sandbox, "line").finish_with("\x14\r"), r#"Ok("editrc")"#);
}

#[test]
fn with_no_daemon_to_be_had_the_terminals_own_input_is_used() {
    let sandbox = Sandbox::new();
    let socket = sandbox.write("file", "").join("socket");
    let start = |name| Terminal::spawn(sandbox.command(built("rust_scenario")).arg(name).env("EDITD_SOCKET", &socket));
    for (last_keys, ending) in [("hunter2\r", r#"Ok("hunter2")"#), ("hunter2\x03", "Err(Interrupted)")] {
        let mut terminal = start("plain");
        for (prompt, keys) in [(PROMPT, "a 'b\r"), ("more> ", "c' d,\re\r"), ("pw: ", last_keys)] {
            terminal.wait_for_row(prompt);
            terminal.type_keys(keys);
        }
        assert_eq!(terminal.line(), format!(r#"Plain ["a", "b\nc", "d,", "e"] {ending}"#));
        let screen = terminal.screen().contents();
        assert!(terminal.is_restored() && !screen.contains("hunter2") && screen.matches("editd: ").count() == 1);
    }
    assert!(start("insisting").line().starts_with("Err(Cannot"));
}
