//! Walking, searching and suggestions.

use editd_engine::{Busy, Direction, History, Intake, Pattern, Place, Preferences, ReadOptions, Recalled};
use editd_protocol::{Ending, Mode};

use crate::rig::{Rig, accepted, prompt};

const ENTRIES: &[&str] = &["git status", "make test", "git commit -m 'a b'", "ls"];

fn after(mode: Mode, keys: &str) -> String {
    Rig::on(mode, "").entries(ENTRIES).keys(keys).line()
}

#[test]
fn walking() {
    assert_eq!(after(Mode::Emacs, "Up Up Up Down"), "git commit -m 'a b'|");
    assert_eq!(after(Mode::Emacs, "M-9 Up"), "git status|");
    assert_eq!(after(Mode::Emacs, "draft Up Up Down Down Down"), "draft|");
    assert_eq!(after(Mode::Emacs, "draft Down"), "draft|");
    assert_eq!(after(Mode::Emacs, "draft Up Up C-_"), "draft|");
    assert_eq!(after(Mode::Emacs, "a M-Enter b Up Up Down"), "a\nb|");
    assert_eq!(after(Mode::Vi, "Esc 3k"), "|make test");
    assert_eq!(after(Mode::Vi, "Esc G"), "|git status");
    assert_eq!(after(Mode::Vi, "Esc 2G"), "|make test");
    assert_eq!(after(Mode::Vi, "Esc k x x U"), "|ls");
}

#[test]
fn up_can_keep_to_what_was_typed() {
    let mut rig = Rig::on(Mode::Emacs, "git").entries(ENTRIES);
    rig.editor.set_preferences(Preferences { prefix_up: true, ..Preferences::default() });
    assert_eq!(rig.keys("Up Up").line(), "git status|");
    assert_eq!(rig.keys("Down Down").line(), "git|");
}

#[test]
fn searching_for_a_pattern() {
    assert_eq!(after(Mode::Emacs, "git M-p M-p"), "git status|");
    assert_eq!(after(Mode::Emacs, "git M-p M-p M-n M-n"), "git|");
    assert_eq!(after(Mode::Vi, "Esc /^git Enter n"), "|git status");
    assert_eq!(after(Mode::Vi, "Esc /t.st Enter"), "|make test");
    assert_eq!(after(Mode::Vi, "Esc /git Enter / Enter N"), "|git commit -m 'a b'");
    assert_eq!(after(Mode::Vi, "Esc G ?mx Backspace a Enter"), "|make test");
    assert_eq!(Rig::on(Mode::Vi, "").entries(ENTRIES).keys("Esc /make Esc").ending(), accepted("make test"));
}

#[test]
fn a_search_that_finds_nothing_keeps_the_line() {
    assert_eq!(after(Mode::Vi, "draft Esc /nothing Enter"), "draf|t");
    assert_eq!(after(Mode::Vi, "draft Esc / Backspace"), "draf|t");
    assert_eq!(after(Mode::Vi, "Esc /make Enter n"), "|make test");
    assert_eq!(after(Mode::Emacs, "draft C-r zzz C-g C-g"), "draft|");
}

#[test]
fn incremental_search() {
    let mut rig = Rig::on(Mode::Emacs, "draft").entries(ENTRIES);
    assert_eq!(rig.keys("C-r git").rows(), ["$ git commit -m 'a b'", "bck:git"]);
    assert_eq!(rig.keys("C-r C-r").rows(), ["$ git status", "bck?git"]);
    assert_eq!(rig.keys("C-r").rows(), ["$ git commit -m 'a b'", "bck:git"]);
    assert_eq!(rig.keys("Backspace Backspace C-w").rows(), ["$ git status", "bck:git status"]);
    assert_eq!(rig.keys("C-g").rows(), ["$ draft"]);
}

#[test]
fn any_other_key_ends_the_search_and_does_its_job() {
    assert_eq!(after(Mode::Emacs, "C-r test Left x"), "makex| test");
    assert_eq!(after(Mode::Emacs, "C-r test Esc x"), "make x|test");
    assert_eq!(after(Mode::Emacs, "C-r test M-b"), "|make test");
    assert_eq!(after(Mode::Emacs, "C-r test Up"), "git status|");
    assert_eq!(Rig::on(Mode::Emacs, "").entries(ENTRIES).keys("C-r ke Enter").ending(), accepted("make test"));
}

#[test]
fn incremental_search_can_be_bound_in_vi_and_forward() {
    let mut rig =
        Rig::on(Mode::Vi, "").entries(ENTRIES).editrc("bind ^R em-inc-search-prev\nbind ^F em-inc-search-next");
    assert_eq!(rig.keys("C-r gix Backspace t C-r C-f C-f").rows(), ["$ git commit -m 'a b'", "fwd:git"]);
}

#[test]
fn a_search_takes_the_letters_of_every_script() {
    for editrc in ["", "bind ^R editd-search-prev", "bind -v\nbind ^R em-inc-search-prev"] {
        for word in ["こんにちは", "Привет", "日本語", "Ğüć", "မြန်မာ", "안녕하세요", "😇"]
        {
            let mut rig =
                Rig::new(Mode::Emacs).entries(&[&format!("echo {word}"), "ls"]).editrc(editrc).start(prompt());
            assert_eq!(rig.keys("C-r").keys(word).line(), format!("echo |{word}"));
            assert_eq!(rig.keys("Enter").ending(), accepted(&format!("echo {word}")));
        }
    }
}

#[test]
fn a_search_passes_any_number_of_entries_equal_to_the_line() {
    let mut rig = Rig::on(Mode::Emacs, "").entries(&[&["make all"], &["make"; 1000][..]].concat());
    assert_eq!(rig.keys("C-r make C-r").line(), "|make all");
}

#[test]
fn words_from_history() {
    assert_eq!(after(Mode::Emacs, "x Space M-."), "x ls|");
    assert_eq!(after(Mode::Emacs, "x Space M-. M-."), "x 'a b'|");
    assert_eq!(after(Mode::Emacs, "M-. M-. M-. M-. M-."), "status|");
    assert_eq!(after(Mode::Vi, "x Esc _ y"), "x lsy|");
}

fn suggesting() -> Rig {
    Rig::new(Mode::Emacs).entries(ENTRIES).start(ReadOptions { suggest: true, ..prompt() })
}

#[test]
fn a_suggestion_is_dim_and_never_returned_by_enter() {
    let mut rig = suggesting();
    assert_eq!(rig.keys("ma").rows(), ["$ make test"]);
    assert!(rig.screen.screen().cell(0, 5).unwrap().dim());
    assert_eq!(rig.keys("Enter").ending(), accepted("ma"));
    assert_eq!(rig.rows(), ["$ ma"]);
}

#[test]
fn a_suggestion_is_taken_whole_or_by_the_word() {
    assert_eq!(suggesting().keys("ma Right").line(), "make test|");
    assert_eq!(suggesting().keys("ma End C-_").line(), "ma|");
    assert_eq!(suggesting().keys("gi M-f M-f").line(), "git commit|");
    assert_eq!(suggesting().keys("ma Left End").line(), "ma|");
}

#[test]
fn only_a_suggestion_that_was_shown_is_taken() {
    assert_eq!(suggesting().bytes("ma\x05").line(), "ma|");
    assert_eq!(suggesting().keys("m").bytes("a\x05").line(), "make test|");
    assert_eq!(suggesting().keys("g").bytes("it s\x05").line(), "git s|");
}

#[test]
fn suggestions_follow_the_history_and_the_preferences() {
    let mut rig = suggesting();
    rig.keys("ma").history.clear();
    rig.editor.history_changed(true);
    assert_eq!(rig.bytes("\x05").rows(), ["$ ma"]);
    rig.history.push("man".into());
    rig.editor.history_changed(false);
    assert_eq!(rig.settle().rows(), ["$ man"]);
    rig.editor.set_preferences(Preferences { no_suggestions: true, ..Preferences::default() });
    assert_eq!(rig.settle().rows(), ["$ ma"]);
}

/// Answers only once it is `ready`.
struct Loading {
    ready: bool,
    entries: Vec<String>,
}

impl History for Loading {
    fn begin_walk(&mut self) {}

    fn find(
        &mut self,
        from: Option<Place>,
        way: Direction,
        pattern: Pattern<'_>,
        count: usize,
    ) -> Result<Option<(Recalled, usize)>, Busy> {
        if self.ready { self.entries.find(from, way, pattern, count) } else { Err(Busy) }
    }

    fn suggest(&mut self, _: &str) -> Option<String> {
        None
    }
}

fn loading(mode: Mode) -> Rig<Loading> {
    let entries = ENTRIES.iter().map(|&entry| entry.into()).collect();
    Rig::with_history(mode, Loading { ready: false, entries }).start(prompt())
}

#[test]
fn keys_wait_for_a_busy_history_and_then_do_the_same() {
    for (mode, keys) in [
        (Mode::Emacs, "a M-2 Up x"),
        (Mode::Emacs, "C-r git C-r C-e x"),
        (Mode::Emacs, "git M-p M-p M-. M-."),
        (Mode::Vi, "Esc /git Enter nAx"),
    ] {
        let mut rig = loading(mode);
        rig.keys(keys).history.ready = true;
        assert_eq!(rig.settle().line(), after(mode, keys), "{keys}");
    }
}

#[test]
fn the_interrupt_character_overtakes_a_busy_history() {
    assert_eq!(loading(Mode::Emacs).keys("Up x C-c").ending(), Some(Ending::Interrupt));
    assert_eq!(loading(Mode::Emacs).keys("Up C-v C-c").ending(), None);
    let mut rig = loading(Mode::Emacs);
    assert_eq!(rig.keys("Up Enter C-c").editor.intake(), Intake::Nothing);
    assert_eq!(rig.wait(1000).ending(), Some(Ending::Interrupt));
}
