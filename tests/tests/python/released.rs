//! The package as it was released, in tests/released/python, with today's daemon.

use editd_tests::{PROMPT, Terminal, repository};

use crate::{Stage, in_both_modes};

fn start(stage: &Stage, name: &str) -> Terminal {
    let released = repository().join("tests/released/python");
    let mut command = stage.python();
    command.env("PYTHONPATH", &released).arg(released.join("scenarios.py")).arg(name).args(stage.mode);
    Terminal::at_prompt(&mut command, PROMPT)
}

#[test]
fn lines_words_callbacks_and_refusals_are_as_they_were() {
    in_both_modes(|stage| {
        let scenarios = [
            ("line", "wörld\x01hello \r", "'hello wörld'"),
            ("line", "\x1b[A!\r", "'hello wörld!'"),
            ("three_reads", "a\x03\x04b\r", r#"['KeyboardInterrupt', 'EOFError', "'b'"]"#),
            ("argv", "cp 'a\rb' c\r", r"['cp', 'a\nb', 'c']"),
            ("statement", "select\r1;\r", r"'select\n1;'"),
            ("functions", "é\x0f\x14q\r", "'é<1>[q]'"),
            ("secret", "hunter2\r", "'hunter2'"),
        ];
        for (name, keys, result) in scenarios {
            assert_eq!(start(stage, name).finish_with(keys), result);
        }
    });
}

#[test]
fn completion_printing_and_a_restart_are_as_they_were() {
    in_both_modes(|stage| {
        let terminal = start(stage, "completer");
        terminal.type_keys("up\t");
        terminal.wait_for_row("update ");
        stage.sandbox.run(&["daemon", "restart"]).success();
        assert_eq!(terminal.finish_with("x\r"), "'update x'");

        let terminal = start(stage, "steered");
        stage.cue("print");
        terminal.wait_for("news 1");
        stage.cue("cancel");
        assert_eq!(terminal.finish_with(""), "Cancelled '' 0");
    });
}
