//! No mistake is silent, and none deletes more than was meant.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use editd_tests::{Output, Terminal};

use crate::{beside_us, prompt, sandbox, scenario};

#[test]
fn calls_that_need_no_terminal_name_their_mistakes() {
    let Some(sandbox) = sandbox() else { return };
    Output::of(sandbox.command("node").arg(beside_us("mistakes.js")), b"").success();
}

#[test]
fn an_unknown_option_is_named_before_the_prompt() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = prompt(&sandbox, &["options", "{}", r#"{"password": true}"#]);
    assert!(terminal.rows().concat().contains("no option 'password'"));
    assert_eq!(terminal.finish_with("\r"), r#""""#);
}

#[test]
fn a_function_can_set_the_line_and_words_are_validated() {
    let Some(sandbox) = sandbox() else { return };
    assert_eq!(prompt(&sandbox, &["set-line-in-function"]).finish_with("ab\x0f-\r"), r#""re-placed""#);
    assert_eq!(prompt(&sandbox, &["validate-argv"]).finish_with("a\r'b;\rc';\r"), r#"["a","b;\nc;"]"#);
}

#[test]
fn a_file_whose_name_is_not_utf8_is_not_offered() {
    let Some(sandbox) = sandbox() else { return };
    std::fs::write(sandbox.home().join(OsStr::from_bytes(b"caf\xe9.txt")), "").unwrap();
    sandbox.write("cafés", "");
    assert_eq!(prompt(&sandbox, &["complete-file"]).finish_with("caf\t\r"), r#""cafés ""#);
}

#[test]
fn the_programs_bindings_outlast_the_users_choice_of_mode() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write(".editrc", "bind -v\n");
    assert_eq!(prompt(&sandbox, &["set-line-in-function"]).finish_with("\x0f\r"), r#""replaced""#);
}

#[test]
fn keys_chooses_whose_start_up_file_applies() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write(".editrc", "bind -s ^O editrc\n");
    sandbox.write(".inputrc", "\"\\C-o\": \"inputrc\"\n");
    for (keys, printed) in [("libedit", r#""editrc""#), ("readline", r#""inputrc""#)] {
        let options = format!(r#"{{"keys": "{keys}"}}"#);
        assert_eq!(prompt(&sandbox, &["options", &options]).finish_with("\x0f\r"), printed);
    }
}

#[test]
fn a_warning_of_lost_entries_repeats_until_it_has_been_shown() {
    let Some(sandbox) = sandbox() else { return };
    let damage = || {
        sandbox.add("demo", &["kept"]);
        sandbox.run(&["daemon", "stop"]).success();
        std::fs::write(sandbox.data_dir().join("history.db"), "not a database".repeat(1000)).unwrap();
    };
    let count = r#"node -e 'new (require(process.argv[1]).History)().count()' "$0""#;
    let stderr = |redirection: &str| {
        let mut command = sandbox.command("sh");
        command.args(["-c", &format!("{count} {redirection}")]).arg(editd_tests::repository().join("sdk/node"));
        Output::of(&mut command, b"").stderr
    };
    damage();
    stderr("2>/dev/null");
    assert!(stderr("").starts_with("editd: "));
    assert_eq!(stderr(""), "");

    damage();
    let mut terminal = Terminal::at_prompt(&mut scenario(&sandbox, &["line"]), "ready> ");
    terminal.type_keys("a\r");
    terminal.line();
    terminal.wait_for("editd: ");
    assert_eq!(stderr(""), "");
}
