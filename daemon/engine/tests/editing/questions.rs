//! What the editor asks of its client.

use editd_engine::{Event, Intake, ReadOptions};
use editd_protocol::{Answer, Color, Ending, Mode, Outcome, Question, Span, Until};

use crate::rig::{Rig, accepted, prompt};

fn in_function(keys: &str) -> Rig {
    let mut rig = Rig::on(Mode::Emacs, "a|b");
    rig.editor.add_function("mine", "Does my thing").unwrap();
    let mut rig = rig.editrc("bind ^Xm mine");
    rig.keys(keys).keys("C-x m");
    rig
}

fn ended_with(outcome: Outcome) -> Answer {
    Answer::Function { line: "né".into(), cursor: 2, outcome }
}

#[test]
fn a_function_gets_the_line_and_no_key_is_read_meanwhile() {
    let mut rig = in_function("");
    let question = Question::Function { name: "mine".into(), key: "\x18m".into(), line: "ab".into(), cursor: 1 };
    assert_eq!(rig.keys("x").editor.intake(), Intake::Nothing);
    let (id, asked) = rig.question();
    assert_eq!(asked, question);
    rig.editor.answer(id + 1, ended_with(Outcome::Newline));
    rig.editor.answer(id, Answer::IsComplete(true));
    assert_eq!(rig.settle().line(), "a|b");
    rig.editor.answer(id, ended_with(Outcome::Refresh));
    assert_eq!(rig.settle().line(), "nx|é");
}

#[test]
fn every_outcome_of_a_function() {
    use Outcome::*;
    for (outcome, line, rings) in [
        (Normal, "nx|é", false),
        (Refresh, "nx|é", false),
        (Cursor, "nx|é", false),
        (Redisplay, "nx|é", false),
        (Error, "nx|é", true),
        (RefreshBeep, "nx|é", true),
        (ArgHack, "nxxx|é", false),
        (Fatal, "x|", false),
    ] {
        let mut rig = in_function("M-3");
        assert_eq!(rig.answer(ended_with(outcome)).rang(), rings, "{outcome:?}");
        assert_eq!(rig.keys("x").line(), line, "{outcome:?}");
    }
    assert_eq!(in_function("").answer(ended_with(Newline)).ending(), accepted("né"));
    assert_eq!(in_function("").answer(ended_with(EndOfFile)).ending(), Some(Ending::EndOfFile));
}

#[test]
fn what_a_function_printed_stays_on_the_screen() {
    let mut rig = in_function("");
    rig.screen.process(b"\r\nlisting\r\n");
    assert_eq!(rig.answer(ended_with(Outcome::Redisplay)).rows(), ["$ ab", "listing", "$ né"]);
}

#[test]
fn a_function_can_read_a_key_and_push_text() {
    let mut rig = in_function("");
    rig.editor.read_key();
    assert_eq!(rig.editor.stop_bytes().len(), 256);
    assert_eq!(rig.bytes("日z").events[1..], [Event::Key("日".into())]);
    rig.editor.push("\x05!").unwrap();
    assert_eq!(rig.answer(ended_with(Outcome::Normal)).line(), "né!z|");
}

#[test]
fn enter_adds_a_row_while_a_quote_is_open() {
    let start = || Rig::new(Mode::Emacs).start(ReadOptions { until: Until::WordsComplete, ..prompt() });
    let mut rig = start();
    assert_eq!(rig.bytes("a 'b\rc' \\\r").rows(), ["$ a 'b", "> c' \\", ">"]);
    let words = ["a", "b\nc", "d"].map(String::from).into();
    assert_eq!(rig.bytes("d\r").ending(), Some(Ending::Words { line: "a 'b\nc' \\\nd".into(), words }));
    assert_eq!(start().bytes("'\r\x04").ending(), Some(Ending::EndOfFile));
}

#[test]
fn the_client_can_decide_when_the_input_is_whole() {
    let options = ReadOptions { until: Until::ClientAgrees, continuation_prompt: Some("... ".into()), ..prompt() };
    let mut rig = Rig::new(Mode::Emacs).start(options);
    assert_eq!(rig.bytes("a\rb;\rnext").answer(Answer::IsComplete(false)).rows(), ["$ a", "... b;"]);
    assert_eq!(rig.answer(Answer::IsComplete(true)).ending(), accepted("a\nb;"));
    assert_eq!(rig.unread, b"next");
}

#[test]
fn decoration_never_delays_a_key_and_a_late_one_is_dropped() {
    let red =
        |hint: &str| Answer::Decoration { hint: Some(hint.into()), spans: vec![Span::new(0..2, Color::RED.into())] };
    let is_red = |rig: &Rig| rig.screen.screen().cell(0, 2).unwrap().fgcolor() == vt100::Color::Idx(1);
    let mut rig = Rig::new(Mode::Emacs).start(ReadOptions { decorate: true, ..prompt() });
    assert_eq!(rig.keys("l s").events.len(), 1);
    assert_eq!(rig.answer(red("late")).rows(), ["$ ls"]);
    assert!(!is_red(&rig));
    assert_eq!(rig.answer(red(" -l")).rows(), ["$ ls -l"]);
    assert!(is_red(&rig) && is_red(rig.keys("Right")));
    let (id, question) = rig.question();
    assert_eq!(question, Question::Decorate { line: "ls -l".into(), cursor: 5 });
    assert_eq!(rig.keys("Enter").events[0], Event::Withdraw { id });
}

#[test]
fn an_alias_runs_as_keys() {
    let mut rig = Rig::new(Mode::Vi).start(ReadOptions { aliases: true, ..prompt() });
    let (id, question) = rig.keys("Esc @l").question();
    assert_eq!(question, Question::Alias { name: "_l".into() });
    rig.editor.answer(id, Answer::Alias(Some("ils\x1b0".into())));
    assert_eq!(rig.settle().line(), "|ls");
    assert!(Rig::on(Mode::Vi, "").keys("Esc @").rang());
}

#[test]
fn the_line_can_be_edited_in_another_program() {
    let edit = |mode, keys, text: Option<&str>| {
        let mut rig = Rig::on(mode, "old");
        let (id, question) = rig.keys(keys).question();
        assert_eq!(question, Question::ExternalEdit { line: "old".into() });
        rig.write(|editor, _, out| editor.pause(out));
        rig.editor.answer(id, Answer::Edited(text.map(String::from)));
        rig.editor.resume(rig.tty);
        rig.settle();
        rig
    };
    assert_eq!(edit(Mode::Emacs, "C-x C-e", Some("a\nb\n")).line(), "a\nb|");
    assert_eq!(edit(Mode::Vi, "Esc v", Some("new\n")).ending(), accepted("new"));
    assert_eq!(edit(Mode::Vi, "Esc v", None).line(), "ol|d");
}

#[test]
fn a_validator_that_never_answers_can_be_interrupted() {
    let mut rig = Rig::new(Mode::Emacs).start(ReadOptions { until: Until::ClientAgrees, ..prompt() });
    assert_eq!(rig.keys("a Enter b C-c").unread, b"b\x03");
    assert_eq!(rig.wait(500).ending(), Some(Ending::Interrupt));
}
