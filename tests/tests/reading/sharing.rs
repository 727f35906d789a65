//! One history for all terminals.

use editd_tests::keys::UP;
use editd_tests::{BOTH_MODES, Sandbox};

#[test]
fn a_line_is_one_up_away_in_a_prompt_that_was_already_open() {
    let sandbox = Sandbox::new();
    for (round, mode) in BOTH_MODES.into_iter().enumerate() {
        let (mut first, mut second) = (sandbox.readline(mode), sandbox.readline(mode));
        first.type_keys(format!("round {round}\r"));
        let line = first.line();
        second.type_keys(format!("{UP}\r"));
        assert_eq!(second.line(), line);
    }
}

#[test]
fn a_returned_line_outlives_the_daemon() {
    let sandbox = Sandbox::new();
    let mut first = sandbox.readline(&[]);
    first.type_keys("keep me\r");
    first.line();
    sandbox.run(&["daemon", "stop"]).success();
    let mut second = sandbox.readline(&[]);
    second.type_keys(format!("{UP}\r"));
    assert_eq!(second.line(), "keep me");
}

#[test]
fn a_walk_in_progress_does_not_shift() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["one", "two"]);
    let terminal = sandbox.readline(&["--no-suggest"]);
    terminal.type_keys(format!("draft{UP}"));
    terminal.wait_for_rows(&["ready> two"]);
    sandbox.add("default", &["three"]);
    for (key, shown) in [(UP, "one"), ("\x1b[B", "two"), ("\x1b[B", "draft"), (UP, "three")] {
        terminal.type_keys(key);
        terminal.wait_for_rows(&[&format!("ready> {shown}")]);
    }
}

#[test]
fn histories_are_apart_and_can_be_off() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["general"]);
    sandbox.add("sql", &["select"]);
    for (arguments, line) in [(&["-H", "sql"][..], "select!"), (&["--no-history"], "!")] {
        let mut terminal = sandbox.readline(arguments);
        terminal.type_keys(format!("{UP}!\r"));
        assert_eq!(terminal.line(), line);
    }
    assert_eq!(sandbox.history("default"), ["general"]);
    assert_eq!(sandbox.history("sql"), ["select", "select!"]);
}

#[test]
fn editrc_limits_what_is_recalled_and_deletes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write(".editrc", "history size 2\nhistory unique 1\n");
    sandbox.add("default", &["one", "two", "three"]);
    for (keys, line) in [(UP.to_owned(), "three"), (UP.repeat(5), "two")] {
        let mut terminal = sandbox.readline(&[]);
        terminal.type_keys(keys + "\r");
        assert_eq!(terminal.line(), line);
    }
    assert_eq!(sandbox.history("default"), ["one", "two", "three", "two"]);
}
