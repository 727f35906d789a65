//! What the recordings cannot show: the screen, the bell, our additions, and the faults that are not copied.

use editd_engine::ReadOptions;
use editd_protocol::{Answer, ControlChars, Ending, Question, Until};

use super::{VI, check, on, rig};
use crate::editrc::run;
use crate::rig::{accepted, prompt};

#[test]
fn kills_join_and_a_count_can_be_negative() {
    check("", "one two |three", "C-w C-w C-e C-y", "threeone two |");
    check("", "one two |three", "M-- M-d M-2 C-f C-y", "one thtwo |ree");
    assert_eq!(on("", "a|").keys("M-- 12").rows(), ["(arg: -12) a"]);
    assert_eq!(on("", "a|").keys("M-2 b").rows(), ["$ abb"]);
    assert_eq!(on("", "|").keys("M-9 999999").rows(), ["$", "a count can be 1000000 at most"]);
}

#[test]
fn characters_are_whole_in_every_script() {
    check("", "ae\u{301}|", "C-t", "e\u{301}a|");
    check("", "ปู่|", "Backspace", "ปู|");
    check("", "|e\u{301}cole", "M-c", "E\u{301}cole|");
    check("", "|", "M-- é M-0 é", "|");
}

#[test]
fn a_keyboard_macro_is_typed_again_as_it_was() {
    check("", "|", "C-x ( é-x C-x ) M-2 C-x e", "é-xé-xé-x|");
    check("", "a b c|", "C-x ( M-B M-2 z C-] z C-a C-e C-x ) C-x e", "a b zzzzc|");
    check("", "|", "C-x ( a C-x e b C-x ) C-x e", "abab|");
    let mut rig = on("\"\\C-xp\": print-last-kbd-macro", "|");
    assert_eq!(rig.keys("C-x (").paste("\t").keys("C-a C-x ) C-k C-x p").rows(), ["$", r"\C-i\C-a", "$"]);
}

#[test]
fn a_macro_that_calls_itself_ends() {
    assert!(on("\"a\": \"ba\"", "|").keys("a").rows().concat().contains("only 10 deep"));
}

#[test]
fn the_end_of_file_character_ends_only_an_empty_line() {
    assert_eq!(on("\"\\C-d\": kill-line", "|").keys("C-d").ending(), Some(Ending::EndOfFile));
    assert_eq!(on("", "|a").keys("C-d").ending(), None);
    assert_eq!(on(VI, "a|").keys("C-d").ending(), accepted("a"));
}

#[test]
fn the_terminals_own_characters_win_unless_inputrc_says_no() {
    let rebound = "\"\\C-w\": backward-kill-word\n";
    check(rebound, "a b/c|", "C-w", "a |");
    check(&format!("set bind-tty-special-chars off\n{rebound}"), "a b/c|", "C-w", "a b/|");
    let mut rig = rig("");
    let usual = ControlChars {
        erase: b'#',
        kill: 0,
        eof: 4,
        word_erase: 0,
        literal_next: 0,
        reprint: 0,
        interrupt: 3,
        quit: 0,
        suspend: 0,
    };
    rig.tty.chars = Some(usual);
    assert_eq!(rig.restart(prompt()).keys("ab#").line(), "a|");
}

#[test]
fn a_programs_bindings_apply_in_either_mode() {
    let mut rig = rig("");
    run(&mut rig.editor, "bind ^W ed-move-to-beg").unwrap();
    run(&mut rig.editor, "bind ^O kill-whole-line").unwrap();
    assert_eq!(rig.restart(prompt()).keys("ab C-w").line(), "|ab");
    assert!(rig.keys("C-e M-Enter C-w x C-o y Esc").editor.draft().vi_command_mode);
    assert_eq!(rig.line(), "|y");
}

#[test]
fn additions_sit_on_free_keys() {
    check("", "one two|", "C-w C-w C-_ C-_ C-^", "one |");
    check(VI, "say \"a b\" c|", "Esc 0 fa ci\" x Esc", "say \"|x\" c");
    let mut rig = rig("").entries(&["make all now"]).start(ReadOptions { suggest: true, ..prompt() });
    assert_eq!(rig.keys("ma M-f").line(), "make|");
    assert_eq!(rig.keys("C-e").line(), "make all now|");
}

#[test]
fn vi_does_what_was_meant() {
    check(VI, "$HOME|", "Esc b", "$|HOME");
    check(VI, "ab cd|", "Esc 0 cfz X Esc", "|Xab cd");
    check(VI, "|", "x Esc 0 i naïve Backspace Esc 0 .", "naï|vnaïvx");
    check(VI, "ab|", "Esc Esc 0 R xyz Backspace Backspace Esc", "|xb");
    assert_eq!(on(VI, "ab|").bytes("\x1b\x1bx").wait(30).line(), "|a");
}

#[test]
fn rows_count_only_where_the_program_takes_several() {
    check("", "a\nb|", "C-a", "|a\nb");
    let options = ReadOptions { text: "ab\ncd".into(), until: Until::ClientAgrees, ..prompt() };
    let mut rig = rig("").entries(&["old"]).start(options);
    assert_eq!(rig.keys("C-a").line(), "ab\n|cd");
    assert_eq!(rig.keys("Up M-#").question().1, Question::IsComplete { line: "#ab\n#cd".into() });
}

#[test]
fn a_paste_is_the_active_region_until_the_next_key() {
    let mut rig = on("", "a|");
    let is_reversed = |rig: &crate::rig::Rig| rig.screen.screen().cell(0, 3).unwrap().inverse();
    assert!(is_reversed(rig.paste("bc")));
    assert!(!is_reversed(rig.keys("C-b")));
    assert_eq!(rig.keys("C-x C-x").line(), "a|bc");
    assert!(!on("set enable-bracketed-paste off", "|").screen.screen().bracketed_paste());
}

#[test]
fn variables_change_the_prompt_and_the_bell() {
    let mut rig = on(&format!("{VI}set show-mode-in-prompt on\nset vi-cmd-mode-string \"\\1\\e[1m\\2: \""), "a|");
    assert_eq!(rig.rows(), ["(ins)$ a"]);
    assert_eq!(rig.keys("Esc").rows(), [": $ a"]);
    assert!(on("", "|").keys("C-g").rang());
    assert!(!on("set bell-style none", "|").keys("C-g").rang());
    assert_eq!(on("set echo-control-characters off", "a|").keys("C-c").rows(), ["$ a"]);
}

#[test]
fn the_client_is_asked_for_a_home_folder() {
    let mut rig = on("", "cd ~ann/s|rc x");
    let (id, question) = rig.keys("M-&").question();
    assert_eq!(question, Question::Home { user: "ann".into() });
    rig.editor.answer(id, Answer::Home(Some("/home/ann".into())));
    assert_eq!(rig.settle().line(), "cd /home/ann/src| x");
}

#[test]
fn a_secret_is_kept_from_the_kill_ring_and_macros() {
    let mut rig = rig("").entries(&["old"]).start(prompt());
    rig.keys("C-x ( Enter").restart(ReadOptions { secret: true, ..prompt() });
    assert_eq!(rig.keys("Up pw C-w ok C-r Enter").ending(), accepted("ok"));
    assert_eq!(rig.restart(prompt()).keys("C-x ) C-y C-x e").ending(), accepted(""));
}
