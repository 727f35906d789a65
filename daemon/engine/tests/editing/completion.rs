//! Tab: the question, the wait for its answer, and the menu's keys.

use editd_engine::{Event, Intake, ReadOptions};
use editd_protocol::{Answer, Ending, Mode, Question};

use crate::rig::{Rig, accepted, prompt};

fn asked(mode: Mode) -> Rig {
    let mut rig = Rig::new(mode).start(ReadOptions { complete: true, text: "git st".into(), ..prompt() });
    rig.keys("Tab");
    rig
}

fn candidates(words: &[&str]) -> Answer {
    Answer::Candidates { start: None, candidates: words.iter().map(|&word| word.into()).collect() }
}

fn in_menu(keys: &str) -> Rig {
    let mut rig = asked(Mode::Emacs);
    rig.answer(candidates(&["stash", "step", "stop"])).keys(keys);
    rig
}

fn is_withdrawn(rig: &Rig) -> bool {
    rig.events.iter().any(|event| matches!(event, Event::Withdraw { .. }))
}

#[test]
fn tab_completes_in_both_modes() {
    for mode in [Mode::Emacs, Mode::Vi] {
        assert!(matches!(asked(mode).question().1, Question::Complete { word, word_index: 1, .. } if word == "st"));
        assert_eq!(asked(mode).answer(candidates(&["status", "add"])).line(), "git status |");
        assert!(asked(mode).answer(candidates(&[])).rang());
    }
}

#[test]
fn with_no_completer_tab_does_what_it_does_in_libedit() {
    assert_eq!(Rig::on(Mode::Emacs, "a").keys("Tab").line(), "a|");
    assert_eq!(Rig::on(Mode::Vi, "a").keys("Tab").line(), "a\t|");
}

#[test]
fn the_menus_keys() {
    assert_eq!(in_menu("").rows().len(), 2);
    assert_eq!(in_menu("Tab Tab").line(), "git step|");
    assert_eq!(in_menu("S-Tab").line(), "git stop|");
    assert_eq!(in_menu("Tab Right Right Left").line(), "git step|");
    assert_eq!(in_menu("Tab Esc").rows(), ["$ git st"]);
    assert_eq!(in_menu("Tab C-g").rows(), ["$ git st"]);
    assert_eq!(in_menu("Tab x").rows(), ["$ git stashx"]);
    assert_eq!(in_menu("Tab Tab C-_").rows(), ["$ git st"]);
    assert_eq!(in_menu("Left").line(), "git s|t");
    assert_eq!(in_menu("Tab Enter").line(), "git stash |");
    assert_eq!(in_menu("Enter").ending(), accepted("git st"));
    assert_eq!(in_menu("Tab C-c").rows(), ["$ git stash^C"]);
}

#[test]
fn keys_typed_meanwhile_are_held() {
    let mut rig = asked(Mode::Emacs);
    assert_eq!(rig.keys("-v Left Enter next").line(), "git st|");
    assert_eq!((rig.editor.intake(), &rig.unread[..]), (Intake::Nothing, &b"next"[..]));
    assert_eq!(rig.answer(candidates(&["status"])).ending(), accepted("git status -v"));
}

#[test]
fn held_keys_give_up_on_a_slow_completer() {
    let mut rig = asked(Mode::Emacs);
    assert!(!is_withdrawn(rig.keys("Tab").wait(60_000)));
    let mut rig = asked(Mode::Emacs);
    assert_eq!(rig.wait(60_000).bytes("x").wait(999).line(), "git st|");
    assert!(is_withdrawn(rig.wait(1)));
    assert_eq!(rig.answer(candidates(&["status"])).line(), "git stx|");
}

#[test]
fn a_slow_completer_can_be_cancelled() {
    for keys in ["C-g x", "Esc x", "x C-g"] {
        let mut rig = asked(Mode::Emacs);
        assert!(is_withdrawn(rig.keys(keys)), "{keys}");
        assert_eq!(rig.line(), "git stx|");
    }
    let mut rig = asked(Mode::Emacs);
    assert!(is_withdrawn(rig.keys("C-c")));
    assert_eq!(rig.ending(), Some(Ending::Interrupt));
    assert!(asked(Mode::Vi).keys("Esc").wait(30).editor.draft().vi_command_mode);
}

#[test]
fn an_answer_for_a_line_that_the_client_has_replaced_is_ignored() {
    let mut rig = asked(Mode::Emacs);
    rig.editor.set_line("é", 1).unwrap();
    assert_eq!(rig.answer(candidates(&["status"])).line(), "|é");
}
