//! A daemon that dies while the program is being asked, or while it watches.

use editd_tests::{BOTH_MODES, Sandbox, wait_until};
use serde_json::{Value, json};

use crate::{Program, finished};

fn answer(program: &Program, ask: &Value, answer: Value) {
    program.send(json!({"Answer": {"id": ask["Ask"]["id"], "answer": answer}}));
}

fn with_function(sandbox: &Sandbox, mode: &[&str], options: Value) -> Program {
    let program = Program::start(sandbox, mode);
    program.send(json!({"Configure": [{"Function": {"name": "mine", "help": ""}}]}));
    program.call(json!({"Command": ["bind", "^X^O", "mine"]}));
    program.read(options);
    program
}

#[test]
fn a_question_is_asked_once_and_its_answer_counts() {
    let function = json!({"Function": {"line": "changed", "cursor": 7, "outcome": "Newline"}});
    let candidates = json!({"Candidates": {"candidates": [{"text": "abc", "partial": false}]}});
    let cases = [
        (json!([{"Until": "ClientAgrees"}]), "ab\r", json!({"IsComplete": true}), "", "ab"),
        (json!([]), "ab\x18\x0f", function, "", "changed"),
        (json!(["Complete"]), "ab\t", candidates, "abc ", "abc "),
    ];
    for mode in BOTH_MODES {
        for (options, keys, said, shown, line) in cases.clone() {
            let sandbox = Sandbox::new();
            let program = with_function(&sandbox, mode, options);
            let ask = program.press(keys);
            sandbox.kill_daemon();
            answer(&program, &ask, said);
            if !shown.is_empty() {
                program.terminal.wait_for_row(shown);
                program.terminal.type_keys("\r");
            }
            assert_eq!(program.next(), finished(line));
            assert!(program.terminal.is_restored());
        }
    }
}

#[test]
fn a_function_gets_its_key_from_the_next_daemon() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        let program = with_function(&sandbox, mode, json!([]));
        let ask = program.press("\x18\x0f");
        sandbox.kill_daemon();
        program.send(json!("ReadKey"));
        assert_eq!(program.press("k"), json!({"Key": "k"}));
        answer(&program, &ask, json!({"Function": {"line": "k", "cursor": 1, "outcome": "Refresh"}}));
        assert_eq!(program.press("!\r"), finished("k!"));
    }
}

#[test]
fn a_watch_goes_on_with_the_next_daemon() {
    let sandbox = Sandbox::new();
    let program = Program::start(&sandbox, &[]);
    assert_eq!(program.call(json!({"History": {"Watch": "demo"}})), json!({"History": "Done"}));
    let first = sandbox.daemon_pid();
    sandbox.kill_daemon();
    wait_until("a new daemon runs", || sandbox.daemon_pid().is_some_and(|pid| Some(pid) != first));
    assert!(program.call(json!("GetState"))["State"].is_object());
    sandbox.add("demo", &["later"]);
    assert_eq!(program.next()["HistoryChanged"]["Added"]["text"], "later");
}
