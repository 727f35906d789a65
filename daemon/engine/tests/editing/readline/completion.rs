//! Lists of matches, and candidates that the editor quotes.

use editd_protocol::Answer;

use super::on;
use crate::rig::Rig;

fn offer<'a>(rig: &'a mut Rig, key: &str, words: &[&str]) -> &'a mut Rig {
    rig.keys(key)
        .answer(Answer::Candidates { start: None, candidates: words.iter().map(|&word| word.into()).collect() })
}

const FILES: &[&str] = &["src/main.c", "src/make/", "src/man page", "other"];

#[test]
fn the_second_tab_lists_below_the_line() {
    let mut rig = on("", "vi src/ma|");
    assert!(offer(&mut rig, "Tab", FILES).rang());
    assert_eq!(offer(&mut rig, "Tab", FILES).rows(), ["$ vi src/ma", "main.c    make/     man page", "$ vi src/ma"]);
    assert_eq!(offer(rig.keys("n"), "Tab", FILES).line(), r"vi src/man\ page |");
}

#[test]
fn variables_shape_the_list() {
    let rows = |inputrc| offer(&mut on(inputrc, "src/m|"), "M-?", FILES).rows()[1..].join("|");
    assert_eq!(rows("set completion-display-width 25"), "main.c    man page|make/|$ src/m");
    assert_eq!(
        rows("set completion-display-width 25\nset print-completions-horizontally"),
        "main.c    make/|man page|$ src/m"
    );
    assert_eq!(
        rows("set completion-prefix-display-length 1\nset mark-directories off"),
        "...in.c    ...ke      ...n page|$ src/m"
    );
}

#[test]
fn a_long_list_is_asked_about_and_paged() {
    let words: Vec<String> = (0..100).map(|number| format!("w{number:02}\x1b")).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let mut rig = on("", "w|");
    assert_eq!(offer(&mut rig, "M-?", &words).rows(), ["$ w", "Display all 100 possibilities? (y or n)"]);
    assert_eq!(rig.keys("n").rows(), ["$ w"]);
    assert_eq!(offer(&mut rig, "M-?", &words).keys("y").rows().last().unwrap(), "--More--");
    assert_eq!(rig.keys("Space x").rows()[10..], ["w19^[  w39^[  w59^[  w79^[  w99^[", "$ wx"]);
}

#[test]
fn case_is_folded_on_request_and_typed_letters_are_never_lost() {
    assert_eq!(offer(&mut on("", "re|"), "Tab", &["README", "rest"]).line(), "rest |");
    let folding = "set completion-ignore-case on\nset completion-map-case on";
    assert_eq!(offer(&mut on(folding, "a-|"), "Tab", &["A_b", "c"]).line(), "A_b |");
    let candidates = vec!["README".into(), "ReadLine".into()];
    assert_eq!(on("", "read|").keys("Tab").answer(Answer::Candidates { start: Some(0), candidates }).line(), "read|");
}

#[test]
fn a_line_from_the_client_ends_the_round_of_matches() {
    let mut rig = on("TAB: menu-complete", "x src/ma|");
    assert_eq!(offer(&mut rig, "Tab", FILES).line(), "x src/main.c |");
    rig.editor.set_line("日 o", 5).unwrap();
    assert_eq!(offer(&mut rig, "Tab", FILES).line(), "日 other |");
}
