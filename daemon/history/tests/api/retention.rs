use editd_history::{Config, Retention};

use crate::rig::*;

fn keeping(max_entries: Option<usize>, max_age_ms: Option<i64>) -> Config {
    Config { retention: Retention { max_entries, max_age_ms }, ..Config::default() }
}

#[test]
fn retention_by_count_applies_to_each_history() {
    let mut rig = Rig::new();
    rig.import(&numbered(5), 5);
    rig.add_to("other", line("kept"));
    rig.close();
    rig.configure(keeping(Some(2), None));
    assert_eq!(rig.list(), ["make target-3-done", "make target-4-done", "kept"]);
    rig.add("new");
    assert_eq!(rig.list(), ["make target-4-done", "kept", "new"]);
    rig.close();
    rig.configure(Config::default());
    assert_eq!(rig.list().len(), 3);
}

#[test]
fn retention_by_age_applies_once_it_is_set() {
    let mut rig = Rig::new();
    rig.add_to("default", at("old", 1000));
    rig.add("new");
    assert_eq!(rig.list(), ["old", "new"]);
    rig.configure(keeping(None, Some(30 * 24 * 3_600_000)));
    assert_eq!(rig.list(), ["new"]);
}
