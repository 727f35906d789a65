//! The answers that were recorded from libedit and from GNU readline.

use std::fs;

use editd_tests::{Output, built, has_program};
use serde_json::Value;

use crate::{Installed, at_prompt, conformance};

const TYPISTS: usize = 4;

#[test]
fn lists_and_words_agree() {
    if !has_program("python3") {
        return;
    }
    let installed = Installed::new();
    for (suite, cases) in [("history", 200), ("tokenizer", 600)] {
        let mut replay = installed.sandbox.command("python3");
        replay.arg(conformance("replay.py")).args([suite, "--library"]).arg(built("libedit.so"));
        // It also compiles the probe.
        replay.env("CPATH", ".local/include/editd").env("LIBRARY_PATH", installed.folder());
        assert_eq!(Output::of(&mut replay, b"").success(), format!("{suite}: {cases} of {cases} agree with libedit\n"));
    }
}

#[test]
fn edited_lines_agree() {
    let installed = Installed::new();
    let probe = installed.probe();
    let recordings = fs::read_to_string(conformance("editing.jsonl")).unwrap();
    let cases: Vec<(usize, Value)> = recordings.lines().map(|line| line.parse().unwrap()).enumerate().collect();
    let mistake = |(number, case): &(usize, Value)| {
        let text = |key: &str| case[key].as_str().unwrap();
        let entries = case["history"].as_array().unwrap().iter().map(|entry| entry.as_str().unwrap().to_owned() + "\n");
        let mut command = installed.command(&probe);
        command.env("PEER_HISTORY", installed.sandbox.write(&format!("{number}.list"), entries.collect::<String>()));
        command.env("EDITRC", installed.sandbox.write(&format!("{number}.editrc"), text("editrc")));
        let mut terminal = at_prompt(command.arg(text("mode")));
        terminal.type_keys(text("keys"));
        let output = terminal.finish();
        let got = output.stdout.strip_suffix('\n').map_or(Value::Null, Value::from);
        (got != case["expect"] || output.status > 1).then(|| format!("{case}\n    got {output:?}"))
    };
    let mistakes: Vec<String> = std::thread::scope(|scope| {
        let shares = cases.chunks(cases.len().div_ceil(TYPISTS));
        let typists: Vec<_> =
            shares.map(|share| scope.spawn(|| share.iter().filter_map(mistake).collect::<Vec<_>>())).collect();
        typists.into_iter().flat_map(|typist| typist.join().unwrap()).collect()
    });
    assert!(mistakes.is_empty(), "{}\n{} of {} differ", mistakes.join("\n"), mistakes.len(), cases.len());
}

#[test]
fn readline_agrees() {
    if !has_program("python3") {
        return;
    }
    let installed = Installed::new();
    let mut replay = installed.sandbox.command("python3");
    replay.arg(conformance("replay_readline.py")).args(["--at-least", "99", "--library"]).arg(built("libreadline.so"));
    replay.env("CPATH", ".local/include/editd").env("LIBRARY_PATH", installed.folder());
    let summary = Output::of(&mut replay, b"").success();
    for group in ["completion 60/60", "file_names 20/20", "expand 90/90", "tokenize 30/30"] {
        assert!(summary.contains(group), "{summary}");
    }
}
