//! Deleting, backing up and restoring, warnings, and where the files are, through `edclient` and a real daemon.

mod backup;
mod deleting;
mod paths;
mod shared_home;
mod warnings;

use editd_tests::{SHELL_PROMPT, Sandbox, Terminal};

/// Imports `cmd 1` and so on into `default`.
fn fill(sandbox: &Sandbox, count: usize) {
    sandbox.script(&format!("seq -f 'cmd %g' {count} >lines && edclient history import lines")).success();
}

fn hooked_bash(sandbox: &Sandbox) -> Terminal {
    let terminal = sandbox.shell("bash");
    run_in(&terminal, "eval \"$(edclient init bash)\"");
    terminal
}

/// Types a command, and returns at the next prompt.
#[track_caller]
fn run_in(shell: &Terminal, command: &str) {
    let ended = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).matches("-ended").count();
    let before = ended(shell.bytes());
    shell.type_keys(format!("{command}; echo it-\\ended\r"));
    editd_tests::wait_until("the command has ended", || ended(shell.bytes()) > before);
    shell.wait_for_prompt(SHELL_PROMPT);
}
