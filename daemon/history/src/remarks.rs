//! Bad news that no person has been shown yet. It is kept in a file too, so that it outlasts the daemon.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;
use std::sync::Mutex;

use crate::lock::lock;

/// Older ones give way, since all go out in one warning.
const MOST_REMARKS: usize = 8;

pub struct Remarks {
    file: Option<PathBuf>,
    unshown: Mutex<Vec<String>>,
}

impl Remarks {
    pub fn open(file: Option<PathBuf>) -> Self {
        let saved = file.as_ref().and_then(|file| fs::read_to_string(file).ok()).unwrap_or_default();
        let unshown = saved.lines().filter(|line| !line.is_empty()).take(MOST_REMARKS).map(str::to_owned).collect();
        Self { file, unshown: Mutex::new(unshown) }
    }

    pub fn unshown(&self) -> Vec<String> {
        lock(&self.unshown).clone()
    }

    pub fn add(&self, remark: &str) {
        let remark = remark.replace(char::is_control, " ");
        self.change(|unshown| {
            unshown.retain(|other| *other != remark);
            unshown.drain(..unshown.len().saturating_sub(MOST_REMARKS - 1));
            unshown.push(remark);
        });
    }

    /// Ends each remark that is part of the warning.
    pub fn note_shown(&self, warning: &str) {
        self.change(|unshown| unshown.retain(|remark| !warning.contains(remark)));
    }

    fn change(&self, edit: impl FnOnce(&mut Vec<String>)) {
        let mut unshown = lock(&self.unshown);
        let before = unshown.clone();
        edit(&mut unshown);
        let Some(file) = self.file.as_ref().filter(|_| *unshown != before) else { return };
        // On a full disk they are still repeated for as long as this daemon runs.
        let _ = if unshown.is_empty() {
            fs::remove_file(file)
        } else {
            let opened = OpenOptions::new().write(true).create(true).truncate(true).mode(0o600).open(file);
            opened.and_then(|mut file| file.write_all((unshown.join("\n") + "\n").as_bytes()))
        };
    }
}
