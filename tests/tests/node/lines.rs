//! Reading on a terminal, and steering the read.

use editd_sys::ModesExt;
use editd_tests::{Output, PROMPT, Terminal};

use crate::{BOTH_THREADS, half_typed, prompt, sandbox, scenario, send_news};

#[test]
fn a_line_is_edited_recorded_and_recalled() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        assert_eq!(prompt(&sandbox, &["line", thread]).finish_with("é😀c\x1b[Db\x01>\r"), r#"">é😀bc""#);
        assert_eq!(prompt(&sandbox, &["unrecorded", thread]).finish_with("\x1b[A!\r"), r#"">é😀bc!""#);
    }
    assert!(sandbox.history("demo").iter().all(|text| text == ">é😀bc"));
}

#[test]
fn each_ending_is_distinct() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        assert_eq!(prompt(&sandbox, &["line", thread]).finish_with("\r"), r#""""#);
        assert_eq!(prompt(&sandbox, &["line", thread]).finish_with("\x04"), "null");
        assert_eq!(prompt(&sandbox, &["line", thread]).finish_with("ab\x03"), "InterruptError: SIGINT");
        assert_eq!(
            Terminal::spawn(&mut scenario(&sandbox, &["timeout", thread])).finish_with(""),
            "TimeoutError: so far"
        );
    }
}

#[test]
fn words_go_on_over_an_open_quote() {
    let Some(sandbox) = sandbox() else { return };
    assert_eq!(prompt(&sandbox, &["argv"]).finish_with("a 'b\rc' d\r"), r#"["a","b\nc","d"]"#);
}

#[test]
fn the_options_of_a_read_apply() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = Terminal::spawn(&mut scenario(&sandbox, &["initial"]));
    terminal.wait_for("right");
    assert_eq!(terminal.finish_with("b\r"), r#""😀abc""#);

    let mut terminal = prompt(&sandbox, &["secret"]);
    terminal.type_keys("hunter2\r");
    assert_eq!(terminal.line(), r#""hunter2""#);
    assert!(!String::from_utf8_lossy(&terminal.bytes()).contains("hunter"));
    assert_eq!(sandbox.history("demo"), ["😀abc"]);

    let script = r#"node "$0" tty </dev/null"#;
    let terminal =
        Terminal::at_prompt(sandbox.command("sh").args(["-c", script]).arg(crate::beside_us("scenario.js")), PROMPT);
    assert_eq!(terminal.finish_with("hi\r"), r#""hi""#);
}

#[test]
fn one_key_is_read_and_an_entry_is_picked() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = Terminal::spawn(&mut scenario(&sandbox, &["key"]));
    terminal.wait_until("keys are read", |_| !terminal.modes().is_line_mode());
    assert_eq!(terminal.finish_with("日"), r#""日""#);

    sandbox.add("demo", &["make all", "git status"]);
    let terminal = Terminal::spawn(&mut scenario(&sandbox, &["pick"]));
    terminal.wait_for("make all");
    assert_eq!(terminal.finish_with("\r"), r#""make all""#);
}

#[test]
fn a_read_is_printed_above_changed_and_ended() {
    let Some(sandbox) = sandbox() else { return };
    for arguments in [["steer", "main", "cancel"], ["steer", "worker", "abort"]] {
        let terminal = half_typed(&sandbox, &arguments);
        for row in ["ready> ab", "new> ab", "new> 😀z"] {
            send_news(&terminal);
            terminal.wait_for_rows(&["news ^[[2J", row]);
        }
        terminal.type_keys("y");
        terminal.wait_for("😀yz");
        send_news(&terminal);
        assert_eq!(terminal.finish_with(""), "AbortError: 😀yz");
    }
}

#[test]
fn prints_around_the_start_and_end_of_a_read_are_shown_once_in_order() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        let mut terminal = prompt(&sandbox, &["flood", thread]);
        send_news(&terminal);
        terminal.line();
        let shown = String::from_utf8_lossy(&terminal.bytes()).into_owned();
        let number = |rest: &str| rest.split(|digit: char| !digit.is_ascii_digit()).next()?.parse().ok();
        assert_eq!(shown.split("line ").skip(1).filter_map(number).collect::<Vec<u32>>(), Vec::from_iter(0..1500));
    }
}

#[test]
fn the_program_controls_mode_bindings_and_input() {
    let Some(sandbox) = sandbox() else { return };
    let terminal = Terminal::at_prompt(&mut scenario(&sandbox, &["control"]), "ready> one ");
    assert_eq!(terminal.finish_with("\x0f\x14\r"), "\"vi\"\n\"one two words!\"");
}

#[test]
fn editrc_and_the_terminals_own_characters_apply() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write(".editrc", "\u{feff}scenario:bind -s ^O mine\r\nother:bind -s ^O theirs\r\nnonsense\r\n");
    let script = r#"stty kill ^T; node "$0" line; stty kill ^U"#;
    let terminal =
        Terminal::at_prompt(sandbox.command("sh").args(["-c", script]).arg(crate::beside_us("scenario.js")), PROMPT);
    terminal.wait_for(".editrc:3: ");
    assert_eq!(terminal.finish_with("gone\x14\x0f\r"), r#""mine""#);
}

#[test]
fn setty_changes_the_modes_while_editing() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write(".editrc", "setty -d -ixon\n");
    let terminal = prompt(&sandbox, &["line"]);
    assert_eq!(terminal.modes().input & nix::libc::IXON, 0);
    assert_eq!(terminal.finish_with("hi\r"), r#""hi""#);
}

#[test]
fn lines_are_read_without_stty_and_on_a_terminal_that_cannot_be_opened_again() {
    let Some(sandbox) = sandbox() else { return };
    for lack in ["no-stty", "no-reopening"] {
        for thread in BOTH_THREADS {
            assert_eq!(prompt(&sandbox, &["loop", lack, thread]).finish_with("ac\x02b\rtwo\r\x04"), "\"abc\"\n\"two\"");
        }
    }
}

#[test]
fn a_dumb_terminal_gets_no_escape_byte() {
    let Some(sandbox) = sandbox() else { return };
    let mut terminal = Terminal::at_prompt(scenario(&sandbox, &["line"]).env("TERM", "dumb"), PROMPT);
    terminal.type_keys("hi\r");
    assert_eq!(terminal.line(), r#""hi""#);
    assert!(!terminal.bytes().contains(&0x1b));
}

#[test]
fn the_line_goes_to_the_users_editor() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write(".editrc", "bind ^O vi-histedit\n");
    sandbox.write("edit", r#"printf 'more? '; read -r more; printf '%s %s\r\n' "$(cat "$1")" "$more" >"$1""#);
    for thread in BOTH_THREADS {
        let terminal = Terminal::at_prompt(scenario(&sandbox, &["line", thread]).env("EDITOR", "sh edit"), PROMPT);
        terminal.type_keys("ab\x0f");
        terminal.wait_for_row("more? ");
        assert_eq!(terminal.finish_with("cd\r"), r#""ab cd""#);
    }
}

#[test]
fn a_resized_window_is_redrawn_with_no_key() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        let terminal = prompt(&sandbox, &["unrecorded", thread]);
        terminal.type_keys("abcdefghijklmnopqrstuvwxyz");
        terminal.wait_for_row("xyz");
        terminal.resize(24, 20);
        terminal.wait_for_rows(&["ready> abcdefghijklm", "nopqrstuvwxyz"]);
    }
}

#[test]
fn a_large_paste_comes_back_whole() {
    let Some(sandbox) = sandbox() else { return };
    let text = "é日 paste ".repeat(30_000);
    for thread in BOTH_THREADS {
        let printed = prompt(&sandbox, &["unrecorded", thread]).finish_with(&format!("\x1b[200~{text}\x1b[201~\r"));
        assert!(printed == format!("\"{text}\""));
    }
}

#[test]
fn reads_leave_no_descriptor_open() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        assert_eq!(prompt(&sandbox, &["descriptors", thread]).finish_with(&("a\r".repeat(10) + "\x04")), "1");
    }
}

#[test]
fn history_tokenizer_and_editrc_calls_work() {
    let Some(sandbox) = sandbox() else { return };
    Output::of(sandbox.command("node").arg(crate::beside_us("history.js")), b"").success();
}

#[test]
fn a_read_can_follow_an_abort_at_once() {
    let Some(sandbox) = sandbox() else { return };
    for how in ["abort", "cancel", "another"] {
        let terminal = half_typed(&sandbox, &["abort-and-read", how]);
        send_news(&terminal);
        terminal.wait_for_prompt("again> ");
        assert_eq!(terminal.finish_with("cd\r"), "AbortError: ab\n\"cd\"");
    }
}

#[test]
fn an_idle_editor_holds_neither_the_process_nor_its_stdout() {
    let Some(sandbox) = sandbox() else { return };
    let program = "const editor = new (require(process.argv[1]).Editor)();
        editor.readline('ready> ').then(() => {
            require('fs').closeSync(1);
            const timer = setInterval(() => require('fs').existsSync('seen') && clearInterval(timer), 10);
        });";
    let script = r#"node -e "$0" "$1" | { cat; echo closed; : >seen; }"#;
    let mut command = sandbox.command("sh");
    command.args(["-c", script, program]).arg(editd_tests::repository().join("sdk/node"));
    assert_eq!(Terminal::at_prompt(&mut command, PROMPT).finish_with("a\r"), "closed");
}
