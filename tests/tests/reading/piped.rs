//! Input that is not a terminal.

use editd_tests::{Output, Sandbox};

#[test]
fn any_line_end_gives_the_same_line() {
    let sandbox = Sandbox::new();
    for input in ["abc\n", "abc\r\n", "abc", "\u{feff}abc\r\n"] {
        sandbox.write("input", input);
        for script in ["cat input | edclient readline -p 'name: '", "edclient readline -p 'name: ' <input"] {
            assert_eq!(sandbox.script(script), Output { stdout: "abc\n".into(), ..Output::default() }, "{input:?}");
        }
    }
    assert_eq!(sandbox.daemon_pid(), None);
}

#[test]
fn exactly_one_line_is_taken() {
    let sandbox = Sandbox::new();
    sandbox.write("input", "one\n\nthree\nfour\n");
    let reader = "{ edclient readline; edclient readline; echo ---; cat; }";
    for script in [format!("cat input | {reader}"), format!("{reader} <input")] {
        assert_eq!(sandbox.script(&script).success(), "one\n\n---\nthree\nfour\n");
    }
}

#[test]
fn a_utf16_file_is_read_a_line_at_a_time() {
    let sandbox = Sandbox::new();
    sandbox.write("input", "\u{feff}é\r\n日本\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(sandbox.script("while edclient readline; do :; done <input").success(), "é\n日本\n");
}

#[test]
fn the_end_of_input_and_a_silent_pipe_have_their_statuses() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run(&["readline"]), Output { status: 1, ..Output::default() });
    assert_eq!(sandbox.script("mkfifo silent; edclient readline -t 0.05 <>silent").status, 124);
}

#[test]
fn a_piped_line_is_recorded_only_in_a_named_history() {
    let sandbox = Sandbox::new();
    sandbox.script("echo one | edclient readline; echo two | edclient readline -H default").success();
    assert_eq!(sandbox.history("default"), ["two"]);
}

#[test]
fn words_survive_eval() {
    let sandbox = Sandbox::new();
    sandbox.write("input", "a \"it's\" '$(touch hacked)' '' 'two\nrows' \\* ~ x=y\n");
    let script = r#"out=$(edclient readline --argv <input); eval "set -- $out"; printf '[%s]' "$@""#;
    assert_eq!(sandbox.script(script).success(), "[a][it's][$(touch hacked)][][two\nrows][*][~][x=y]");
    assert_eq!(sandbox.script("echo 'a b\\ c' | edclient readline --argv --format nul").success(), "a\0b c\0");
    let open = sandbox.script("echo \"it's\" | edclient readline --argv");
    assert_eq!((open.status, open.stdout.as_str()), (1, ""));
}
