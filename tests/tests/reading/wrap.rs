//! `edclient wrap` around real programs.

use editd_tests::keys::UP;
use editd_tests::{Output, SHELL_PROMPT, Sandbox, Terminal, Window, has_program};
use nix::sys::signal::Signal;

fn wrap(sandbox: &Sandbox, arguments: &[&str], prompt: &str) -> Terminal {
    let mut command = sandbox.edclient(&["wrap"]);
    let terminal = Terminal::spawn_in(command.args(arguments).env("PS1", "dash$ "), Window::showing_stdout());
    terminal.wait_for_prompt(prompt);
    terminal
}

fn script(sandbox: &Sandbox, text: &str, prompt: &str) -> Terminal {
    wrap(sandbox, &["-H", "script", "--", "bash", "-c", text], prompt)
}

#[test]
fn cat_gets_edited_lines_and_a_history_of_its_own() {
    let sandbox = Sandbox::new();
    let mut terminal = wrap(&sandbox, &["--", "cat"], "");
    terminal.type_keys("world\x01hello \r");
    terminal.wait_for_rows(&["hello world", "hello world"]);
    terminal.type_keys(format!("{UP}!\r\x04"));
    assert_eq!(terminal.finish().status, 0);
    assert_eq!(terminal.rows(), ["hello world", "hello world", "hello world!", "hello world!"]);
    assert!(terminal.is_restored());
    assert_eq!(sandbox.history("cat"), ["hello world", "hello world!"]);
}

#[test]
fn dash_keeps_its_prompt_its_jobs_and_its_status() {
    if !has_program("dash") {
        return;
    }
    let sandbox = Sandbox::new();
    let mut terminal = wrap(&sandbox, &["--words", "echo exit", "--", "dash"], "dash$ ");
    terminal.type_keys("ec\tone\r");
    terminal.wait_for_rows(&["dash$ echo one", "one", "dash$"]);
    terminal.type_keys("half");
    terminal.wait_for_row("dash$ half");
    terminal.type_keys("\x03");
    terminal.wait_for_rows(&["dash$ echo one", "one", "dash$ half^C", "dash$"]);
    for key in ["\x03", "\x1a"] {
        terminal.type_keys("sh -c 'printf sleep%s ing; exec sleep 1000'\r");
        terminal.wait_for_row("sleeping");
        terminal.type_keys(key);
        terminal.wait_for_row("dash$ ");
    }
    terminal.wait_for("Stopped");
    terminal.type_keys("exit 7\rexit 7\r");
    assert_eq!(terminal.finish().status, 7);
}

#[test]
fn output_that_arrives_mid_edit_goes_above_the_line() {
    let sandbox = Sandbox::new();
    let terminal =
        script(&sandbox, r#"mkfifo news; cat news & read -rp 'say> ' line; echo "got $line"; read"#, "say> ");
    terminal.type_keys("hel");
    terminal.wait_for_row("say> hel");
    sandbox.write("news", "first\nsecond\n");
    terminal.wait_for_rows(&["first", "second", "say> hel"]);
    terminal.type_keys("lo\r");
    terminal.wait_for_rows(&["first", "second", "say> hello", "got hello"]);
}

#[test]
fn half_a_line_of_output_leaves_the_prompt_in_sight() {
    let sandbox = Sandbox::new();
    let terminal =
        script(&sandbox, r#"mkfifo news; cat news & read -rp 'say> ' line; echo "got $line"; read"#, "say> ");
    terminal.type_keys("hi");
    terminal.wait_for_row("say> hi");
    sandbox.write("news", "working..");
    terminal.wait_for_rows(&["working..", "say> hi"]);
    terminal.type_keys("\r");
    terminal.wait_for_rows(&["working..", "say> hi", "got hi"]);
}

#[test]
fn a_password_is_neither_shown_nor_recorded() {
    let sandbox = Sandbox::new();
    let mut terminal =
        script(&sandbox, r#"read -rp 'user: ' a; read -rsp 'password: ' b; echo; echo "$a ${#b}""#, "user: ");
    terminal.type_keys("ann\r");
    terminal.wait_for_row("password: ");
    terminal.type_keys("hunter2\r");
    terminal.finish();
    assert_eq!(terminal.rows(), ["user: ann", "password:", "ann 7"]);
    assert!(!String::from_utf8_lossy(&terminal.bytes()).contains("hunter"));
    assert_eq!(sandbox.history("script"), ["ann"]);
}

#[test]
fn tabs_that_are_pasted_or_indent_reach_the_program() {
    let sandbox = Sandbox::new();
    let mut terminal = script(&sandbox, "printf 'go> '; head -n 3 >lines", "go> ");
    terminal.wait_until("pastes are marked", |screen| screen.bracketed_paste());
    terminal.type_keys("\x1b[200~li\tb\rc\x1b[201~\r\t\tindented\r");
    terminal.finish();
    assert_eq!(std::fs::read_to_string(sandbox.home().join("lines")).unwrap(), "li\tb\nc\n\t\tindented\n");
    assert!(!terminal.screen().bracketed_paste());
}

#[test]
fn many_lines_arrive_in_order_whether_typed_or_pasted() {
    let lines: String = (0..120).map(|number| format!("line {number}\n")).collect();
    let typed = lines.replace('\n', "\r");
    for keys in [format!("\x1b[200~{}\x1b[201~\r", typed.trim_end()), typed] {
        let sandbox = Sandbox::new();
        let mut terminal = script(&sandbox, "printf 'go> '; cat >lines", "go> ");
        terminal.type_keys(keys + "\x04");
        terminal.finish();
        assert_eq!(std::fs::read_to_string(sandbox.home().join("lines")).unwrap(), lines);
    }
}

#[test]
fn only_a_program_that_asked_for_them_gets_the_marks_of_a_paste() {
    for (request, expected) in [("", "pw\n"), (r"\e[?2004h", "\x1b[200~pw\x1b[201~\n")] {
        let sandbox = Sandbox::new();
        let mut terminal = script(&sandbox, &format!("read; stty -echo; printf '{request}pw: '; head -n 1 >line"), "");
        terminal.type_keys("\r");
        terminal.wait_for_row("pw: ");
        terminal.wait_until("the program has its way", |screen| screen.bracketed_paste() != request.is_empty());
        terminal.type_keys("\x1b[200~pw\x1b[201~\r");
        terminal.finish();
        assert_eq!(std::fs::read_to_string(sandbox.home().join("line")).unwrap(), expected);
    }
}

#[test]
fn output_through_a_pipe_starts_at_the_margin_and_after_its_line() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("sh");
    command.args(["-c", "printf 'kept'; edclient wrap -- sed -u s/^/got-/ | cat"]);
    let terminal = Terminal::spawn_in(&mut command, Window { captures_stdout: false, ..Window::default() });
    terminal.wait_for_prompt("kept");
    terminal.type_keys("one\r");
    terminal.wait_for_rows(&["kept", "one", "got-one"]);
    terminal.type_keys("two\r");
    terminal.wait_for_rows(&["kept", "one", "got-one", "two", "got-two"]);
}

#[test]
fn a_raw_program_gets_each_key_as_it_is() {
    let sandbox = Sandbox::new();
    let mut terminal = script(&sandbox, "stty raw -echo; printf 'raw> '; head -c 6 | od -An -tx1", "raw> ");
    terminal.type_keys(format!("{UP}\r\x03\x1a"));
    terminal.finish();
    assert_eq!(terminal.rows(), ["raw>  1b 5b 41 0d 03 1a"]);
}

#[test]
fn a_long_line_with_control_characters_arrives_whole() {
    let sandbox = Sandbox::new();
    let mut terminal = script(&sandbox, "printf 'go> '; head -n 1 >line", "go> ");
    let text = "0123456789".repeat(1000);
    terminal.type_keys(format!("{text}\x16\x15end\r"));
    terminal.finish();
    assert!(std::fs::read_to_string(sandbox.home().join("line")).unwrap() == format!("{text}\x15end\n"));
}

#[test]
fn the_window_size_and_signals_carry_over() {
    let sandbox = Sandbox::new();
    let text = "trap 'stty size' WINCH; trap 'exit 9' TERM; stty size; printf 'on> '; while :; do sleep 0.05; done";
    let mut terminal = script(&sandbox, text, "on> ");
    terminal.resize(30, 100);
    terminal.wait_for_rows(&["24 80", "on> 30 100"]);
    terminal.signal(Signal::SIGTERM);
    assert_eq!((terminal.finish().status, terminal.is_restored()), (9, true));
    let mut cat = wrap(&sandbox, &["cat"], "");
    cat.type_keys("\x03");
    assert_eq!((cat.finish().status, cat.is_restored()), (130, true));
}

#[test]
fn ctrl_z_and_fg_keep_the_line() {
    let sandbox = Sandbox::new();
    let shell = sandbox.shell("bash");
    shell.type_keys("edclient wrap -- bash -c 'read -rp say\\>\\  line; echo got $line'\r");
    shell.wait_for_prompt("say> ");
    shell.type_keys("ab");
    shell.wait_for_row("say> ab");
    shell.type_keys("\x1a");
    shell.wait_for_prompt(SHELL_PROMPT);
    shell.type_keys("fg\r");
    shell.wait_for_prompt("say> ab");
    shell.type_keys("c\r");
    shell.wait_for("got abc");
}

#[test]
fn the_line_outlasts_the_daemon() {
    let sandbox = Sandbox::new();
    let terminal = wrap(&sandbox, &["cat"], "");
    terminal.type_keys("one");
    terminal.wait_for_row("one");
    sandbox.run(&["daemon", "restart"]).success();
    terminal.type_keys(" two\r");
    terminal.wait_for_rows(&["one two", "one two"]);
}

#[test]
fn with_no_terminal_the_command_simply_runs() {
    let sandbox = Sandbox::new();
    let output = Output::of(&mut sandbox.edclient(&["wrap", "--", "sh", "-c", "cat; exit 5"]), b"a\x1b[Ab\n");
    assert_eq!((output.status, output.stdout.as_str(), sandbox.daemon_pid()), (5, "a\x1b[Ab\n", None));
    let missing = sandbox.run(&["wrap", "no-such-program"]);
    assert!(missing.status == 3 && missing.stderr.contains("cannot run \"no-such-program\""));
}
