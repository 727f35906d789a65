//! The released SDK, unchanged, with today's daemon.

use editd_tests::{Output, Terminal};

use crate::{BOTH_THREADS, half_typed, prompt, sandbox, scenario, send_news};

#[test]
fn it_edits_records_and_answers_callbacks() {
    let Some(sandbox) = sandbox() else { return };
    let cases = [
        ("line", "é😀c\x1b[Db\r", r#""é😀bc""#),
        ("line", "\x1b[A!\r", r#""é😀bc!""#),
        ("line", "ab\x03", "InterruptError: SIGINT"),
        ("argv", "a 'b\rc' d\r", r#"["a","b\nc","d"]"#),
        ("complete", "sel\t\r", r#""select ""#),
        ("validate", "a\rb;\r", r#""a\nb;""#),
        ("function", "ab\x02\x0féz\r", r#""Aé1zB""#),
        ("highlight", "abc\r", r#""abc""#),
    ];
    for (name, keys, printed) in cases {
        assert_eq!(prompt(&sandbox, &[name, "released"]).finish_with(keys), printed, "{name}");
    }
    assert_eq!(Output::of(&mut scenario(&sandbox, &["argv", "released"]), b"a 'b c'\n").success(), "[\"a\",\"b c\"]\n");
}

#[test]
fn it_steers_a_read_and_outlives_the_daemon() {
    let Some(sandbox) = sandbox() else { return };
    for thread in BOTH_THREADS {
        let terminal = Terminal::at_prompt(&mut scenario(&sandbox, &["control", "released", thread]), "ready> one ");
        sandbox.run(&["daemon", "restart"]).success();
        assert_eq!(terminal.finish_with("\x0f\x14\r"), "\"vi\"\n\"one two words!\"");
    }
    let terminal = half_typed(&sandbox, &["steer", "released"]);
    for row in ["ready> ab", "new> ab"] {
        send_news(&terminal);
        terminal.wait_for_rows(&["news ^[[2J", row]);
    }
}

#[test]
fn its_history_tokenizer_and_editrc_calls_work() {
    let Some(sandbox) = sandbox() else { return };
    Output::of(sandbox.command("node").arg(crate::beside_us("history.js")).arg("released"), b"").success();
}
