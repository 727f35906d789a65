use std::fs;

use editd_protocol::history::*;
use editd_protocol::sync::SyncRequest;

use crate::rig::*;

#[test]
fn a_warning_is_repeated_across_restarts_until_it_has_been_shown() {
    let mut rig = Rig::new();
    fs::write(rig.database(), "not a database").unwrap();
    rig.add("first");
    let warning = rig.warning.take().unwrap();
    rig.close();
    rig.ask(HistoryRequest::Shown("another".into())).unwrap();
    rig.sync(SyncRequest::Segments);
    assert_eq!(rig.warning, None);
    rig.list();
    assert_eq!(rig.warning.as_ref(), Some(&warning));
    rig.ask(HistoryRequest::Shown(format!("{warning}; a mistake in the settings"))).unwrap();
    for _ in 0..2 {
        rig.list();
        assert_eq!((rig.warning.take(), rig.histories().problems()), (None, vec![]));
        rig.close();
    }
}

#[test]
fn lines_that_wait_when_the_daemon_stops_are_saved_by_the_next_or_reported() {
    let mut rig = Rig::new();
    rig.add("stored");
    let outsider = rig.outsider();
    outsider.execute_batch("BEGIN IMMEDIATE").unwrap();
    rig.refusal(adding("typed", None));
    rig.refusal(HistoryRequest::Import { history: name(), entries: vec![line("imported")], last: true });
    rig.close();
    drop(outsider);
    assert_eq!(rig.list(), ["stored", "typed"]);
    assert!(rig.warning.unwrap().contains("lost when the daemon stopped, 1 in all"));
}
