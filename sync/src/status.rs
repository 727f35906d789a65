//! How sync is doing. Whoever runs a round keeps it in a file, for `sync status` and `doctor`.

use std::fs;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::files::{self, Files};

/// A fault that has lasted this long is told at a prompt.
const WARNING_AGE_MS: i64 = 24 * 3600 * 1000;
/// A step that ends sooner shows no progress.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Status {
    pub last_success_ms: Option<i64>,
    pub fault: Option<Fault>,
    /// Of the round that is under way.
    pub progress: Option<Progress>,
    pub segments: u64,
    pub bytes: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fault {
    pub cause: String,
    pub since_ms: i64,
    /// The warning for a prompt has been left.
    pub told: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Progress {
    pub step: Step,
    pub done: u64,
    pub total: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    /// These two count segments.
    Fetching,
    Cleaning,
    /// These two count entries and tombstones.
    Receiving,
    Sending,
}

/// What rounds have done, and how the last one left the store.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    pub added: u64,
    pub removed: u64,
    pub sent_entries: u64,
    pub sent_tombstones: u64,
    pub segments: u64,
    pub bytes: u64,
    /// Says which segments were skipped, and why.
    pub skipped: Option<String>,
}

impl Status {
    /// A missing or damaged file is a fresh start.
    pub fn load(files: &Files) -> Self {
        fs::read(files.status()).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default()
    }

    /// Sync goes on even if this fails, as on a full disk; `sync status` then shows an old success.
    fn save(&self, files: &Files) {
        let path = files.status();
        let json = serde_json::to_vec(self).unwrap_or_default();
        let _ = files::replace(&path, &json, false);
    }

    /// Notes how a round ended.
    pub(crate) fn record(files: &Files, outcome: Result<&Summary, &Error>) {
        let (mut status, now) = (Self::load(files), now_ms());
        if let Ok(summary) = outcome {
            (status.last_success_ms, status.segments, status.bytes) = (Some(now), summary.segments, summary.bytes);
        }
        let cause = outcome.map_or_else(|error| Some(error.to_string()), |summary| summary.skipped.clone());
        let (since_ms, told) =
            status.fault.as_ref().map_or((now, false), |fault| (fault.since_ms.min(now), fault.told));
        let is_due = !told && now - since_ms >= WARNING_AGE_MS;
        let warn = |cause: &str| {
            let text = format!("history sync has had a fault for over a day: {cause}; see `edclient sync status`");
            files::replace(&files.warning(), text.as_bytes(), false).is_ok()
        };
        status.fault = cause.map(|cause| Fault { told: told || is_due && warn(&cause), cause, since_ms });
        if told && status.fault.is_none() {
            // At worst, a fault that is over is still told.
            let _ = files::remove(&files.warning());
        }
        Self { progress: None, ..status }.save(files);
    }

    /// Gives a function that notes progress now and then, and passes it on to `show`.
    pub(crate) fn tracker(files: Files, show: fn(Progress)) -> impl FnMut(Progress) {
        let mut noted = Instant::now();
        move |progress| {
            if progress.done == 0 {
                noted = Instant::now();
            } else if noted.elapsed() >= PROGRESS_INTERVAL {
                noted = Instant::now();
                Self { progress: Some(progress), ..Self::load(&files) }.save(&files);
                show(progress);
            }
        }
    }
}

pub fn now_ms() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64)
}
