//! The history picker's keys, and its requests.

use editd_engine::{Event, ReadOptions};
use editd_protocol::history::{Entry, HistoryReply, HistoryRequest, Match};
use editd_protocol::{Ending, HistoryName, Mode};

use crate::rig::{Rig, accepted, prompt};

fn start(mode: Mode, picker: bool) -> Rig {
    Rig::new(mode).start(ReadOptions { picker, history: Some(HistoryName::default()), text: "ma".into(), ..prompt() })
}

fn found(text: &str) -> Match {
    let (history, text) = (HistoryName::default(), text.into());
    let entry = Entry {
        id: 1,
        history,
        text,
        time_ms: 0,
        cwd: None,
        host: None,
        terminal: None,
        exit: None,
        duration_ms: None,
    };
    Match { entry, count: 1, matched: Vec::new() }
}

/// Answers every request, until no more come.
fn serve<'a>(rig: &'a mut Rig, texts: &[&str]) -> &'a mut Rig {
    while let Some(index) = rig.events.iter().position(|event| matches!(event, Event::History { .. })) {
        let Event::History { id, request } = rig.events.remove(index) else { unreachable!() };
        let matches = texts.iter().map(|&text| found(text)).collect();
        let reply = match request {
            HistoryRequest::Delete { .. } => HistoryReply::Deleted { count: 1 },
            _ => HistoryReply::Page { matches, next: None },
        };
        rig.editor.history_reply(id, Ok(reply), 0);
        rig.settle();
    }
    rig
}

#[test]
fn a_choice_goes_into_the_line() {
    for (mode, keys) in [(Mode::Emacs, "M-r"), (Mode::Emacs, "C-x C-r"), (Mode::Vi, "Esc C-t")] {
        let mut rig = start(mode, false);
        assert!(serve(rig.keys(keys), &["make", "man ls"]).rows().concat().contains("man ls"));
        assert_eq!(rig.keys("Down Enter").rows(), ["$ man ls"]);
        assert_eq!(rig.ending(), None);
    }
}

#[test]
fn escape_leaves_the_line_as_it_was() {
    assert_eq!(start(Mode::Emacs, false).keys("M-r x Esc y").rows(), ["$ may"]);
}

#[test]
fn enter_waits_for_the_matches_of_what_was_typed() {
    let mut rig = start(Mode::Emacs, true);
    assert_eq!(serve(&mut rig, &["make"]).keys("n Enter").ending(), None);
    assert_eq!(serve(&mut rig, &["man ls"]).ending(), accepted("man ls"));
    assert_eq!(rig.rows(), [""; 0]);
}

#[test]
fn a_picker_on_its_own_leaves_nothing_behind() {
    for (keys, ending) in [("Esc Esc", Ending::Dismissed), ("Down C-c", Ending::Interrupt)] {
        let mut rig = start(Mode::Vi, true);
        assert_eq!(rig.keys(keys).ending(), Some(ending));
        assert!(rig.rows().is_empty() && !rig.screen.screen().bracketed_paste());
    }
}

#[test]
fn a_change_to_the_history_is_shown() {
    let mut rig = start(Mode::Emacs, true);
    serve(&mut rig, &["make"]).editor.history_changed(false);
    assert!(serve(rig.settle(), &["mail", "make"]).rows().concat().contains("mail"));
}
