//! Emacs mode: text before, keys, text after.

use editd_engine::limits::{KILL_RING_ENTRIES, REPEAT_COUNT};
use editd_protocol::Mode;

use crate::rig::{Rig, emacs, prompt};

#[test]
fn moving() {
    emacs("git commit|", "C-a C-f C-f", "gi|t commit");
    emacs("|git commit", "End Left C-b", "git comm|it");
    emacs("|a-b.c /usr/bin", "M-f M-f", "a-b.c /usr|/bin");
    emacs("one two three|", "M-2 M-b", "one |two three");
    emacs("one two three|", "C-Left C-Left C-Right", "one two| three");
}

#[test]
fn a_grapheme_is_one_character() {
    emacs("ae\u{301}日|", "Backspace Backspace", "a|");
    emacs("|👨‍👩‍👧🇩🇪🇫🇷x", "C-f C-d", "👨‍👩‍👧|🇫🇷x");
    emacs("👍🏽e\u{301}|", "C-t", "e\u{301}👍🏽|");
    emacs("cafe\u{301}s|", "M-b", "|cafe\u{301}s");
}

#[test]
fn cutting_and_yanking() {
    emacs("git |commit -m", "M-d", "git | -m");
    emacs("git commit| -m", "C-w C-e C-y", "git  -mcommit|");
    emacs("one |two", "C-k C-a C-y", "two|one ");
    emacs("one |two", "C-u x C-y", "xone two|");
    emacs("one two|", "M-C-_", "one twotwo|");
    emacs("a|bcd", "M-2 C-d C-e C-y", "adbc|");
}

#[test]
fn yank_pop_goes_round_the_ring() {
    emacs("a b c|", "C-w C-w C-w C-y M-y", "b |");
    emacs("a b c|", "C-w C-w C-w C-y M-y M-y M-y", "a |");
    emacs("a b|", "C-w C-y x M-y", "a bx|");
}

#[test]
fn the_ring_outlasts_a_read_and_is_bounded() {
    let mut rig = Rig::on(Mode::Emacs, "");
    (0..=KILL_RING_ENTRIES).for_each(|number| _ = rig.keys(&format!("{number} C-u")));
    rig.keys("Enter").restart(prompt());
    assert_eq!(rig.keys(&format!("C-y M-{} M-y", KILL_RING_ENTRIES - 1)).line(), "64|");
    assert_eq!(rig.keys(&format!("C-a C-k C-y {}", "M-y ".repeat(KILL_RING_ENTRIES - 1))).line(), "1|");
}

#[test]
fn the_mark() {
    emacs("one |two", "M-Space C-e C-x C-x", "one |two");
    emacs("one |two", "M-Space C-e M-w C-y", "one twotwo|");
    let mut rig = Rig::on(Mode::Emacs, "日本|語 x").editrc("bind ^W em-kill-region");
    assert_eq!(rig.keys("M-Space C-e C-w").line(), "日本|");
}

#[test]
fn case_and_transposition() {
    emacs("|éCOLE straße X", "M-c M-u M-l", "École STRAßE x|");
    emacs("a|bc", "C-t", "ba|c");
    emacs("abc|", "C-t", "acb|");
}

#[test]
fn counts() {
    emacs("|", "M-1 2 x", "xxxxxxxxxxxx|");
    emacs("abc|", "M-0 x", "abc|");
    let mut rig = Rig::on(Mode::Emacs, "").editrc("bind ^G em-universal-argument");
    assert_eq!(rig.keys("C-g a C-g 2 b").line(), "aaaabb|");
}

#[test]
fn a_count_over_the_limit_is_refused_in_words() {
    let mut rig = Rig::on(Mode::Emacs, "");
    assert_eq!(rig.keys(&format!("M-{}", REPEAT_COUNT + 1)).rows(), ["$", "a count can be 1000000 at most"]);
    assert_eq!(rig.keys("x").rows(), ["$ x"]);
    assert_eq!(rig.keys(&format!("M-{REPEAT_COUNT} y")).editor.line_len(), REPEAT_COUNT + 1);
}

#[test]
fn overwriting() {
    let mut rig = Rig::on(Mode::Emacs, "|a日c").editrc("bind -k insert em-toggle-overwrite");
    assert_eq!(rig.bytes("\x1b[2~xe\u{301}\x1b[2~z").line(), "xe\u{301}z|c");
}

#[test]
fn undo_and_redo() {
    emacs("|", "one Space two C-_", "one|");
    emacs("|", "one Space two C-_ C-_ M-/", "one|");
    emacs("a |b c", "C-k C-a M-u C-x u C-x C-u", "a |b c");
    emacs("abcd|", "Backspace Backspace C-_", "abcd|");
    emacs("a|", "b C-_ c C-^", "ac|");
    emacs("|", "a Space b Space c M-2 C-_", "a|");
}

#[test]
fn a_long_undo_lets_others_have_a_turn() {
    let text = "x".repeat(1 << 20);
    let mut rig = Rig::on(Mode::Emacs, &text);
    rig.bytes(" a".repeat(20)).bytes("\x1b19");
    rig.editor.feed(b"\x1f", rig.now);
    rig.editor.run(rig.now, &mut rig.history);
    assert!(rig.editor.deadline() == Some(rig.now) && rig.editor.line_len() > text.len() + 2);
    assert_eq!(rig.settle().editor.line_len(), text.len() + 2);
}

#[test]
fn a_long_run_of_flags_keeps_its_pairs() {
    let flags = "🇩🇪".repeat(10_000);
    emacs(&format!("{flags}|"), "Backspace M-b C-f", &format!("🇩🇪|{}", &flags[16..]));
}

#[test]
fn several_rows() {
    emacs("one|", "M-Enter two", "one\ntwo|");
    emacs("one\nt|wo\nthree", "Up", "o|ne\ntwo\nthree");
    emacs("日本\nab|c", "Up", "日|本\nabc");
    emacs("three|\nab", "Down", "three\nab|");
    emacs("one\nt|wo\nsix", "C-a", "one\n|two\nsix");
    emacs("one\nt|wo\nsix", "C-a C-a", "|one\ntwo\nsix");
    emacs("one\nt|wo\nsix", "C-e C-e", "one\ntwo\nsix|");
    emacs("one\nt|wo\nsix", "C-k C-k", "one\nt|six");
    assert_eq!(Rig::on(Mode::Emacs, "one\ntwo").rows(), ["$ one", "> two"]);
}

#[test]
fn commands_with_no_default_key() {
    let after = |command: &str, before: &str, keys: &str| {
        Rig::on(Mode::Emacs, before).editrc(&format!("bind ^G {command}")).keys(keys).line()
    };
    assert_eq!(after("em-gosmacs-transpose", "ab|c", "C-g"), "ba|c");
    assert_eq!(after("ed-start-over", "ab|c", "C-g"), "|");
    assert_eq!(after("em-meta-next", "one two|", "C-g b"), "one |two");
    assert_eq!(after("ed-prev-line", "ab\nc|d", "C-g C-g"), "a|b\ncd");
    assert_eq!(after("ed-next-line", "a|b\ncd", "C-g C-g"), "ab\nc|d");
    assert_eq!(after("vi-command-mode", "one two|", "C-g b D a x"), "one x|");
}
