//! Ctrl-S holds output up, for any length of time.

use editd_sys::ModesExt;
use editd_tests::{BOTH_MODES, Sandbox, Terminal, wait_until};

fn assert_clean(terminal: &Terminal, row: &str) {
    terminal.wait_until("the drawing is finished", |screen| !screen.bracketed_paste());
    assert_eq!((&*terminal.rows()[0], terminal.cursor()), (row, (1, 0)));
    assert!(terminal.is_restored());
}

#[test]
fn a_line_entered_under_ctrl_s_is_drawn_whole_at_a_late_ctrl_q() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys("\x13late\r");
    wait_until("the daemon has tired of waiting", || terminal.modes().is_line_mode());
    assert!(terminal.screen().bracketed_paste(), "output is still held up");
    terminal.type_keys("\x11");
    assert_eq!(terminal.line(), "late");
    assert_clean(&terminal, "ready> late");
}

#[test]
fn a_line_entered_under_ctrl_s_is_drawn_whole_in_either_mode() {
    let sandbox = Sandbox::new();
    for (mode, text) in BOTH_MODES.into_iter().zip(["one", "two"]) {
        let mut terminal = sandbox.readline(mode);
        terminal.type_keys(format!("\x13{text}\r\x11"));
        assert_eq!(terminal.line(), text);
        assert_clean(&terminal, &format!("ready> {text}"));
    }
}

#[test]
fn ctrl_c_and_a_time_limit_end_a_ctrl_s() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.readline(&[]);
    terminal.type_keys("\x13no\x03");
    assert_eq!(terminal.finish().status, 130);
    assert_clean(&terminal, "ready> no^C");

    let mut terminal = sandbox.readline(&["--timeout", "3"]);
    terminal.type_keys("\x13slow");
    assert_ne!(terminal.finish().status, 0);
    assert_clean(&terminal, "ready> slow");
}
