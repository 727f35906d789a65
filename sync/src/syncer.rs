//! The process that the daemon keeps running: a round whenever something has changed, and every minute.

use std::convert::Infallible;
use std::path::Path;
use std::time::{Duration, Instant};

use editd::connection::Connection;
use editd_protocol::history::{HistoryChange, HistoryRequest};
use editd_protocol::{Event, Request};
use editd_sys::process::{release_large_allocations, trim_memory};

use crate::database::call;
use crate::error::{Error, Result};
use crate::files::Files;
use crate::round::Pace;
use crate::settings::Settings;
use crate::status::{Status, now_ms};
use crate::wakeups::Wakeups;
use crate::watchdog::Watchdog;

const ROUND_INTERVAL: Duration = Duration::from_secs(60);
/// How soon it is noticed that the machine has slept.
const TICK: Duration = Duration::from_secs(5);
const STALL_TIMEOUT: Duration = Duration::from_secs(60);
const SHORTEST_RETRY: Duration = Duration::from_millis(250);
const LONGEST_RETRY: Duration = Duration::from_secs(30);

/// Returns only if it cannot start, or has lost the daemon. The daemon then starts it again.
pub fn serve(files: &Files, socket: &Path) -> Result<Infallible> {
    release_large_allocations();
    let (running, turn) = (files.syncer_lock()?, files.round_lock()?);
    let cannot_lock = |error| Error::file("lock a file in", &files.0, error);
    running.lock().map_err(cannot_lock)?;
    let mut rounds = Settings::require(files)?.rounds(files, socket, Pace::Background, drop)?;
    let wakeups = rounds.watch();
    watch_daemon(socket, wakeups.clone())?;
    let watchdog = Watchdog::start(files.clone(), STALL_TIMEOUT);
    let (mut due, mut failing_since) = (Instant::now(), None::<Instant>);
    loop {
        let is_whole = wakeups.take_wants_round() || failing_since.is_some() || due <= Instant::now();
        turn.lock().map_err(cannot_lock)?;
        let outcome = watchdog.watch(|| if is_whole { rounds.run() } else { rounds.run_quickly() });
        if let Err(error @ Error::Daemon(editd::Error::Disconnected | editd::Error::NotAnswering(_))) = outcome {
            return Err(error);
        }
        Status::record(files, outcome.as_ref());
        turn.unlock().map_err(cannot_lock)?;
        if outcome.is_err() {
            let lasted = failing_since.get_or_insert_with(Instant::now).elapsed();
            due = Instant::now() + (lasted / 8).min(LONGEST_RETRY);
            // What the failed round itself has stirred up must not start the next.
            std::thread::sleep(SHORTEST_RETRY);
            drop((wakeups.take_news(), wakeups.take_wants_round()));
        } else if is_whole {
            failing_since = None;
            due = rounds.next_due().into_iter().fold(Instant::now() + ROUND_INTERVAL, Instant::min);
            trim_memory();
        }
        wait(&wakeups, due);
    }
}

fn wait(wakeups: &Wakeups, due: Instant) {
    while let Some(left) = due.checked_duration_since(Instant::now()) {
        let before = now_ms();
        if wakeups.wait(left.min(TICK)) {
            return;
        }
        // Only the wall clock runs during sleep.
        if now_ms().abs_diff(before) > 2 * TICK.as_millis() as u64 {
            wakeups.want_round();
        }
    }
}

fn watch_daemon(socket: &Path, wakeups: Wakeups) -> Result<()> {
    let (mut connection, watch) = (Connection::at(socket)?, Request::History(HistoryRequest::Watch(None)));
    call(&mut connection, &watch)?;
    std::thread::spawn(move || {
        while let Ok(Some(event)) = connection.next_event(None) {
            match event {
                Event::HistoryChanged(HistoryChange::Added(_) | HistoryChange::Finished(_)) => wakeups.recorded(),
                // The daemon ends a watch that falls behind.
                Event::Error { .. } if call(&mut connection, &watch).is_err() => break,
                _ => wakeups.want_round(),
            }
        }
        wakeups.want_round();
    });
    Ok(())
}
