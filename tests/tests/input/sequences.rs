//! What a terminal sends besides plain keys.

use editd_tests::{BOTH_MODES, Sandbox};

const REPLIES: &[u8] =
    b"\x1bP>|name\x1b\\\x1b_Gi=1;OK\x1b\\\x1b]11;rgb:0/0/0\x07\x1b[I\x1b[<0;9;9M\x1b[M \xc8!\x1b[?62;4c";

#[test]
fn replies_and_reports_are_not_typed() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        for kind in ["--secret", "--mode=vi", "--mode=emacs"] {
            let mut terminal = sandbox.readline(&[mode, &[kind]].concat());
            terminal.type_keys([b"a", REPLIES, b"b\r"].concat());
            assert_eq!(terminal.line(), "ab", "{mode:?} {kind}");
        }
    }
}

#[test]
fn keys_work_in_whatever_mode_was_left_on() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        for interrupt in ["\x1b[99;5u", "\x1b[27;5;99~"] {
            let mut terminal = sandbox.readline(mode);
            terminal.type_keys(format!("a{interrupt}"));
            assert_eq!(terminal.finish().status, 130);
            assert!(terminal.is_restored());
        }
        for enter in ["\x1b[13u", "\x1b[27;2;13~", "\x1bOM"] {
            let mut terminal = sandbox.readline(&[mode, &["--secret"]].concat());
            terminal.type_keys(format!("A\x1b[32;2u\x1b[27;2;32~\x1bOq{enter}"));
            assert_eq!(terminal.line(), "A  1");
        }
    }
}
