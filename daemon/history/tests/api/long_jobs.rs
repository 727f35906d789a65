use editd_protocol::history::*;

use crate::rig::*;

const JOURNAL: &str = "history.db.pending";

/// The deletion cannot end while another program is reading, and the writer spends its time waiting for that one.
#[test]
fn lines_entered_during_a_rewrite_are_acknowledged_and_survive_a_crash() {
    let mut rig = Rig::new();
    rig.import(&numbered(2000), 1000);
    rig.ask(HistoryRequest::Flush).unwrap();
    let mut crashed = rig.crashed();
    let reader = rig.outsider();
    reader.execute_batch("BEGIN; SELECT count(*) FROM entries;").unwrap();
    let deletion = rig.submit(HistoryRequest::Delete { filters: vec![Filter::Prefix("make".into())], dry_run: false });
    let mut entered = 0;
    // A line that comes between two tries goes straight to the database.
    let line = loop {
        entered += 1;
        let line = format!("line {entered}.");
        rig.ask(adding(&line, Some(entered))).unwrap();
        rig.ask(HistoryRequest::Finish { token: entered, exit: Some(1), duration_ms: None }).unwrap();
        assert!(!rig.has_reply(deletion), "every line waited for the database");
        let journal = std::fs::read(rig.folder.path().join(JOURNAL)).unwrap_or_default();
        if String::from_utf8_lossy(&journal).matches(&line).count() == 2 {
            std::fs::write(crashed.folder.path().join(JOURNAL), journal).unwrap();
            break line;
        }
    };
    drop(reader);
    assert_eq!(rig.reply(deletion), Ok(HistoryReply::Deleted { count: 2000 }));
    assert_eq!(rig.search(&[Filter::Exit(1)], &[]).len() as u64, entered);
    for rig in [&mut rig, &mut crashed] {
        assert_eq!(rig.search(&[Filter::Exit(1), Filter::Exact(line.clone())], &[]).len(), 1);
        rig.close();
        assert_eq!(rig.files_holding(&line), ["history.db"]);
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
