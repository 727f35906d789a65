//! Which earlier lines a prompt brings back.

use editd_tests::keys::UP;
use editd_tests::{Sandbox, Terminal, Window};

#[test]
fn one_scripts_answer_is_not_suggested_at_anothers_question() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["postgres://db"]);
    let cases: [(&[&str], &str); 4] = [
        (&[], "p"),
        (&["-H", "default", "--no-suggest"], "p"),
        (&["-H", "default"], "postgres://db"),
        (&["--suggest"], "postgres://db"),
    ];
    for (arguments, line) in cases {
        let terminal = sandbox.readline(arguments);
        terminal.type_keys("p");
        terminal.wait_for_rows(&[&format!("ready> {line}")]);
        assert_eq!(terminal.finish_with("\x1b[C\r"), line, "{arguments:?}");
    }
}

#[test]
fn wrap_recalls_the_lines_that_it_does_not_record() {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", "[history]\nignore = ['^hidden']\n");
    let mut command = sandbox.edclient(&["wrap", "-H", "h", "--", "sh", "-c"]);
    command.arg(r#"n=0; while printf '%s> ' $n; IFS= read -r line; do n=$((n+1)); echo "$line" >>lines; done"#);
    let mut terminal = Terminal::spawn_in(&mut command, Window::showing_stdout());
    let typed = ["one", "  indented", "two", "hidden", UP, &UP.repeat(4), &format!("{}!", UP.repeat(4))];
    for (number, keys) in typed.iter().enumerate() {
        terminal.wait_for_prompt(&format!("{number}> "));
        terminal.type_keys(format!("{keys}\r"));
    }
    terminal.wait_for_prompt("7> ");
    terminal.type_keys("\x04");
    terminal.finish();
    let lines = std::fs::read_to_string(sandbox.home().join("lines")).unwrap();
    assert_eq!(lines, "one\n  indented\ntwo\nhidden\nhidden\n  indented\ntwo!\n");
    assert_eq!(sandbox.history("h"), ["one", "two", "two!"]);
}
