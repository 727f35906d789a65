use editd_protocol::history::*;

use crate::rig::*;

/// The deletion cannot end while another program is reading, and the writer spends its time waiting for that one.
#[test]
fn lines_entered_during_a_rewrite_are_acknowledged_and_survive_a_crash() {
    let mut rig = Rig::new();
    rig.import(&numbered(2000), 1000);
    let reader = rig.outsider();
    reader.execute_batch("BEGIN; SELECT count(*) FROM entries;").unwrap();
    let deletion = rig.submit(HistoryRequest::Delete { filters: vec![Filter::Prefix("make".into())], dry_run: false });
    let journal = rig.folder.path().join("history.db.pending");
    let mut entered = 0;
    let mut crashed = loop {
        entered += 1;
        rig.ask(adding(&format!("line {entered}"), Some(entered))).unwrap();
        rig.ask(HistoryRequest::Finish { token: entered, exit: Some(1), duration_ms: None }).unwrap();
        // With the write lock taken, the journal stays as it is while the files are copied.
        let lock = rig.outsider();
        lock.busy_timeout(std::time::Duration::from_secs(60)).unwrap();
        lock.execute_batch("BEGIN IMMEDIATE").unwrap();
        let stored = lock.query_row("SELECT count(exit) FROM entries", [], |row| row.get::<_, u32>(0)).unwrap();
        if u64::from(stored) < entered {
            assert!(journal.exists());
            break rig.crashed();
        }
        assert!(entered < 5000, "every line waited for the database");
    };
    assert!(!rig.has_reply(deletion));
    drop(reader);
    assert_eq!(rig.reply(deletion), Ok(HistoryReply::Deleted { count: 2000 }));
    for rig in [&mut rig, &mut crashed] {
        assert_eq!(rig.search(&[Filter::Exit(1)], &[]).len() as u64, entered);
        rig.close();
        assert_eq!(rig.files_holding("line 1"), ["history.db"]);
    }
}

#[test]
fn a_cancelled_search_stops_and_a_cancelled_write_does_not() {
    let mut rig = Rig::new();
    rig.import(&numbered(3000), 1000);
    rig.close();
    // Nothing is served until the database has been opened.
    let outsider = rig.outsider();
    outsider.execute_batch("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE").unwrap();
    let filters = vec![Filter::Fuzzy("mtd".into())];
    let search = HistoryRequest::Search { filters: filters.clone(), options: vec![SearchOption::Order(Order::Rank)] };
    let stats = HistoryRequest::Stats { filters, top: 1, utc_offset_seconds: 0 };
    let tickets = [search, stats, adding("typed", None)].map(|request| {
        let ticket = rig.submit(request);
        rig.histories().cancel(ticket);
        ticket
    });
    drop(outsider);
    for ticket in &tickets[..2] {
        assert_eq!(rig.reply(*ticket).unwrap_err().message, "the search was cancelled");
    }
    assert!(rig.list().contains(&"typed".to_owned()));
}
