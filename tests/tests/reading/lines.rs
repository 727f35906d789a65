//! Getting a line, and leaving the terminal as it was.

use editd_tests::{BOTH_MODES, PROMPT, Sandbox, Terminal};
use nix::sys::signal::Signal;

fn script(sandbox: &Sandbox, text: &str, mode: &[&str]) -> Terminal {
    Terminal::at_prompt(sandbox.command("bash").args(["-c", text, "bash"]).args(mode), PROMPT)
}

#[test]
fn stdout_gets_the_line_and_the_terminal_the_rest() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = sandbox.readline(mode);
        terminal.type_keys("hi\r");
        assert_eq!(terminal.finish().stdout, "hi\n");
        assert_eq!((terminal.rows(), terminal.cursor()), (vec!["ready> hi".to_owned()], (1, 0)));
    }
}

#[test]
fn ten_lines_in_one_write_reach_ten_calls() {
    let sandbox = Sandbox::new();
    for (mode, end) in BOTH_MODES.into_iter().flat_map(|mode| [(mode, "\r"), (mode, "\n")]) {
        let text = r#"for n in {1..10}; do echo "$n=$(edclient readline -p 'ready> ' "$@")"; done"#;
        let mut terminal = script(&sandbox, text, mode);
        terminal.type_keys((1..=10).map(|number| format!("line {number}{end}")).collect::<String>());
        assert_eq!(
            terminal.finish().stdout,
            (1..=10).map(|number| format!("{number}=line {number}\n")).collect::<String>()
        );
    }
}

#[test]
fn a_line_typed_with_crlf_comes_back_clean() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys("abc\r\n");
    assert_eq!(terminal.line(), "abc");
}

#[test]
fn keys_typed_ahead_reach_a_reader_in_line_mode() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        for first in ["first", "\x1b[200~first\x1b[201~"] {
            let mut terminal =
                script(&sandbox, r#"edclient readline -p 'ready> ' "$@"; read -r next; echo "$next""#, mode);
            terminal.type_keys(format!("{first}\rsecond\r"));
            assert_eq!(terminal.line(), "first\nsecond");
        }
    }
}

#[test]
fn keys_after_a_paste_reach_the_next_read() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = script(&sandbox, r#"for n in 1 2; do edclient readline -p 'ready> ' "$@"; done"#, mode);
        let pasted = "word ".repeat(3000);
        terminal.type_keys(format!("\x1b[200~{pasted}\x1b[201~\rnext\r"));
        assert_eq!(terminal.line(), format!("{pasted}\nnext"));
    }
}

#[test]
fn a_long_paste_keeps_its_rows_and_leaves_the_modes_as_they_were() {
    let sandbox = Sandbox::new();
    for line_end in ["\r", "\n", "\r\n"] {
        let mut terminal = sandbox.readline(&["--no-history"]);
        let editing = terminal.modes();
        let rows: Vec<_> =
            (0..40_000).map(|row| if row % 7 == 0 { String::new() } else { format!("row {row}") }).collect();
        terminal.type_keys(format!("\x1b[200~{}\x1b[201~!", rows.join(line_end)));
        terminal.wait_for_row("row 39999!");
        assert_eq!(terminal.modes(), editing);
        terminal.type_keys("\r");
        assert!(terminal.line() == rows.join("\n") + "!", "{line_end:?}");
        assert!(terminal.is_restored());
    }
}

#[test]
fn keys_typed_before_the_prompt_are_kept_with_their_end_of_file() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let text = r#"read -r _; while edclient readline "$@"; do :; done; echo "end $?""#;
        let mut terminal = Terminal::spawn(sandbox.command("bash").args(["-c", text, "bash"]).args(mode));
        terminal.type_keys("go\r\x04");
        assert_eq!(terminal.line(), "end 0");
    }
}

#[test]
fn every_ending_restores_the_terminal() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        for (keys, status, stdout) in [("a\r", 0, "a\n"), ("a\x03", 130, ""), ("\x04", 1, ""), ("a\x1c", 131, "")] {
            let mut terminal = sandbox.readline(mode);
            assert!(!terminal.is_restored());
            terminal.type_keys(keys);
            let output = terminal.finish();
            assert_eq!(
                (output.status, output.stdout.as_str(), terminal.is_restored()),
                (status, stdout, true),
                "{keys:?} {mode:?}"
            );
        }
        for signal in [Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP] {
            let mut terminal = sandbox.readline(mode);
            terminal.signal(signal);
            assert_eq!(
                (terminal.finish().status, terminal.is_restored()),
                (128 + signal as i32, true),
                "{signal} {mode:?}"
            );
        }
        let mut terminal = Terminal::spawn(sandbox.edclient(&["readline", "-t", "0.1"]).args(mode));
        assert_eq!((terminal.finish().status, terminal.is_restored()), (124, true));
    }
}

#[test]
fn a_dumb_terminal_gets_no_escape_byte() {
    let sandbox = Sandbox::new();
    for (mode, name) in BOTH_MODES.into_iter().flat_map(|mode| [(mode, Some("dumb")), (mode, None)]) {
        let mut command = sandbox.edclient(&["readline", "-p", "\x1b[1mready>\x1b[m "]);
        command.args(mode).env_remove("TERM").envs(name.map(|name| ("TERM", name)));
        let mut terminal = Terminal::at_prompt(&mut command, PROMPT);
        terminal.type_keys("abx\x7fc\r");
        assert_eq!(terminal.line(), "abc");
        assert!(!terminal.bytes().contains(&0x1b));
    }
}

#[test]
fn invalid_bytes_and_unknown_sequences_insert_nothing() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = sandbox.readline(mode);
        terminal.type_keys(b"a\xff\xc3b\x1b[99;7~c\r");
        assert_eq!(terminal.line(), "abc");
    }
}

#[test]
fn the_initial_text_can_be_edited() {
    let sandbox = Sandbox::new();
    let mut terminal =
        Terminal::at_prompt(&mut sandbox.edclient(&["readline", "-p", "-> ", "-i", "-guest"]), "-> -guest");
    terminal.type_keys("\x01\x04\r");
    assert_eq!(terminal.line(), "guest");
}

#[test]
fn argv_asks_for_more_while_a_quote_is_open_and_records_one_entry() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.readline(&["--argv", "--format", "json"]);
    terminal.type_keys("say 'one\r");
    terminal.wait_for_rows(&["ready> say 'one", ">"]);
    terminal.type_keys("two' three\r");
    assert_eq!(terminal.line(), r#"["say","one\ntwo","three"]"#);
    assert_eq!(sandbox.history("default"), ["say 'one\ntwo' three"]);
}

#[test]
fn a_prompt_in_a_piped_script_leaves_the_script_alone() {
    let sandbox = Sandbox::new();
    sandbox
        .write("script", "name=$(edclient readline --tty -p 'ready> ' \"$@\")\necho \"hello $name\"\necho the rest\n");
    for mode in BOTH_MODES {
        let mut terminal = script(&sandbox, r#"cat script | bash -s -- "$@""#, mode);
        terminal.type_keys("you\r");
        assert_eq!(terminal.line(), "hello you\nthe rest");
    }
}

#[test]
fn a_terminal_opened_only_for_reading_is_drawn_on() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = script(&sandbox, r#"edclient readline -p 'ready> ' "$@" </dev/tty 2>/dev/null"#, mode);
        terminal.type_keys("abc\r");
        assert_eq!(terminal.line(), "abc");
    }
}

#[test]
fn the_line_is_edited_in_the_users_editor() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut command = sandbox.edclient(&["readline", "--no-history", "-p", PROMPT]);
        let mut terminal = Terminal::at_prompt(command.args(mode).env("EDITOR", "sed -i s/old/new/"), PROMPT);
        terminal.type_keys("the old way\x18\x05\r");
        assert_eq!(terminal.line(), "the new way");
        assert!(terminal.is_restored());
    }
}
