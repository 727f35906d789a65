//! A machine: the daemon's real history, on a folder of its own.

use std::fs;
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use editd_history::{Caller, DATABASE_FILE, Histories, Notice, Setup};
use editd_protocol::history::{Entry, HistoryReply, HistoryRequest, SearchOption};
use tempfile::TempDir;

pub struct Machine {
    running: Option<(Histories, mpsc::Receiver<()>)>,
    folder: TempDir,
}

impl Machine {
    pub fn new() -> Self {
        // Thousands of commits wait for no disk there.
        Self { running: None, folder: TempDir::new_in("/dev/shm").or_else(|_| TempDir::new()).unwrap() }
    }

    pub fn ask(&mut self, request: HistoryRequest) -> HistoryReply {
        let (histories, woken) = self.running.get_or_insert_with(|| start(self.folder.path()));
        let asked = histories.submit(&Caller::default(), request);
        loop {
            match histories.next_notice() {
                Some(Notice::Reply { ticket, reply, .. }) if ticket == asked => return reply.unwrap(),
                Some(_) => {}
                None => woken.recv_timeout(Duration::from_secs(60)).expect("no reply"),
            }
        }
    }

    /// The next request starts it again.
    pub fn stop(&mut self) {
        self.running = None;
    }

    /// As when a disk is cloned, or backed up.
    pub fn copy(&mut self) -> Self {
        self.ask(HistoryRequest::Names);
        self.stop();
        let copy = Self::new();
        let files = fs::read_dir(self.folder.path()).unwrap().map(|file| file.unwrap().file_name());
        for name in files.filter(|name| name.to_string_lossy().starts_with(DATABASE_FILE)) {
            fs::copy(self.folder.path().join(&name), copy.folder.path().join(&name)).unwrap();
        }
        copy
    }

    /// Without the ids, which are each machine's own.
    pub fn entries(&mut self) -> Vec<Entry> {
        let search = HistoryRequest::Search { filters: Vec::new(), options: vec![SearchOption::Limit(1000)] };
        let HistoryReply::Page { matches, next: None } = self.ask(search) else { panic!("not one page") };
        let mut entries: Vec<_> = matches.into_iter().map(|found| Entry { id: 0, ..found.entry }).collect();
        entries.sort_by_key(|entry| (entry.text.clone(), entry.time_ms));
        entries
    }
}

fn start(folder: &Path) -> (Histories, mpsc::Receiver<()>) {
    let (wake, woken) = mpsc::channel();
    let wake = Arc::new(move || wake.send(()).unwrap_or_default());
    (Histories::open(Setup { data_dir: Ok(folder.to_owned()), wake }), woken)
}
