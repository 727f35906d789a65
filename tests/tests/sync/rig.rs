//! Machines, and the folder between them.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use editd_tests::{Output, Sandbox, wait_until};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;
use tempfile::TempDir;

pub struct Machine(Sandbox);

impl Deref for Machine {
    type Target = Sandbox;

    fn deref(&self) -> &Sandbox {
        &self.0
    }
}

impl Machine {
    pub fn new() -> Self {
        Self(Sandbox::new())
    }

    pub fn feed(&self, arguments: &[&str], input: &str) -> Output {
        Output::of(&mut self.edclient(arguments), input.as_bytes())
    }

    /// Gives the invitation.
    #[track_caller]
    pub fn set_up(&self, address: &str) -> String {
        self.run(&["sync", "setup", address]).success()
    }

    #[track_caller]
    pub fn joined(invitation: &str) -> Self {
        let machine = Self::new();
        machine.feed(&["sync", "join"], invitation).success();
        machine
    }

    #[track_caller]
    pub fn sync(&self) {
        self.run(&["sync"]).success();
    }

    #[track_caller]
    pub fn record(&self, text: &str) {
        self.add("default", &[text]);
    }

    #[track_caller]
    pub fn import(&self, lines: &str) {
        let file = self.write("imported", lines);
        self.run(&["history", "import", "-H", "default", file.to_str().unwrap()]).success();
    }

    #[track_caller]
    pub fn delete(&self, text: &str) -> Output {
        let output = self.run(&["history", "delete", "--yes", "--containing", text]);
        assert_eq!(output.status, 0, "{output:?}");
        output
    }

    #[track_caller]
    pub fn texts(&self) -> Vec<String> {
        self.history("default")
    }

    /// With no `edclient sync`.
    #[track_caller]
    pub fn wait_for(&self, texts: &[&str]) {
        wait_until(&format!("the history is {texts:?}"), || self.texts() == texts);
    }

    #[track_caller]
    pub fn status(&self) -> Value {
        serde_json::from_str(&self.run(&["sync", "status", "--format", "json"]).stdout).unwrap()
    }

    #[track_caller]
    pub fn wait_for_fault(&self, words: &str) {
        let has_it = || self.status()["fault"].as_str().is_some_and(|fault| fault.contains(words));
        wait_until(&format!("the fault says {words:?}"), has_it);
    }

    #[track_caller]
    pub fn wait_until_well(&self) {
        wait_until("there is no fault", || self.status()["fault"].is_null());
    }

    pub fn syncer(&self) -> Option<u32> {
        let is_syncer = |pid: &u32| {
            fs::read_to_string(format!("/proc/{pid}/cmdline")).is_ok_and(|line| line.contains("editd-sync\0serve"))
        };
        self.processes().into_iter().find(is_syncer)
    }

    #[track_caller]
    pub fn signal_syncer(&self, signal: Signal) -> u32 {
        wait_until("the syncer runs", || self.syncer().is_some());
        let pid = self.syncer().unwrap();
        kill(Pid::from_raw(pid as i32), signal).unwrap();
        pid
    }

    /// Any later command turns it on again.
    #[track_caller]
    pub fn shut_down(&self) {
        self.run(&["daemon", "stop"]).success();
        wait_until("the syncer has gone with the daemon", || self.processes().is_empty());
    }
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn address(&self) -> &str {
        self.path().to_str().unwrap()
    }

    /// The folder of the one store in it.
    pub fn store(&self) -> PathBuf {
        let [store] = &fs::read_dir(self.path()).unwrap().collect::<Vec<_>>()[..] else { panic!("not one store") };
        store.as_ref().unwrap().path()
    }

    pub fn segments(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let mut files = files_in(&self.store());
        files.retain(|path, _| path.file_name().unwrap().len() >= 32);
        files
    }
}

/// Two machines that share a folder, and their invitation.
pub fn pair() -> (Folder, Machine, Machine, String) {
    let (folder, first) = (Folder::new(), Machine::new());
    let invitation = first.set_up(folder.address());
    (folder, first, Machine::joined(&invitation), invitation)
}

pub fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let read = |path: PathBuf| match fs::read(&path) {
        Ok(bytes) => [(path, bytes)].into(),
        Err(_) => files_in(&path),
    };
    paths.flat_map(read).collect()
}

/// Whether any file below the folder has these bytes, in its name or its contents.
pub fn holds(folder: &Path, wanted: impl AsRef<[u8]>) -> bool {
    let is_in = |bytes: &[u8]| bytes.windows(wanted.as_ref().len()).any(|window| window == wanted.as_ref());
    files_in(folder).iter().any(|(path, bytes)| is_in(bytes) || is_in(path.as_os_str().as_encoded_bytes()))
}

#[track_caller]
pub fn assert_refused(output: Output, words: &str) {
    assert!(output.status >= 2 && output.stdout.is_empty() && output.stderr.contains(words), "{output:?}");
}

pub fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("echo {number}")).collect()
}
