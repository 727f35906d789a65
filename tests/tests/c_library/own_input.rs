//! Programs that read their keys themselves, through `EL_GETCFN`, and draw part of the screen.

use editd_tests::{Terminal, Window, has_program};

use crate::Installed;

const LLDB: &str = "(lldb) ";

/// `None` when the test is to be skipped.
fn start(installed: &Installed, program: &str, arguments: &[&str], prompt: &str) -> Option<Terminal> {
    let spawn = || Terminal::spawn_in(installed.command(program).args(arguments), Window::showing_stdout());
    let terminal = has_program(program).then(spawn)?;
    terminal.wait_for_prompt(prompt);
    assert!(installed.sandbox.daemon_pid().is_some(), "{program} is not on our library");
    Some(terminal)
}

#[test]
fn lldb_takes_ctrl_c_and_several_rows_as_on_libedit() {
    if !has_program("lldb") {
        return;
    }
    let installed = Installed::new();
    let [theirs, ours] = [installed.sandbox.command("lldb"), installed.command("lldb")].map(|mut lldb| {
        let terminal = Terminal::spawn_in(&mut lldb, Window::showing_stdout());
        for (prompt, text) in
            [(LLDB, "abc\x03"), (LLDB, "expr\r"), ("  1: ", "1 +\r"), ("  2: ", "2\r"), ("  3: ", "\r")]
        {
            let (text, key) = text.split_at(text.len() - 1);
            terminal.wait_for_prompt(prompt);
            terminal.type_keys(text);
            terminal.wait_for_row(&format!("{prompt}{text}"));
            terminal.type_keys(key);
        }
        terminal.wait_for("= 3\n(lldb) ");
        terminal.rows()
    });
    assert_eq!(ours, theirs);
    assert!(ours.contains(&"(lldb) abc^C".into()) && !ours.concat().contains("3:"), "{ours:?}");
    assert!(installed.sandbox.daemon_pid().is_some());
}

#[test]
fn lldb_in_vi_mode_shows_a_lone_escape() {
    let installed = Installed::new();
    installed.sandbox.write(".editrc", "bind -v\n");
    let Some(terminal) = start(&installed, "lldb", &[], LLDB) else { return };
    terminal.type_keys("abc");
    terminal.wait_for_row("(lldb) abc");
    terminal.type_keys("\x1b");
    terminal.wait_for_row("(lldb) ab");
}

#[test]
fn the_picker_in_lldb_shows_each_result_with_no_further_key() {
    let installed = Installed::new();
    installed.sandbox.add("lldb", &["frame variable", "thread list"]);
    let Some(terminal) = start(&installed, "lldb", &[], LLDB) else { return };
    terminal.type_keys("\x1br");
    terminal.wait_for("1/2");
    terminal.type_keys("v");
    terminal.wait_for("1/1");
    terminal.type_keys("\r");
    terminal.wait_for_row("(lldb) frame variable");
}

#[test]
fn swipl_carries_on_after_ctrl_c() {
    let installed = Installed::new();
    let Some(terminal) = start(&installed, "swipl", &["-q"], "?- ") else { return };
    terminal.type_keys("\x03");
    terminal.wait_for_prompt("Action (h for help) ? ");
    terminal.type_keys("a");
    terminal.wait_for("abort\n");
    terminal.wait_for_prompt("|    ");
    terminal.type_keys("true.\r");
    terminal.wait_for_prompt("?- ");
    terminal.type_keys("X is 6*7.\r");
    terminal.wait_for("X = 42.");
    assert_eq!(terminal.rows().concat().matches("^C").count(), 1);
}
