//! Times the store's long jobs, and new lines beside them: `cargo bench -p editd-history -- [ENTRIES]`.

#[allow(dead_code)]
#[path = "../tests/api/rig.rs"]
mod rig;

use std::time::{Duration, Instant};

use editd_protocol::history::{Filter, HistoryRequest, NewEntry};
use editd_protocol::sync::{BATCH_ITEMS, Batch, SyncEntry, SyncReply, SyncRequest, Uid};
use rig::{Rig, adding, at, name};

fn entry(number: usize) -> NewEntry {
    let text =
        format!("git commit -m 'change {} of part {}'", number.wrapping_mul(2_654_435_761) % 100_003, number % 97);
    NewEntry {
        cwd: Some(format!("/home/user/project-{}", number / 500 % 20)),
        ..at(&text, 1_000_000_000_000 + 7000 * number as i64)
    }
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    let outcome = work();
    *total += began.elapsed();
    outcome
}

/// Adds a line every few milliseconds until `is_done`, and prints how long they took to be acknowledged.
fn report_adding(rig: &mut Rig, when: &str, mut is_done: impl FnMut(&mut Rig, usize) -> bool) {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.is_empty() || !is_done(rig, times.len()) {
        std::thread::sleep(Duration::from_millis(3));
        times.push(Duration::ZERO);
        timed(times.last_mut().unwrap(), || rig.ask(adding("ls", None)).unwrap());
    }
    times.sort();
    let [median, high, longest] = [50, 99, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    println!(
        "add {when} ({:.1?}): median {median:.0?}, 99th percentile {high:.0?}, longest {longest:.0?}",
        began.elapsed()
    );
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim().to_owned()
}

fn main() {
    let count: usize = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1_000_000);
    let (mut here, mut there) = (Rig::new(), Rig::new());
    let [mut importing, mut sending, mut joining] = [Duration::ZERO; 3];

    // The joining store comes first, so that the peak of memory is its own.
    for start in (0..count).step_by(BATCH_ITEMS) {
        let entries = (start..count.min(start + BATCH_ITEMS)).map(|number| {
            let NewEntry { text, time_ms, cwd, host, terminal, exit, duration_ms } = entry(number);
            let uid = Uid { time_ms: time_ms.unwrap(), tag: number as u64 };
            let (history, undated, occurrence) = (name(), false, Some(0));
            SyncEntry { uid, history, text, undated, occurrence, cwd, host, terminal, exit, duration_ms }
        });
        let batch = Batch { entries: entries.collect(), tombstones: Vec::new() };
        timed(&mut joining, || there.sync(SyncRequest::Apply { name: start.to_string(), bytes: 0, batch }));
    }
    println!("apply {count} entries: {joining:.1?}, at most {} of memory", peak_memory());
    drop(there);

    for start in (0..count).step_by(BATCH_ITEMS) {
        let entries: Vec<_> = (start..count.min(start + BATCH_ITEMS)).map(entry).collect();
        timed(&mut importing, || here.import_batch(&entries, start + BATCH_ITEMS >= count));
    }
    println!("import them: {importing:.1?}");
    report_adding(&mut here, "at rest", |_, added| added == 500);
    let deleting = |rig: &mut Rig, when: &str, filter| {
        let ticket = rig.submit(HistoryRequest::Delete { filters: vec![filter], dry_run: false });
        report_adding(rig, when, |rig, _| rig.has_reply(ticket));
        rig.reply(ticket).unwrap();
    };
    deleting(&mut here, "while one entry is deleted", Filter::Ids(vec![1]));

    for number in 0.. {
        let SyncReply::Unsent(batch) = timed(&mut sending, || here.sync(SyncRequest::Unsent)) else { break };
        if batch.is_empty() {
            break;
        }
        timed(&mut sending, || here.sync(SyncRequest::Apply { name: number.to_string(), bytes: 0, batch }));
    }
    println!("number them, hand them out and note their carriers: {sending:.1?}");
    deleting(&mut here, "while all are deleted", Filter::History(name()));
}
