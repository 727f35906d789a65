//! Keys that were typed at the real GNU readline, and the lines that it returned.

use editd_engine::{Event, ReadOptions};
use editd_protocol::{Answer, Candidate, Ending, InputrcFile, Question};
use serde_json::Value;

use super::{file, rig};
use crate::rig::{Rig, prompt};

const RECORDINGS: &str = include_str!("../../../../../tests/conformance/readline.jsonl");

/// The first keys of each case whose recorded answer is a fault of readline's. docs/readline-keys.md lists the faults.
const DIFFERENCES: &[&str] = &[
    // A forward search that fails moves the cursor by the length of another line.
    "\x1b<\x13inst\x13\x13\x0b|\r",
    "\x1b<\x13less\x13\x0a|\r",
    "\x1b<\x13tar\x13\x13\x0b|\r",
    "\x1b<\x13na\x13\x06|\r",
    // Matches that differ in case take typed letters away.
    "git re\t\t\t|\r",
    "re\t|\r",
    "read\t|\r",
    // A keyboard macro loses a typed character.
    "from foo_bar a.b.c 日本語\x1bb\x02\x18(é\x01>\x05\x7f\x18)\x1b3\x18e|\r",
    "\"dq\" (one) | commit\x02\x18(\x17\x17- \x18)|\r",
    // vi's `b` passes a word that starts in the second column.
    "$HOME café\x1bbby2wpBi|\r",
];

/// What `readline_probe.c` completes.
const WORDS: &str = "status stash start select selection set commit command comment checkout cherry-pick Makefile make \
                     makedepend README ReadLine café cafétéria 日本 日本語 update stash";
const WORD_BREAKS: &str = " \t\n\"\\'`@$><=;|&{(";

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().filter_map(Value::as_str).collect()
}

/// Plays the probe's completer, and readline's own for file names.
fn candidates(case: &Value, before: &str, folds_case: bool) -> Answer {
    let last_break = before.rfind(|character| WORD_BREAKS.contains(character));
    let start = last_break.map_or(0, |offset| offset + 1);
    let word = &before[start..];
    let mut names: Vec<String> = WORDS.split_whitespace().map(Into::into).collect();
    if word.starts_with("./") {
        let paths = case["files"].as_object().into_iter().flat_map(|files| files.keys().map(String::as_str));
        let paths = paths.chain(["empty"]).map(|path| format!("./{path}"));
        let matching = paths.filter(|path| {
            path.starts_with(word) || folds_case && path.to_lowercase().starts_with(&word.to_lowercase())
        });
        names = matching
            .map(|path| path[..path[word.len()..].find('/').map_or(path.len(), |slash| word.len() + slash + 1)].into())
            .collect();
    }
    Answer::Candidates { start: Some(start as u32), candidates: names.into_iter().map(Candidate::from).collect() }
}

fn type_line(rig: &mut Rig, case: &Value, keys: &str) -> Value {
    if let Some(size) = rig.editor.state().history_size {
        rig.history.drain(..rig.history.len().saturating_sub(size as usize));
    }
    rig.restart(ReadOptions { complete: true, ..prompt() }).bytes(keys);
    let inputrc = case["inputrc"].as_str().unwrap().to_lowercase();
    let folds_case = ["on", "1"].iter().any(|value| inputrc.contains(&format!("set completion-ignore-case {value}")));
    while rig.events.iter().any(|event| matches!(event, Event::Ask { .. })) {
        let (id, question) = rig.question();
        let answer = match question {
            Question::Complete { line, cursor, .. } => candidates(case, &line[..cursor as usize], folds_case),
            Question::Inputrc => Answer::Inputrc(files(case)),
            _ => Answer::Home(None),
        };
        rig.editor.answer(id, answer);
        rig.settle();
    }
    match rig.wait(30).ending() {
        Some(Ending::Line(line)) => {
            rig.history.extend(Some(line.clone()).filter(|line| !line.is_empty()));
            line.into()
        }
        Some(Ending::EndOfFile) => Value::Null,
        other => format!("{other:?} with {}", rig.line()).into(),
    }
}

fn files(case: &Value) -> Vec<InputrcFile> {
    let others = case["files"].as_object().into_iter().flatten();
    let others = others.map(|(name, text)| file(&format!("./{name}"), text.as_str().unwrap()));
    [file("inputrc", case["inputrc"].as_str().unwrap())].into_iter().chain(others).collect()
}

fn replay(case: &Value) -> Value {
    let mut rig = rig("").entries(&texts(&case["history"]));
    rig.editor.source_inputrc(&files(case));
    texts(&case["input"]).into_iter().map(|keys| type_line(&mut rig, case, keys)).collect()
}

/// `EDITD_RECORDINGS` names another file of cases, such as one from `tests/conformance/record_readline.py`.
#[test]
fn the_editor_agrees_with_readline() {
    let other = std::env::var_os("EDITD_RECORDINGS").map(|path| std::fs::read_to_string(path).unwrap());
    let cases = other.as_deref().unwrap_or(RECORDINGS).lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    // History expansion and splitting into words are the C library's, and are replayed there.
    let cases: Vec<Value> =
        cases.filter(|case| ["readline", "callback"].contains(&case["interface"].as_str().unwrap())).collect();
    let results = cases.iter().map(|case| (replay(case), case));
    let (listed, wrong): (Vec<_>, Vec<_>) = results
        .filter(|(got, case)| *got != case["expect"])
        .partition(|(_, case)| DIFFERENCES.contains(&case["input"][0].as_str().unwrap()));
    let wrong: Vec<String> = wrong.iter().map(|(got, case)| format!("{case}\n    got {got}")).collect();
    assert!(wrong.is_empty(), "{}\n{} of {} differ", wrong.join("\n"), wrong.len(), cases.len());
    assert!(other.is_some() || listed.len() == DIFFERENCES.len(), "the list of differences is stale");
}
