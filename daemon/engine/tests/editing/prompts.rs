//! What a program can add to a prompt.

use editd_engine::{AutoIndent, Choose, Event, ReadOptions};
use editd_protocol::{Answer, Ending, Item, Keys, Matching, Mode, Question, Until};

use crate::rig::{Rig, accepted, prompt};

fn open(options: ReadOptions) -> Rig {
    Rig::new(Mode::Emacs).start(options)
}

fn candidates(words: &[&str]) -> Answer {
    Answer::Candidates { start: None, candidates: words.iter().map(|&word| word.into()).collect() }
}

#[test]
fn a_placeholder_is_dim_and_never_becomes_text() {
    let mut rig = open(ReadOptions { placeholder: "your \x1b[2Jname".into(), ..prompt() });
    assert_eq!(rig.rows(), ["$ your ^[[2Jname"]);
    assert!(rig.screen.screen().cell(0, 2).unwrap().dim());
    assert_eq!(rig.keys("Right End a").rows(), ["$ a"]);
    assert_eq!(rig.keys("Backspace").rows(), ["$ your ^[[2Jname"]);
    assert_eq!((rig.keys("Enter").rows(), rig.ending()), (vec!["$".into()], accepted("")));
}

#[test]
fn a_toolbar_stays_below_all_else_until_the_end() {
    let mut rig = open(ReadOptions { toolbar: "\x1b[7mdb\x1b[m ready".into(), complete: true, ..prompt() });
    assert!(rig.screen.screen().cell(1, 0).unwrap().inverse());
    assert_eq!(rig.keys("Tab").answer(candidates(&["a", "b"])).rows(), ["$", "a  b", "db ready"]);
    rig.editor.set_toolbar("one\ntwo").unwrap();
    assert_eq!(rig.keys("x").rows(), ["$ x", "one", "two"]);
    assert_eq!(rig.keys("Enter").rows(), ["$ x"]);
}

#[test]
fn a_mask_shows_one_mark_for_each_character() {
    let mut rig = open(ReadOptions { secret: true, mask: Some('•'), placeholder: "pin".into(), ..prompt() });
    assert_eq!(rig.keys("a日e\u{301} Left").rows(), ["$ •••"]);
    assert_eq!(rig.screen.screen().cursor_position(), (0, 4));
    assert_eq!(rig.keys("Backspace Enter").ending(), accepted("ae\u{301}"));
    assert!(!String::from_utf8_lossy(&rig.output).contains(['a', '日', 'e']));
}

#[test]
fn the_final_prompt_replaces_a_tall_one() {
    let (prompt, right_prompt) = ("~/src main\n$ ".into(), "12:00".into());
    let mut rig = open(ReadOptions { prompt, right_prompt, final_prompt: Some("> ".into()), ..Default::default() });
    assert_eq!(rig.keys("ls Enter").rows(), ["> ls"]);
}

#[test]
fn an_invalid_line_stays_open_with_its_message() {
    let mut rig = open(ReadOptions { until: Until::ClientAgrees, ..prompt() });
    rig.keys("1x3 Enter").answer(Answer::Invalid { message: "digits only\nsuch as 12".into(), cursor: Some(1) });
    assert_eq!(
        (rig.rows(), rig.line()),
        (["$ 1x3", "digits only", "such as 12"].map(String::from).into(), "1|x3".into())
    );
    assert_eq!(rig.keys("Delete").rows(), ["$ 13"]);
    assert_eq!(rig.keys("Enter").answer(Answer::IsComplete(true)).ending(), accepted("13"));
}

#[test]
fn new_rows_are_indented_and_a_bare_one_ends_the_block() {
    let auto_indent = Some(AutoIndent { unit: "  ".into(), after: ":".into() });
    let mut rig = open(ReadOptions { until: Until::ClientAgrees, auto_indent, ..prompt() });
    for row in ["if:", "for:", "x"] {
        rig.keys(row).keys("Enter").answer(Answer::IsComplete(false));
    }
    assert_eq!(rig.line(), "if:\n  for:\n    x\n    |");
    assert_eq!(rig.keys("Enter").question().1, Question::IsComplete { line: "if:\n  for:\n    x\n".into() });
}

#[test]
fn the_program_chooses_how_candidates_match() {
    let after_tab = |keys, matching, words: &[&str]| {
        let mut rig = Rig::new(Mode::Emacs);
        rig.editor.set_keys(keys);
        rig.restart(ReadOptions { complete: true, matching, ..prompt() }).keys("st Tab").answer(candidates(words));
        rig.rows()
    };
    assert_eq!(
        after_tab(Keys::Libedit, Matching::Fuzzy, &["select", "list", "add", "stop"]),
        ["$ st", "stop    list    select"]
    );
    for keys in [Keys::Libedit, Keys::Readline] {
        assert_eq!(after_tab(keys, Matching::Prefix, &["select"]), ["$ st"]);
        assert_eq!(after_tab(keys, Matching::Fuzzy, &["select", "add"]), ["$ select"]);
        assert_eq!(after_tab(keys, Matching::All, &["add"]), ["$ add"]);
        // What they have in common does not replace what was typed.
        assert_eq!(after_tab(keys, Matching::All, &["add1", "add2"])[0], "$ st");
    }
}

#[test]
fn candidates_show_while_typing_and_take_no_key() {
    let all = || candidates(&["select", "set"]);
    let mut rig = open(ReadOptions { complete: true, complete_while_typing: true, ..prompt() }).entries(&["s"]);
    assert_eq!(rig.keys("Up Down").events, []);
    assert_eq!(rig.keys("s").answer(all()).rows(), ["$ s", "select  set"]);
    // The answer for a line that has changed since is dropped.
    let (stale, _) = rig.keys("e").question();
    rig.keys("l").editor.answer(stale, candidates(&["seldom"]));
    assert!(rig.events.contains(&Event::Withdraw { id: stale }));
    assert_eq!(rig.answer(all()).rows(), ["$ sel", "select"]);
    assert_eq!(rig.keys("Backspace").answer(all()).keys("Tab").answer(all()).keys("Tab Enter").line(), "set |");
    assert_eq!(rig.rows(), ["$ set"]);
    assert_eq!(rig.keys("s").answer(all()).keys("Enter").ending(), accepted("set s"));
    assert_eq!(rig.rows(), ["$ set s"]);
}

/// Types keys at a list of the numbers below 1000, and answers its questions only afterwards.
fn choosing(mode: Mode, choose: Choose, keys: &str) -> Rig {
    let mut rig = Rig::new(mode).start(ReadOptions { choose: Some(choose), ..prompt() });
    rig.keys(keys);
    while rig.events.iter().any(|event| matches!(event, Event::Ask { .. })) {
        let (id, Question::Items { query, offset, count }) = rig.question() else { panic!("another question") };
        let all = (0..1000).map(|id: u64| Item { id, text: id.to_string(), matched: Vec::new() });
        let found: Vec<_> = all.filter(|item| item.text.contains(&query)).collect();
        let items = found.iter().skip(offset as usize).take(count as usize).cloned().collect();
        rig.editor.answer(id, Answer::Items { items, matching: found.len() as u64, total: 1000 });
        rig.settle().wait(30);
    }
    rig
}

#[test]
fn keys_act_on_the_list_of_their_own_query() {
    let chosen = |choose, keys| choosing(Mode::Emacs, choose, keys).ending();
    assert_eq!(chosen(Choose::One, "99 Down Enter"), Some(Ending::Chosen(vec![199])));
    assert_eq!(chosen(Choose::One, "Up Up Enter"), Some(Ending::Chosen(vec![998])));
    assert_eq!(chosen(Choose::One, "x Enter"), None);
    assert_eq!(chosen(Choose::One, "Esc"), Some(Ending::Dismissed));
    assert_eq!(chosen(Choose::Several, "Tab Tab Up Tab 77 Tab Enter"), Some(Ending::Chosen(vec![0, 77])));
    assert_eq!(choosing(Mode::Vi, Choose::One, "5 Esc j j k Enter").ending(), Some(Ending::Chosen(vec![15])));
}

#[test]
fn the_list_leaves_only_the_choice_behind() {
    assert_eq!(choosing(Mode::Emacs, Choose::Several, "999 Tab").rows(), ["$ 999", "> [✓] 999", "  1/1000  1 marked"]);
    assert_eq!(choosing(Mode::Emacs, Choose::Several, "Tab Tab Enter").rows(), ["$ 0, 1"]);
}

#[test]
fn a_named_key_is_taken_whole() {
    let keys = [
        ("\x1b[A", "up"),
        ("\x1bOP", "f1"),
        ("\x1b[24~", "f12"),
        ("\x1bx", "alt-x"),
        ("\x1b", "\x1b"),
        ("é", "é"),
        ("\x1b[1;7A", "ctrl-alt-up"),
    ];
    for (bytes, name) in keys {
        let mut rig = open(ReadOptions { one_key: true, named_key: true, ..prompt() });
        assert_eq!(rig.bytes(bytes).wait(100).ending(), Some(Ending::Key(name.into())));
        assert_eq!((rig.editor.take_unread(), rig.unread), (Vec::new(), Vec::new()));
    }
}
