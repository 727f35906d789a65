//! Keys whose effect is on the screen: pastes, Esc, suggestions, rows and secrets.

use std::time::Duration;

use editd_tests::{BOTH_MODES, PROMPT, Sandbox, Terminal};

fn open(sandbox: &Sandbox, mode: &[&str], arguments: &[&str]) -> Terminal {
    sandbox.readline(&[mode, arguments].concat())
}

fn is_dim(terminal: &Terminal, column: usize) -> bool {
    terminal.screen().cell(0, (PROMPT.len() + column) as u16).unwrap().dim()
}

#[test]
fn a_paste_is_text_until_enter() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--no-history"]);
        terminal.type_keys("\x1b[200~a\tb\rc\x1b[2J\x03\u{202e}\r\x1b[201~");
        terminal.wait_for_rows(&["ready> a        b", "> c^[[2J^C<U+202E>", ">"]);
        terminal.type_keys("d\r");
        assert_eq!(terminal.line(), "a\tb\nc\x1b[2J\x03\u{202e}\nd");
    }
}

#[test]
fn in_vi_a_lone_esc_needs_no_other_key() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--mode", "vi", "--no-history"]);
        terminal.type_keys("abc");
        terminal.wait_for_row("abc");
        terminal.type_keys("\x1b");
        terminal.wait_for_row("ready> ab");
        terminal.type_keys("x\r");
        assert_eq!(terminal.line(), "ab");
    }
}

#[test]
fn in_vi_an_arrow_whose_bytes_come_apart_works() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        // The gap is the subject. A busy machine can stretch it past the wait for Esc, so there are several tries.
        let works = |_| {
            let mut terminal = open(&sandbox, mode, &["--mode", "vi", "--no-history"]);
            for keys in ["ac\x1b", "[", "D"] {
                terminal.type_keys(keys);
                std::thread::sleep(Duration::from_millis(5));
            }
            terminal.type_keys("b\r");
            terminal.line() == "abc"
        };
        assert!((0..20).any(works));
    }
}

#[test]
fn in_vi_a_bound_esc_sequence_leaves_esc_alone_working() {
    let sandbox = Sandbox::new();
    sandbox.write(".editrc", "bind -v\nbind \"\\eh\" ed-move-to-beg\n");
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--no-history"]);
        terminal.type_keys("cd\x1bhab");
        terminal.wait_for_rows(&["ready> abcd"]);
        terminal.type_keys("\x1b");
        terminal.wait_for_row("ready> a");
        terminal.type_keys("x\r");
        assert_eq!(terminal.line(), "acd");
    }
}

#[test]
fn a_suggestion_is_dim_and_is_not_what_enter_returns() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        sandbox.add("default", &["git commit --amend"]);
        let mut terminal = open(&sandbox, mode, &["--suggest"]);
        terminal.type_keys("gi");
        terminal.wait_for_rows(&["ready> git commit --amend"]);
        terminal.wait_for_row("ready> gi");
        assert!(!is_dim(&terminal, 1) && is_dim(&terminal, 2));
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), "gi");
        assert_eq!(terminal.rows(), ["ready> gi"]);
    }
}

#[test]
fn a_suggestion_is_taken_whole_or_by_the_word() {
    for mode in BOTH_MODES {
        for (keys, line) in
            [("\x1b[C", "git commit \x1b[1m"), ("\x1b[F", "git commit \x1b[1m"), ("\x1bf", "git commit")]
        {
            let sandbox = Sandbox::new();
            sandbox.add("default", &["git commit \x1b[1m"]);
            let mut terminal = open(&sandbox, mode, &["--suggest"]);
            terminal.type_keys("git c");
            terminal.wait_for_rows(&["ready> git commit ^[[1m"]);
            terminal.type_keys(format!("{keys}\r"));
            assert_eq!(terminal.line(), line);
            assert!(!is_dim(&terminal, 6));
        }
    }
}

#[test]
fn arrows_move_through_the_rows_before_the_history() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        sandbox.add("default", &["older"]);
        let mut terminal = open(&sandbox, mode, &["--continuation-prompt", "  ...> "]);
        terminal.type_keys("one\x1b\rtwo\x1b[A!");
        terminal.wait_for_rows(&["ready> one!", "  ...> two"]);
        terminal.type_keys("\x1b[A");
        terminal.wait_for_rows(&["ready> older"]);
        terminal.type_keys("\x1b[B");
        terminal.wait_for_rows(&["ready> one!", "  ...> two"]);
        terminal.type_keys("\x01\r");
        assert_eq!(terminal.line(), "one!\ntwo");
        assert_eq!(terminal.cursor(), (2, 0));
    }
}

#[test]
fn an_open_quote_asks_for_another_row() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--no-history", "--argv", "--format", "json"]);
        terminal.type_keys("say 'one\r");
        terminal.wait_for_rows(&["ready> say 'one", ">"]);
        terminal.type_keys("two'\r");
        assert_eq!(terminal.line().replace(", ", ","), r#"["say","one\ntwo"]"#);
    }
}

#[test]
fn a_secret_is_not_echoed_suggested_or_recorded() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["zq-from-history"]);
    for mode in BOTH_MODES {
        let mut terminal = open(&sandbox, mode, &["--secret", "--suggest"]);
        terminal.type_keys("zq\x1b[C\x1b[AqX\x7f\x1b[200~日\x1b[201~\r");
        assert_eq!(terminal.line(), "zqq日");
        assert_eq!(terminal.rows(), ["ready>"]);
        assert!(!terminal.bytes().iter().any(|&byte| byte == b'z' || byte > 0x7f));
    }
    assert_eq!(sandbox.history("default"), ["zq-from-history"]);
}
