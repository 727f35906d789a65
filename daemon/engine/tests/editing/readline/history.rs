//! Searches as they are shown, and edited entries.

use super::{VI, rig};
use crate::rig::{Rig, prompt};

fn start(inputrc: &str) -> Rig {
    rig(inputrc).entries(&["echo こんにちは", "git status", "make all"]).start(prompt())
}

#[test]
fn a_search_takes_the_prompts_place() {
    let mut rig = start("");
    assert_eq!(rig.keys("C-r st").rows(), ["(reverse-i-search)`st': git status"]);
    assert_eq!(rig.keys("z").rows(), ["(failed reverse-i-search)`stz': git stat", "us"]);
    assert_eq!(rig.keys("C-g").rows(), ["$"]);
    assert_eq!(rig.keys("C-r こんにちは Enter").rows(), ["$ echo こんにちは"]);
    assert_eq!(start("").keys("draft M-p sta").rows(), ["$ :sta"]);
    assert_eq!(start("").keys("draft M-p sta C-g").rows(), ["$ draft"]);
}

#[test]
fn a_search_that_fails_loses_nothing() {
    assert_eq!(start("").keys("M-< C-s sta C-s C-j").line(), "git |status");
    assert_eq!(start("").keys("draft M-p Enter").line(), "draft|");
    assert_eq!(start(VI).keys("draft Esc /m*ll Enter j").line(), "|draft");
}

#[test]
fn an_edited_entry_is_marked_found_and_forgotten_with_a_deletion() {
    let mut rig = start("set mark-modified-lines on");
    assert_eq!(rig.keys("Up Up !").rows(), ["*$ git status!"]);
    rig.keys("M-> Enter").restart(prompt());
    assert_eq!(rig.keys("C-r ! C-e").line(), "git status!|");
    rig.keys("M->").editor.history_changed(true);
    assert_eq!(rig.keys("Up Up").line(), "git status|");
}

#[test]
fn the_next_line_can_start_from_the_following_entry() {
    let mut rig = start("");
    assert_eq!(rig.keys("M-< C-o").restart(prompt()).line(), "git status|");
    assert_eq!(rig.keys("Enter").restart(prompt()).line(), "|");
}
