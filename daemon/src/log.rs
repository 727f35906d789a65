//! The daemon's log. It never holds the text of a line.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{SystemTime, UNIX_EPOCH};

/// A longer log is renamed to `daemon.log.old`.
const LOG_BYTES: u64 = 256 << 10;
static FILE: OnceLock<PathBuf> = OnceLock::new();

pub fn start(data_dir: Option<&Path>) {
    data_dir.map(|folder| FILE.set(editd_sys::paths::log_file(folder)));
    // A panic's message can quote the text that it stumbled over, so only its place is kept.
    std::panic::set_hook(Box::new(|panic| {
        write(&panic.location().map_or_else(|| "panic".into(), |place| format!("panic at {place}")));
    }));
}

/// Adds a line, headed by the Unix time. Stderr gets it too, for `daemon run` in a terminal or under systemd.
pub fn write(message: &str) {
    let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    let line = format!("{seconds} {}\n", editd_text::harmless(message));
    // A log that cannot be written must not stop the daemon.
    let _ = std::io::stderr().write_all(line.as_bytes());
    let Some(path) = FILE.get() else { return };
    if fs::metadata(path).is_ok_and(|log| log.len() > LOG_BYTES) {
        let _ = fs::rename(path, path.with_extension("log.old"));
    }
    let _ = File::options().append(true).create(true).open(path).and_then(|mut log| log.write_all(line.as_bytes()));
}
