//! What a test needs of the machine. Without it the test says that it was skipped, or fails when `CI` is set.

use std::env;
use std::io::Write;
use std::process::Command;

/// Passes `is_there` on, and reports a lack.
pub fn has(needed: &str, is_there: bool) -> bool {
    if !is_there {
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        assert!(env::var_os("CI").is_none(), "{test} needs {needed}");
        // Unlike eprintln!, this is not captured.
        let _ = writeln!(std::io::stderr(), "skipped {test}: it needs {needed}");
    }
    is_there
}

pub fn has_program(name: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    has(&format!("{name}, which is not installed"), env::split_paths(&path).any(|folder| folder.join(name).is_file()))
}

pub fn is_root() -> bool {
    has("to run as root", nix::unistd::geteuid().is_root())
}

pub fn can_mount() -> bool {
    let works = || Command::new("unshare").args(["--mount", "true"]).output().is_ok_and(|run| run.status.success());
    is_root() && has("a private mount namespace", works())
}
