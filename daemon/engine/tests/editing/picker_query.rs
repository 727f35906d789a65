//! The picker's query is edited with the user's own keys.

use editd_engine::{Event, ReadOptions};
use editd_protocol::history::{Choice, HistoryReply};
use editd_protocol::{Ending, HistoryName, Mode};

use crate::readline;
use crate::rig::{Rig, prompt};

fn open(rig: Rig) -> Rig {
    let history = Some(HistoryName::default());
    rig.start(ReadOptions { picker: true, reports_choice: true, history, text: "one two".into(), ..prompt() })
}

/// Nothing matches, so Enter gives the query.
fn ending(rig: &mut Rig, keys: &str) -> Option<Ending> {
    rig.keys(keys);
    while let Some(Event::History { id, .. }) = rig.events.pop_if(|event| matches!(event, Event::History { .. })) {
        rig.editor.history_reply(id, Ok(HistoryReply::Page { matches: Vec::new(), next: None }), 0);
        rig.settle();
    }
    rig.ending()
}

#[track_caller]
fn check(rig: Rig, keys: &str, query: &str) {
    let mut rig = open(rig);
    ending(&mut rig, keys);
    assert_eq!(ending(&mut rig, "Enter"), Some(Ending::Picked(Choice::Query(query.into()))), "{keys}");
}

#[test]
fn in_each_dialect_and_mode() {
    check(Rig::new(Mode::Emacs), "M-b C-k C-a C-y Space Home Delete", "wo one ");
    check(Rig::new(Mode::Emacs).editrc("bind ^B ed-move-to-beg\nbind -s ^Y ab"), "C-b C-y", "abone two");
    check(Rig::new(Mode::Vi), "Esc 0 dto ; ix", "xo");
    check(readline::rig(""), "M-t M-2 ! C-_ M-Backspace", "two ");
    check(readline::rig(readline::VI), "Esc b cw 2 Esc j k 0 rO", "One 2");
}

#[test]
fn esc_closes_it_from_emacs_mode_and_from_vis_command_mode() {
    assert_eq!(ending(&mut open(Rig::new(Mode::Emacs)), "Esc"), Some(Ending::Dismissed));
    for rig in [Rig::new(Mode::Vi), readline::rig(readline::VI)] {
        let mut rig = open(rig);
        assert_eq!(ending(&mut rig, "Esc"), None);
        assert_eq!(ending(&mut rig, "Esc"), Some(Ending::Dismissed));
    }
}

#[test]
fn the_line_is_left_alone_meanwhile() {
    let options = ReadOptions { history: Some(HistoryName::default()), text: "kept".into(), ..prompt() };
    let mut rig = readline::rig("").start(options);
    assert_eq!(rig.keys("M-s C-u x M-p M-? C-g").rows(), ["$ kept"]);
}
