//! Keys that were typed at the real libedit, and the lines that it returned.

use editd_engine::ReadOptions;
use editd_protocol::{Ending, Mode};
use serde_json::Value;

use crate::rig::{Rig, prompt};

const RECORDINGS: &str = include_str!("../../../../tests/conformance/editing.jsonl");

/// What the editor returns: a line, null at end of input, or a description of anything else.
fn replay(case: &Value, newlines_swapped: bool) -> Value {
    let text = |key: &str| case[key].as_str().unwrap();
    let entries: Vec<&str> = case["history"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
    let mut rig = Rig::new(if text("mode") == "vi" { Mode::Vi } else { Mode::Emacs }).entries(&entries);
    rig.editor.source("editrc", text("editrc"));
    rig.tty.newlines_swapped = newlines_swapped;
    let swap = |byte| match byte {
        b'\r' if newlines_swapped => b'\n',
        b'\n' if newlines_swapped => b'\r',
        other => other,
    };
    rig.restart(ReadOptions { suggest: true, complete: true, ..prompt() });
    match rig.bytes(text("keys").bytes().map(swap).collect::<Vec<u8>>()).wait(30).ending() {
        Some(Ending::Line(line)) => line.into(),
        Some(Ending::EndOfFile) => Value::Null,
        other => format!("{other:?} with {}", rig.line()).into(),
    }
}

fn check(recordings: &str, newlines_swapped: bool) {
    let cases = recordings.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let results = cases.map(|case| (replay(&case, newlines_swapped), case));
    let wrong: Vec<String> = results
        .filter(|(got, case)| *got != case["expect"])
        .map(|(got, case)| format!("{case}\n    got {got}"))
        .collect();
    assert!(wrong.is_empty(), "{}\n{} of {} differ", wrong.join("\n"), wrong.len(), recordings.lines().count());
}

/// `EDITD_RECORDINGS` names another file of cases, such as one from `tests/conformance/record.py`.
#[test]
fn the_editor_agrees_with_libedit() {
    match std::env::var_os("EDITD_RECORDINGS") {
        Some(path) => check(&std::fs::read_to_string(path).unwrap(), false),
        None => check(RECORDINGS, false),
    }
}

#[test]
fn it_agrees_when_the_terminal_swaps_newlines() {
    check(RECORDINGS, true);
}
