//! `sync status`, whose findings `doctor` shares.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use editd_sync::status::{Status, now_ms};
use editd_sync::{Database, Settings};
use editd_text::harmless;
use jiff::tz::TimeZone;

use super::machine::{Machine, executable};
use super::wording::{changes, step};
use crate::daemon::StatusFormat;
use crate::failure::{Failure, NOTHING, Outcome};
use crate::time::{show_duration, show_time};
use crate::words;

/// A daemon that has just started may not have its syncer yet.
const START_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Health {
    /// The store's address.
    pub store: String,
    pub status: Status,
    pub fault: Option<String>,
    /// The unsent entries, and deletions.
    waiting: (u64, u64),
}

impl Health {
    /// None when sync is off.
    pub fn of(machine: &mut Machine) -> Option<Self> {
        let settings = Settings::load(&machine.files).transpose()?;
        let waiting = machine.daemon.waiting();
        let errors = [settings.as_ref().err(), waiting.as_ref().err()];
        let fault = errors.into_iter().flatten().next().map(ToString::to_string);
        let fault = fault.or_else(|| executable().err()).or_else(|| absent_syncer(machine));
        let status = Status::load(&machine.files);
        Some(Self {
            store: settings.map_or_else(|_| "an unknown store".into(), |settings| settings.address.to_string()),
            fault: fault.or(status.fault.as_ref().map(|fault| fault.cause.clone())),
            status,
            waiting: waiting.unwrap_or_default(),
        })
    }

    pub fn last_success(&self) -> String {
        self.status.last_success_ms.map_or_else(|| "never".into(), when)
    }

    fn text(&self) -> String {
        let Self { store, status, fault, waiting: (entries, deletions) } = self;
        let mut lines = vec![
            format!("store:        {store} ({} segments, {:.1} MB)", status.segments, status.bytes as f64 / 1e6),
            format!("last success: {}", self.last_success()),
            format!("waiting:      {}", changes(*entries, *deletions).unwrap_or("nothing".into())),
        ];
        lines.extend(status.progress.map(step).map(|(verb, amount)| format!("now:          {verb} {amount}")));
        lines.extend(fault.iter().map(|fault| format!("fault:        {fault}")));
        lines.extend(status.fault.iter().map(|fault| format!("since:        {}", when(fault.since_ms))));
        lines.iter().map(|line| format!("{}\n", harmless(line))).collect()
    }

    fn json(&self) -> serde_json::Value {
        let Self { store, status, fault, waiting: (entries, deletions) } = self;
        serde_json::json!({
            "enabled": true,
            "store": store,
            "last_success_ms": status.last_success_ms,
            "waiting_entries": entries,
            "waiting_deletions": deletions,
            "segments": status.segments,
            "bytes": status.bytes,
            "progress": status.progress,
            "fault": fault,
            "fault_since_ms": status.fault.as_ref().map(|fault| fault.since_ms),
        })
    }
}

fn when(time_ms: i64) -> String {
    let age = show_duration(now_ms().saturating_sub(time_ms).max(0) as u64);
    format!("{} ({age} ago)", show_time(time_ms, &TimeZone::system()))
}

fn absent_syncer(machine: &Machine) -> Option<String> {
    let deadline = Instant::now() + START_TIMEOUT;
    while !machine.files.is_syncer_running() {
        if Instant::now() > deadline {
            let log = editd_sys::paths::log_file(&machine.files.0);
            return Some(format!(
                "the syncer is not running; {} says why, or run `edclient daemon restart`",
                log.display()
            ));
        }
        std::thread::sleep(START_TIMEOUT / 100);
    }
    None
}

pub fn run(format: StatusFormat) -> Outcome {
    let health = Health::of(&mut Machine::find().map_err(Failure::new)?);
    match (&health, format) {
        (Some(health), StatusFormat::Text) => words::print(&health.text())?,
        (Some(health), StatusFormat::Json) => words::print_json(&health.json())?,
        (None, StatusFormat::Text) => words::print("Sync is off; `edclient sync setup` or `sync join` turns it on.\n")?,
        (None, StatusFormat::Json) => words::print_json(&serde_json::json!({ "enabled": false, "fault": null }))?,
    }
    Ok(if health.is_some() { ExitCode::SUCCESS } else { NOTHING.into() })
}
