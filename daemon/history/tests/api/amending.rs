use std::os::unix::fs::MetadataExt;

use editd_protocol::ErrorKind;
use editd_protocol::history::*;

use crate::rig::*;

fn amending(id: u64, text: &str) -> HistoryRequest {
    HistoryRequest::Amend { history: name(), id, text: text.into() }
}

#[test]
fn an_entry_is_amended_in_place_without_a_rewrite() {
    let mut rig = Rig::new();
    rig.import(&numbered(6000), 1000);
    rig.close();
    let written = |rig: &Rig| rig.database().metadata().map(|file| (file.mtime(), file.mtime_nsec())).unwrap();
    let before = written(&rig);
    let id = rig.add("select");
    rig.add("later");
    assert_eq!(rig.ask(amending(id, "select\n1")), Ok(HistoryReply::Added { id }));
    assert_eq!(rig.ask(amending(1, "make target-0-done again")), Ok(HistoryReply::Added { id: 1 }));
    assert_eq!(written(&rig), before);
    for _ in 0..2 {
        let list = rig.list();
        assert_eq!([&list[0], &list[6000], &list[6001]], ["make target-0-done again", "select\n1", "later"]);
        assert_eq!(rig.suggest("sel").as_deref(), Some("select\n1"));
        rig = rig.crashed();
    }
}

#[test]
fn amending_obeys_the_rules_of_adding_and_never_shortens() {
    let mut rig = Rig::new();
    let id = rig.add("export KEY=");
    let secret = format!("export KEY=ghp_{}", "a1".repeat(20));
    for other in ["export", "other", " ", &secret[1..]] {
        assert_eq!(rig.refusal(amending(id, other)).kind, ErrorKind::Invalid);
    }
    assert_eq!(rig.refusal(amending(id, &format!("export KEY={}", "x".repeat(ENTRY_BYTES)))).kind, ErrorKind::TooLarge);
    assert_eq!(rig.list(), ["export KEY="]);
    assert_eq!(rig.ask(amending(id, &secret)), Ok(HistoryReply::Skipped(SkipReason::Secret)));
    assert_eq!(rig.ask(amending(id, "export KEY=1")), Ok(HistoryReply::Done));
    rig.close();
    assert_eq!(rig.list(), [""; 0]);
}
