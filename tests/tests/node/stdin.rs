//! Piped input, and keys that belong to the next reader.

use std::io::Write;
use std::process::Stdio;

use editd_tests::{Output, PROMPT, Terminal};

use crate::{BOTH_THREADS, beside_us, prompt, sandbox, scenario, wait_for_file};

#[test]
fn lines_typed_ahead_come_one_at_a_time() {
    let Some(sandbox) = sandbox() else { return };
    let printed = (0..10).map(|number| format!("\"{number}\"")).collect::<Vec<_>>().join("\n");
    let keys = (0..10).map(|number| format!("{number}\r")).collect::<String>() + "\x04";
    for thread in BOTH_THREADS {
        assert_eq!(prompt(&sandbox, &["loop", thread]).finish_with(&keys), printed);
        // These are typed in line mode, before the program has started.
        assert_eq!(Terminal::spawn(&mut scenario(&sandbox, &["loop", thread])).finish_with(&keys), printed);
    }
}

#[test]
fn type_ahead_reaches_stdin_a_child_and_the_next_program() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        assert_eq!(prompt(&sandbox, &["then-stdin", thread]).finish_with("one\rtwo\r"), "\"one\"\n\"two\\n\"");
        assert_eq!(prompt(&sandbox, &["amid-stdin", thread]).finish_with("one\rtwo\r"), "\"one\"\n\"data two\\n\"");
        assert_eq!(prompt(&sandbox, &["then-child", thread]).finish_with("one\rtwo\r"), "\"one\"\ntwo");
        let script = r#"node "$0" line "$1"; head -n 1"#;
        let terminal = Terminal::at_prompt(
            sandbox.command("sh").args(["-c", script]).arg(beside_us("scenario.js")).arg(thread),
            PROMPT,
        );
        assert_eq!(terminal.finish_with("one\rtwo\r"), "\"one\"\ntwo");
    }
}

#[test]
fn keys_that_came_with_a_paste_are_not_lost() {
    let Some(sandbox) = sandbox() else { return };
    let keys = "\x1b[200~one\x1b[201~\rtwo\r";
    for thread in BOTH_THREADS {
        assert_eq!(prompt(&sandbox, &["then-stdin", thread]).finish_with(keys), "\"one\"\n\"two\\n\"");
        assert_eq!(prompt(&sandbox, &["loop", thread]).finish_with(&format!("{keys}\x04")), "\"one\"\n\"two\"");
    }
}

#[test]
fn piped_lines_read_alike_however_they_were_saved() {
    let Some(sandbox) = sandbox() else { return };
    let units = || "\u{feff}héllo\r\n\r\nend".encode_utf16();
    let inputs: [Vec<u8>; 5] = [
        "héllo\n\nend\n".into(),
        "\u{feff}héllo\r\n\r\nend".into(),
        b"h\xe9llo\n\nend".into(),
        units().flat_map(u16::to_le_bytes).collect(),
        units().flat_map(u16::to_be_bytes).collect(),
    ];
    for input in inputs {
        let output = Output::of(&mut scenario(&sandbox, &["loop"]), &input);
        assert_eq!((&*output.stdout, &*output.stderr), ("\"héllo\"\n\"\"\n\"end\"\n", ""), "{input:?}");
    }
    assert_eq!(sandbox.daemon_pid(), None, "a piped line needs no daemon");
}

#[test]
fn no_byte_past_a_piped_line_is_taken() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write("input", "one\ntwo\nthree\n");
    let node = format!("node '{}'", beside_us("scenario.js").display());
    let run = |script: &str| sandbox.script(&script.replace("NODE", &node)).success();
    assert_eq!(run("cat input | { NODE line; cat; }"), "\"one\"\ntwo\nthree\n");
    assert_eq!(run("{ NODE line; cat; } <input"), "\"one\"\ntwo\nthree\n");
    assert_eq!(run("cat input | NODE then-child"), "\"one\"\ntwo\n");
    assert_eq!(run("cat input | NODE then-stdin"), "\"one\"\n\"two\\nthree\\n\"\n");
    assert_eq!(run("cat input | NODE stdin-first"), "\"on\"\n\"e\"\n\"two\"\n");
    assert_eq!(run("NODE stdin-first <input"), "\"on\"\n\"e\"\n\"two\"\n");
    assert_eq!(run("NODE line </dev/null"), "null\n");
}

#[test]
fn piped_input_can_be_words_statements_or_a_key() {
    let Some(sandbox) = sandbox() else { return };
    let piped = |name, input: &str| Output::of(&mut scenario(&sandbox, &[name]), input.as_bytes()).success();
    assert_eq!(piped("argv", "a 'b\nc' d\n"), "[\"a\",\"b\\nc\",\"d\"]\n");
    assert!(piped("argv", "a 'b\n").contains("ends inside a quote"));
    assert_eq!(piped("validate", "select\n1;\nrest\n"), "\"select\\n1;\"\n");
    assert_eq!(piped("key", "日本"), "\"日\"\n");
    piped("record-piped", "recorded\n");
    assert_eq!(sandbox.history("demo"), ["recorded"]);
}

#[test]
fn half_a_piped_line_outlasts_a_timeout_and_an_open_pipe_holds_no_process() {
    let Some(sandbox) = sandbox() else { return };
    let mut child = scenario(&sandbox, &["half-a-line"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    pipe.write_all(b"ab").unwrap();
    wait_for_file(&sandbox, "asked");
    pipe.write_all(b"c\n").unwrap();
    editd_tests::wait_until("it ends", || child.try_wait().unwrap().is_some());
    assert_eq!(child.wait_with_output().unwrap().stdout, b"TimeoutError: \n\"abc\"\n");
}
